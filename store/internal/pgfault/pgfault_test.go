package pgfault_test

import (
	"context"
	"errors"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/pgtest"
	"github.com/matchfield/matchfield/store/internal/pgfault"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

func TestTranslate(t *testing.T) {
	server, ctx := pgtest.NewServer(t), t.Context()
	conn, err := pgx.Connect(ctx, server.URL())
	if err != nil {
		t.Fatal(err)
	}
	_, syntax := conn.Exec(ctx, "nonsense")
	for _, err := range []error{nil, syntax, pgx.ErrNoRows, context.Canceled, fault.Invalid.New("x", "x")} {
		if got := pgfault.Translate(err); !errors.Is(got, err) || fault.Unavailable.Is(got) {
			t.Errorf("Translate(%v) = %v", err, got)
		}
	}

	server.Stop()
	_, lost := conn.Exec(ctx, "SELECT 1")
	_, closed := conn.Exec(ctx, "SELECT 1")
	_, refused := pgx.Connect(ctx, server.URL())
	for _, err := range []error{lost, closed, refused} {
		if got := pgfault.Translate(err); !errors.Is(got, err) || !fault.Unavailable.Is(got) {
			t.Errorf("Translate(%v) = %v, want Unavailable with its cause", err, got)
		}
	}
}
