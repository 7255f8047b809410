package evaluate

import (
	"context"
	"sync"

	"github.com/matchfield/matchfield/compute/internal/parallel"
)

// progress reports the fraction done of some part of the work.
type progress func(fraction float64)

func (o Options) progress() progress {
	if o.Progress == nil {
		return func(float64) {}
	}
	reported := 0.0
	return func(fraction float64) {
		reported = min(max(reported, fraction), 1) // rounding in nested parts must not show
		o.Progress(reported)
	}
}

// part returns the progress of the work between two fractions.
func (p progress) part(from, to float64) progress {
	return func(fraction float64) { p(from + (to-from)*fraction) }
}

// nth returns the progress of part i of n equal parts.
func (p progress) nth(i, n int) progress {
	return p.part(float64(i)/float64(n), float64(i+1)/float64(n))
}

// each is [parallel.Each], reporting the share of the items done.
func (p progress) each(ctx context.Context, n int, do func(ctx context.Context, i int) error) error {
	var mutex sync.Mutex
	done := 0
	return parallel.Each(ctx, n, func(ctx context.Context, i int) error {
		if err := do(ctx, i); err != nil {
			return err
		}
		mutex.Lock()
		defer mutex.Unlock()
		done++
		p(float64(done) / float64(n))
		return nil
	})
}
