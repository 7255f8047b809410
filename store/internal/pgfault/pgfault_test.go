package pgfault_test

import (
	"context"
	"errors"
	"strings"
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

	for sql, want := range map[string]string{
		`DO $$ BEGIN RAISE disk_full; END $$`:                     "disk space",
		`SET LOCAL transaction_read_only = on; CREATE TABLE t ()`: "no writes",
		`SET LOCAL statement_timeout = 1; SELECT pg_sleep(60)`:    "time limits",
	} {
		_, err := conn.Exec(ctx, sql)
		if got := pgfault.Translate(err); !fault.Unavailable.Is(got) || !strings.Contains(got.Error(), want) {
			t.Errorf("%s: %v, want Unavailable and %q", sql, got, want)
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
