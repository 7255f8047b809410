package store

import (
	"context"
	"errors"
	"io"
	"sync"
	"testing"
	"time"

	"github.com/matchfield/matchfield/internal/fault"
)

func TestWaitingWritersLeaveConnectionsToRead(t *testing.T) {
	t.Parallel()
	s := openEmpty(t, 6)
	conns := int(s.pool.Config().MaxConns)
	began, release := make(chan bool, 2*conns), make(chan bool)
	var writers sync.WaitGroup
	defer writers.Wait()
	defer close(release)
	for range 2 * conns {
		writers.Go(func() {
			if err := s.Write(t.Context(), func(Queries) error { began <- true; <-release; return nil }); err != nil {
				t.Error(err)
			}
		})
	}
	for range conns / 2 {
		<-began
	}

	// A writer that could begin would take the connection that a ping gives back.
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
	defer cancel()
	for range 2 * conns {
		must(t, s.Ping(ctx))
	}
}

func TestOnlyTheDatabaseIsCalledUnavailable(t *testing.T) {
	t.Parallel()
	s, ctx := openEmpty(t, 1), t.Context()
	if err := s.Write(ctx, func(Queries) error { return io.ErrUnexpectedEOF }); !errors.Is(err, io.ErrUnexpectedEOF) || fault.Unavailable.Is(err) {
		t.Errorf("a file that ends early: %v", err)
	}
	for when, passOn := range map[string]bool{"in a query": true, "at the commit": false} {
		err := s.Write(ctx, func(q Queries) error {
			if err := q.exec(ctx, `SELECT pg_terminate_backend(pg_backend_pid())`); passOn {
				return err
			}
			return nil
		})
		if !fault.Unavailable.Is(err) {
			t.Errorf("a connection found lost %s: %v", when, err)
		}
	}
}
