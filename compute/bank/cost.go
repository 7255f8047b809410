package bank

import (
	"slices"

	"github.com/matchfield/matchfield/compute/internal/estimator"
	"github.com/matchfield/matchfield/compute/internal/kernel"
	"github.com/matchfield/matchfield/compute/internal/seam"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/wave"
)

// Costs are in floating-point operations of the vector kernels. Scalar work is
// counted as the operations that would take as long.
const (
	costPerSample    = 500  // checking it for defects
	costPerTrace     = 2000 // looking at its id and its span
	costPerPrecision = 40   // fetching one element from memory
	looksAtASeam     = 32   // in all the windows of a search that lie near it
	float64Slowdown  = 20
)

// eigenvalueCost is the work of finding the largest eigenvalue of a matrix of that size.
func eigenvalueCost(size int) float64 {
	if size <= 3 {
		return 1000 * float64(size)
	}
	return 5e4 + 400*float64(size*size*size)
}

// ScoreCost returns about how many floating-point operations [Bank.Scores] takes.
func (b *Bank) ScoreCost() float64 {
	if b.recipe.Statistic == recipe.Likelihood {
		return costPerPrecision * float64(b.bands*b.sensors*b.sensors) * float64(len(b.members))
	}
	return b.windowFlops()
}

// SearchCost returns about how many floating-point operations [Bank.Search]
// takes, at a small fraction of that cost. Gaps in the data are free.
func (b *Bank) SearchCost(traces []wave.Trace, span wave.Span) float64 {
	runs := b.runsWithin(traces, span)
	windows := float64(fineHops + len(runs))
	for _, run := range runs {
		windows += coarseHops * run.To.Sub(run.From).Seconds() / b.recipe.WindowS
	}
	chains := len(seam.Chains(traces))
	looks := (float64(len(runs))+windows/hopsAtOnce+min(windows, hopsAtOnce))*float64(chains) + looksAtASeam*float64(len(traces)-chains)
	return windows*(b.windowFlops()+b.estimateFlops(traces)) + costPerTrace*looks
}

// estimateFlops is the work of checking and estimating one window, at the highest rate among traces.
func (b *Bank) estimateFlops(traces []wave.Trace) float64 {
	rateHz := 0.0
	for _, t := range traces {
		if t.SampleRateHz > rateHz && slices.ContainsFunc(b.plan.SensorIDs(), func(id string) bool { return wave.CanonicalID(id) == t.ID }) {
			rateHz = t.SampleRateHz
		}
	}
	fromS, toS := estimator.ReachS(&b.recipe)
	length, perSample := min((toS-fromS)*rateHz, estimator.MaxSamples), 2*float64(b.bands*b.snapshots)
	if b.filterbank() {
		perSample *= 2
	}
	if b.tableValues(int(length)) > maxTableValues {
		perSample *= float64Slowdown
	}
	return float64(b.sensors) * length * (costPerSample + perSample)
}

// windowFlops is the work of scoring one window against every member.
func (b *Bank) windowFlops() (flops float64) {
	for _, blk := range b.blocks {
		flops += b.scoreFlops(blk.rank * kernel.Lanes)
		if blk.rank > 1 {
			flops += eigenvalueCost(min(blk.rank, b.snapshots)) * float64(b.bands*len(blk.members))
		}
	}
	return flops
}

// scoreFlops is the work of scoring one window against so many vectors a band.
func (s *shape) scoreFlops(vectors int) float64 {
	return 8 * float64(s.bands*s.snapshots*s.sensors) * float64(vectors)
}
