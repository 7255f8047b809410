// Package parallel spreads one large computation over the cores.
package parallel

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// flopsPerWorker is about a millisecond of vector arithmetic. Less than that
// does not repay waking a thread, and under load would only disturb other requests.
const flopsPerWorker = 5e7

// Workers returns how many goroutines a job of so many floating-point operations deserves.
func Workers(flops float64) int {
	return int(max(1, min(flops/flopsPerWorker, float64(runtime.GOMAXPROCS(0)))))
}

// For does items 0 to n-1 on up to the given number of goroutines, the
// caller's among them. Each calls start once, to set up its scratch space, and
// then the function that start returned for every item that it takes.
// For stops between items when ctx ends or a worker panics. The panic is raised
// in the caller, where it can be recovered, once all the workers have stopped.
func For(ctx context.Context, n, workers int, start func() func(item int)) error {
	var (
		next     atomic.Int64
		panicked atomic.Pointer[error]
		helpers  sync.WaitGroup
	)
	work := func() {
		defer func() {
			if p := recover(); p != nil {
				next.Store(int64(n))
				panicked.CompareAndSwap(nil, new(fmt.Errorf("%v\n\n%s", p, debug.Stack())))
			}
		}()
		do := start()
		for item := next.Add(1) - 1; item < int64(n) && ctx.Err() == nil; item = next.Add(1) - 1 {
			do(int(item))
		}
	}
	for range min(workers, n) - 1 {
		helpers.Go(work)
	}
	work()
	helpers.Wait()
	if p := panicked.Load(); p != nil {
		panic(*p)
	}
	return ctx.Err()
}

// Each calls do for items 0 to n-1 on all cores, until a call fails or ctx ends.
// The context that do is given ends then too. Panics are raised as by [For].
func Each(ctx context.Context, n int, do func(ctx context.Context, item int) error) error {
	running, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	one := func(item int) {
		if err := do(running, item); err != nil {
			stop(err)
		}
	}
	if For(running, n, runtime.GOMAXPROCS(0), func() func(int) { return one }) != nil {
		return cmp.Or(ctx.Err(), context.Cause(running))
	}
	return nil
}
