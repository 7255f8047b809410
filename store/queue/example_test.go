package queue_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/matchfield/matchfield/store/queue"
)

func Example() {
	ctx, stop := context.WithCancel(context.Background())
	pool, err := pgxpool.New(ctx, os.Getenv("MATCHFIELD_DATABASE_URL"))
	if err != nil {
		log.Fatal(err)
	}
	q, err := queue.New(pool, queue.Config{Workers: 2})
	if err != nil {
		log.Fatal(err)
	}
	queue.Handle(q, "count", func(_ context.Context, _ queue.Job, words []string, progress func(float64)) (int, error) {
		defer stop()
		letters := 0
		for i, word := range words {
			letters += len(word)
			progress(float64(i+1) / float64(len(words)))
		}
		return letters, nil
	})

	job, err := q.Submit(ctx, queue.Spec{Array: "arces", Kind: "count", Params: []string{"Pn", "Lg"}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(job.ID, job.State)
	if err := q.Run(ctx); err != nil {
		log.Fatal(err)
	}
}
