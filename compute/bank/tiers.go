package bank

import (
	"math"
	"slices"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/internal/kernel"
)

// tierShare is the least coverage in a tier, as a share of its greatest.
const tierShare = 0.7

// Tiers is [Bank.Rank] apart for each group of templates whose scores of o
// compare, the best covered group first. Most banks have one.
//
// A template's coverage is the number of live sensors that it has, times the
// weight of the bands that it has: the less it covers, the better anything fits
// it. A tier holds the templates with at least 70% of the greatest coverage left.
func (b *Bank) Tiers(o *field.Observation, scores []float64, top int) (tiers [][]Match) {
	coverage := b.coverage(o)
	if coverage == nil {
		return [][]Match{b.Rank(scores, top)}
	}
	const placed = -1
	for i, score := range scores {
		if math.IsNaN(score) {
			coverage[i] = placed
		}
	}
	own := make([]float64, len(scores))
	for most := slices.Max(coverage); most != placed; most = slices.Max(coverage) {
		for i, c := range coverage {
			if own[i] = math.NaN(); c >= tierShare*most {
				own[i], coverage[i] = scores[i], placed
			}
		}
		tiers = append(tiers, b.Rank(own, top))
	}
	return tiers
}

// coverage returns each member's, or nil if all make one tier.
func (b *Bank) coverage(o *field.Observation) []float32 {
	if !slices.ContainsFunc(b.blocks, func(blk *block) bool { return blk.lacksSensors || blk.lacksBands }) {
		return nil
	}
	live := make([]float32, b.sensors)
	for n := range live {
		if o.Live[n] {
			live[n] = 1
		}
	}
	coverage := make([]float32, len(b.members))
	var shared kernel.Row
	for i, blk := range b.blocks {
		kernel.Combine(&shared, blk.has, live)
		for lane, m := range blk.members {
			if shared[lane] >= 2 {
				coverage[b.starts[i]+lane] = shared[lane] * m.bandWeight
			}
		}
	}
	if slices.Min(coverage) >= tierShare*slices.Max(coverage) {
		return nil
	}
	return coverage
}
