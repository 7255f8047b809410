package store

import (
	"context"
	"sync"
	"testing"
	"time"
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
