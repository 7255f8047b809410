package service

import (
	"context"

	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/admit"
	"github.com/matchfield/matchfield/internal/fault"
)

// Rough speeds of one core, to tell a millisecond from a minute before it is spent.
const (
	kernelFlopsPerS  = 5e10 // float32 vector kernels
	plainFlopsPerS   = 2e9  // float64 loops
	decodeBytesPerS  = 2e8
	lightWorkSeconds = 0.02
)

// cost estimates a computation.
type cost struct {
	seconds float64 // of one core
	bytes   float64
}

func (c cost) plus(other cost) cost { return cost{c.seconds + other.seconds, c.bytes + other.bytes} }

// snapshotCount returns the number of snapshots that a recipe estimates in each band.
func snapshotCount(r recipe.Recipe) int {
	if r.Estimator == recipe.Multitaper {
		return r.Tapers
	}
	return spectral.Instants
}

// windowCost estimates turning one window of these traces into snapshots. The
// tables grow with the sample rate, which is the sender's to choose.
func windowCost(r recipe.Recipe, traces []wave.Trace, flopsPerS float64) cost {
	lengthS, columns := r.WindowS, float64(r.Bands()*r.Tapers)
	if r.Estimator == recipe.Filterbank {
		lengthS, columns = r.WindowS+4/r.StepHz, float64(r.Bands()+spectral.Instants)
	}
	var samples float64
	longest := map[float64]float64{} // by rate, since each has its tables
	held := 0                        // in the traces that abut up to this one, from which a window may be stitched
	for i, t := range traces {
		if held += len(t.Samples); i+1 < len(traces) && t.Abuts(traces[i+1]) {
			continue
		}
		if n := lengthS * t.SampleRateHz; n <= float64(held+2) {
			samples += n
			longest[t.SampleRateHz] = n
		}
		held = 0
	}
	c := cost{seconds: 4 * samples * float64(r.Bands()*snapshotCount(r)) / flopsPerS}
	for _, n := range longest {
		c.bytes += 16 * n * columns
	}
	return c
}

// ensembleCost estimates an ensemble's eigenvectors and its members' leave-one-out values.
func ensembleCost(r recipe.Recipe, sensors, members int) cost {
	n, bands, m := float64(sensors), float64(r.Bands()), float64(members)
	snapshots := float64(snapshotCount(r))
	return cost{
		seconds: bands * n * n * (20*n + m*(8*snapshots+200)) / plainFlopsPerS,
		bytes:   16 * bands * n * (4*n + m*snapshots),
	}
}

const smallerWindow = "use a shorter window, fewer bands or a lower sample rate"

// checkCost refuses a computation that is over the limits. A job may take its time, but not all the memory.
func (s *Service) checkCost(ctx context.Context, c cost, remedy string) error {
	if c.bytes > float64(s.limits.MemoryBytes) {
		return fault.Invalid.New("work_limit", "this would take about %.0f MiB, and the limit is %d MiB: %s",
			c.bytes/(1<<20), s.limits.MemoryBytes>>20, remedy)
	}
	if c.seconds > s.limits.Work.Seconds() && !inJob(ctx) {
		return fault.Invalid.New("work_limit", "this would compute for about %.3g s, and the limit for one request is %s: %s",
			c.seconds, s.limits.Work, remedy)
	}
	return nil
}

// admitWork checks a computation's cost and waits for leave to do it, which a job does not need.
// The caller releases the slot.
func (s *Service) admitWork(ctx context.Context, c cost, remedy string) (slot admit.Slot, err error) {
	if err := s.checkCost(ctx, c, remedy); err != nil || inJob(ctx) {
		return slot, err
	}
	if err := admit.Grow(ctx, int64(c.bytes)); err != nil {
		return slot, err
	}
	if c.seconds > lightWorkSeconds {
		return s.admission.Work(ctx, admit.Heavy)
	}
	return s.admission.Work(ctx, admit.Light)
}
