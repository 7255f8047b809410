package detect

import (
	"math"
	"slices"

	"github.com/matchfield/matchfield/compute/internal/robust"
)

const (
	// thresholdSpreads is how many robust standard deviations above its median
	// the statistic must rise. It is large because the statistic is a product,
	// whose tail in noise is far heavier than a normal variable's.
	thresholdSpreads = 10

	// minBackground is the fewest hops, half a window apart, that measure a background.
	minBackground = 48
)

// thresholds gives the levels of one block. Fewer sensors make the statistic
// noisier, so each number of live sensors has a background of its own.
type thresholds struct {
	sweep   *sweep
	samples [][]int64         // by number of live sensors, the hops that sample the background
	levels  map[int][]float32 // by number of live sensors, one a template
}

func (s *sweep) thresholds(block hops) *thresholds {
	t := &thresholds{sweep: s, samples: make([][]int64, len(s.coverage)+1), levels: map[int][]float32{}}
	around := s.grid.surround(block)
	for hop := around.from; hop < around.to; hop += max(s.grid.lag/2, 1) { // nearer hops add little
		if live := s.live[s.index(hop)]; live > 0 {
			t.samples[live] = append(t.samples[live], hop)
		}
	}
	return t
}

// at returns each template's threshold at a hop of the block that has enough live sensors.
func (t *thresholds) at(hop int64) []float32 { return t.forLive(t.sweep.live[t.sweep.index(hop)]) }

func (t *thresholds) forLive(live int) []float32 {
	if t.levels[live] == nil {
		t.levels[live] = t.estimate(live)
	}
	return t.levels[live]
}

func (t *thresholds) estimate(live int) []float32 {
	s, usual := t.sweep, t.usualLive()
	switch {
	case s.threshold > 0:
		return slices.Repeat([]float32{s.threshold}, s.bank.Len())
	case len(t.samples[live]) >= minBackground:
		return t.measure(live)
	case len(t.samples[usual]) < minBackground:
		return slices.Repeat([]float32{float32(thresholdSpreads * bandSpread(live))}, s.bank.Len())
	}
	// Borrow the usual sensors' levels. They are never lowered, since coherent noise does not fall as sensors join.
	levels := slices.Clone(t.forLive(usual))
	for i := range levels {
		levels[i] *= float32(max(bandSpread(live)/bandSpread(usual), 1))
	}
	return levels
}

// usualLive returns the commonest number of live sensors.
func (t *thresholds) usualLive() int {
	usual := 0
	for live, samples := range t.samples {
		if len(samples) >= len(t.samples[usual]) {
			usual = live
		}
	}
	return usual
}

func (t *thresholds) measure(live int) []float32 {
	s, samples := t.sweep, t.samples[live]
	// Data without noise, or one steady tone, have next to no spread; rounding must not trigger there.
	least := bandSpread(live) / float64(max(len(s.plan.Frequencies()), 8))
	levels, values := make([]float32, s.bank.Len()), make([]float64, len(samples))
	for template := range levels {
		for i, hop := range samples {
			values[i] = float64(s.statistic[s.index(hop)*len(levels)+template])
		}
		center, spread := robust.MedianAndSpread(values)
		levels[template] = float32(max(center, 0) + thresholdSpreads*max(spread, least))
	}
	return levels
}

// bandSpread returns, to first order, the standard deviation of one band's 10^S
// in noise that is independent between n sensors. With J snapshots P is then
// Beta(J, J(n-1)), of mean 1/n. J is taken as 3, the usual number of tapers.
func bandSpread(sensors int) float64 {
	const snapshots = 3
	n := float64(sensors)
	variance := (n - 1) / (n * n * (snapshots*n + 1))
	return math.Ln10 * math.Sqrt(2*variance) / n
}
