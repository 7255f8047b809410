// Package parallel spreads one large computation over the cores.
package parallel

import (
	"context"
	"runtime"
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
// For stops between items when ctx ends. A worker's panic is raised in the caller.
func For(ctx context.Context, n, workers int, start func() func(item int)) error {
	var (
		next     atomic.Int64
		panicked atomic.Pointer[any]
		helpers  sync.WaitGroup
	)
	work := func() {
		do := start()
		for item := next.Add(1) - 1; item < int64(n) && ctx.Err() == nil; item = next.Add(1) - 1 {
			do(int(item))
		}
	}
	for range min(workers, n) - 1 {
		helpers.Go(func() {
			defer func() {
				if p := recover(); p != nil {
					panicked.Store(&p)
				}
			}()
			work()
		})
	}
	work()
	helpers.Wait()
	if p := panicked.Load(); p != nil {
		panic(*p)
	}
	return ctx.Err()
}
