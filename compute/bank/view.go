package bank

import (
	"slices"

	"github.com/matchfield/matchfield/compute/internal/kernel"
	"github.com/matchfield/matchfield/compute/recipe"
)

// faintest is the squared length under which what is left of a vector counts as nothing.
const faintest = 1e-16

// view is a block as one set of live sensors sees it.
type view struct {
	*block

	// In a plain view every member has every sensor and band, and all are live.
	// The fields after it are then unused.
	plain  bool
	gains  []kernel.Row // [band]: 1/|e|² over the live sensors; zero where the band takes no part
	counts []kernel.Row // [band]: one where the band takes part
}

// set makes v a view of b, reusing v's memory.
func (v *view) set(b *block, live []float32) {
	allLive := !slices.Contains(live, 0)
	v.block, v.plain = b, allLive && !b.lacksSensors && !b.lacksBands
	if v.plain {
		return
	}
	if v.gains == nil {
		v.gains, v.counts = kernel.Rows(b.bands), kernel.Rows(b.bands)
	}
	if b.rank > 1 && !allLive {
		v.block = b.restrict(live)
	}
	var shared kernel.Row
	kernel.Combine(&shared, b.has, live)

	// One vector needs only its new length. Several were made orthonormal
	// above, and their lengths then say only which bands take part.
	clear(v.gains)
	for r := range b.rank {
		kernel.PanelNorms(v.counts, v.panel(r), live)
		for k := range v.gains {
			norms, gains := &v.counts[k], &v.gains[k]
			for lane, norm := range norms {
				if norm > faintest && shared[lane] >= 2 {
					gains[lane] = 1 / norm
				}
				if gains[lane] > 0 {
					norms[lane] = 1
				} else {
					norms[lane] = 0
				}
			}
		}
	}
}

// power sets dst to P by band: the share of the energy on a member's live
// sensors that its vectors capture. It is zero where the band takes no part.
// If the block lacks sensors, f.shares is left holding the share of all the energy that each member's have.
func (f *frame) power(dst []kernel.Row, v *view) {
	if v.rank == 1 {
		kernel.Power(dst, v.vectors, f.y, f.inverse)
	} else {
		f.subspacePower(dst, v.block)
	}
	if v.plain {
		return
	}
	for k := range dst {
		p, gains := &dst[k], &v.gains[k]
		for lane := range p {
			p[lane] *= gains[lane]
		}
	}
	if !v.lacksSensors {
		return
	}
	kernel.MatMul(matrixOf(f.shares), f.sharesBySensor(), matrixOf(v.has), f.bands, f.sensors, kernel.Lanes)
	for k := range dst {
		for lane, share := range &f.shares[k] {
			if share > 0 {
				dst[k][lane] = min(dst[k][lane]/share, 1)
			}
		}
	}
}

func matrixOf(rows []kernel.Row) kernel.Matrix {
	return kernel.Matrix{Data: kernel.Flat(rows), Stride: kernel.Lanes}
}

// score returns each member's mean of P over the bands that take part.
func (f *frame) score(v *view) (scores kernel.Row) {
	f.power(f.powers, v)
	if v.plain {
		kernel.Combine(&scores, f.powers, f.weights)
		return scores
	}
	counts := v.counts
	if v.lacksSensors {
		counts = f.countOwnEnergy(v)
	}
	var weights kernel.Row
	kernel.Combine(&scores, f.powers, f.weights)
	kernel.Combine(&weights, counts, f.weights)
	divide(&scores, &weights)
	return scores
}

// countOwnEnergy returns how much each band counts for members that lack
// sensors, and weighs f.powers to match: a band counts only if their own
// sensors have energy, and under the energy statistic in proportion to it.
func (f *frame) countOwnEnergy(v *view) []kernel.Row {
	energy := f.recipe.Statistic == recipe.Energy
	for k := range f.shares {
		for lane, share := range &f.shares[k] {
			if !energy && share > 0 {
				share = 1
			}
			f.shares[k][lane] = share * v.counts[k][lane]
			f.powers[k][lane] *= share
		}
	}
	return f.shares
}

// divide leaves a lane alone where its divisor is zero.
func divide(row, by *kernel.Row) {
	for lane, divisor := range by {
		if divisor > 0 {
			row[lane] /= divisor
		}
	}
}
