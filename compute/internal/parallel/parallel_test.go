package parallel

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
)

func TestForDoesEachItemOnce(t *testing.T) {
	for _, n := range []int{0, 1, 3, 100} {
		done := make([]int, n)
		err := For(t.Context(), n, 4, func() func(int) { return func(i int) { done[i]++ } })
		if err != nil || !slices.Equal(done, slices.Repeat([]int{1}, n)) {
			t.Errorf("%d items were done %v times: %v", n, done, err)
		}
	}
}

func TestForStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var done atomic.Int64
	err := For(ctx, 1000, 4, func() func(int) {
		return func(int) { done.Add(1); cancel() }
	})
	if !errors.Is(err, context.Canceled) || done.Load() > 4 {
		t.Errorf("%d items were done: %v", done.Load(), err)
	}
}

func TestForRaisesAHelpersPanic(t *testing.T) {
	defer func() {
		if p := recover(); !strings.Contains(fmt.Sprint(p), "broken") || !strings.Contains(fmt.Sprint(p), t.Name()) {
			t.Errorf("recovered %v, want the cause and the stack it came from", p)
		}
	}()
	_ = For(t.Context(), 2, 2, func() func(int) { panic("broken") })
}

func TestEachStopsAtTheFirstError(t *testing.T) {
	broken := errors.New("broken")
	err := Each(t.Context(), 1000, func(ctx context.Context, item int) error {
		if item == 0 {
			return broken
		}
		<-ctx.Done()
		return ctx.Err()
	})
	if !errors.Is(err, broken) {
		t.Errorf("got %v", err)
	}
}

func TestWorkers(t *testing.T) {
	if small, large := Workers(1e6), Workers(1e300); small != 1 || large != runtime.GOMAXPROCS(0) {
		t.Errorf("a small job gets %d workers and a large one %d", small, large)
	}
}
