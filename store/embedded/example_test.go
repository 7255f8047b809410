package embedded_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/matchfield/matchfield/store/embedded"
)

func ExampleStart() {
	ctx := context.Background()
	server, err := embedded.Start(ctx, "matchfield-data", embedded.Options{})
	if err != nil {
		log.Fatal(err)
	}
	pool, err := pgxpool.New(ctx, server.URL())
	if err == nil {
		err = pool.Ping(ctx)
		pool.Close() // before the server stops
	}
	if err := errors.Join(err, server.Stop()); err != nil {
		log.Fatal(err)
	}
}

func ExampleRunningURL() {
	url, err := embedded.RunningURL(context.Background(), "matchfield-data")
	switch {
	case errors.Is(err, embedded.ErrNotRunning):
		fmt.Println("start the service first")
	case err != nil:
		log.Fatal(err)
	default:
		fmt.Printf("pg_dump '%s'\n", url)
	}
	// Output: start the service first
}
