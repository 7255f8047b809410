package admit

import (
	"context"
	"errors"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/matchfield/matchfield/internal/fault"
)

// These tests run on synctest's clock, so no time that they mention is real.

func TestManyLightClientsAreServedBesideHeavyOnes(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := New(Config{Slots: 1})
		var wg sync.WaitGroup
		for range 100 {
			wg.Go(func() {
				if slot, err := c.Work(t.Context(), Heavy); err == nil {
					time.Sleep(time.Minute)
					slot.Release()
				}
			})
		}
		synctest.Wait()
		if s := c.Stats(); s.Running != 1 || s.Waiting != heavyWaiters || s.Refused != 99-heavyWaiters {
			t.Errorf("after a burst of heavy requests: %+v", s)
		}
		for range 64 {
			wg.Go(func() {
				for range 20 {
					slot, err := c.Work(t.Context(), Light)
					if running := c.Stats().Running; err != nil || running != 2 {
						t.Errorf("light request: %v, with %d running", err, running)
					}
					time.Sleep(time.Millisecond)
					slot.Release()
				}
			})
		}
		wg.Wait()
		if s := c.Stats(); s.Running != 0 || s.Waiting != 0 || s.Refused != 99 {
			t.Errorf("at the end: %+v", s)
		}
	})
}

func TestWaitsEnd(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := New(Config{Slots: 1})
		held, _ := c.Work(t.Context(), Light)
		ctx, cancel := context.WithTimeout(t.Context(), lightWait/2)
		defer cancel()
		if _, err := c.Work(ctx, Light); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("a client that left: %v", err)
		}
		refused, err := c.Work(t.Context(), Light)
		if !fault.Busy.Is(err) {
			t.Errorf("a long wait: %v, want Busy", err)
		}
		refused.Release()
		if s := c.Stats(); s.Running != 1 || s.Waiting != 0 || s.Refused != 1 {
			t.Errorf("stats %+v", s)
		}
		held.Release()
		held.Release()
		if _, err := c.Work(ctx, Light); err == nil || c.Stats().Running != 0 {
			t.Error("a client that had left got a slot")
		}
	})
}

// BenchmarkUncontended is all that admission costs one request.
func BenchmarkUncontended(b *testing.B) {
	c, ctx := New(Config{}), b.Context()
	b.ReportAllocs()
	for b.Loop() {
		lease := c.Lease()
		grown := lease.Grow(20_000)
		slot, err := c.Work(ctx, Light)
		if grown != nil || err != nil {
			b.Fatal(grown, err)
		}
		slot.Release()
		lease.Release()
	}
}
