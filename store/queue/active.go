package queue

import (
	"context"
	"maps"
	"math"
	"slices"
	"sync"
	"sync/atomic"
)

// activeStep is a step that this instance is running.
type activeStep struct {
	riverID  int64
	job      string // empty for a chore
	cancel   context.CancelCauseFunc
	progress atomic.Uint64 // the bits of a float64; zero once the watcher has taken it
}

// report notes progress for the watcher to store. It ignores NaN.
func (s *activeStep) report(fraction float64) {
	if fraction > 0 {
		s.progress.Store(math.Float64bits(min(fraction, 1)))
	}
}

// activeSteps is the set of steps that this instance is running.
type activeSteps struct {
	mu    sync.Mutex
	steps map[*activeStep]struct{}
}

// add enters a step, and returns the context for it to run in.
func (a *activeSteps) add(ctx context.Context, riverID int64, job string) (context.Context, *activeStep) {
	ctx, cancel := context.WithCancelCause(ctx)
	s := &activeStep{riverID: riverID, job: job, cancel: cancel}
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.steps == nil {
		a.steps = map[*activeStep]struct{}{}
	}
	a.steps[s] = struct{}{}
	return ctx, s
}

func (a *activeSteps) remove(s *activeStep) {
	s.cancel(nil)
	a.mu.Lock()
	defer a.mu.Unlock()
	delete(a.steps, s)
}

func (a *activeSteps) list() []*activeStep {
	a.mu.Lock()
	defer a.mu.Unlock()
	return slices.Collect(maps.Keys(a.steps))
}
