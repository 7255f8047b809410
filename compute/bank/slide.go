package bank

import (
	"context"
	"fmt"

	"github.com/matchfield/matchfield/compute/internal/kernel"
)

// A pass over a stretch takes as many blocks as keep their vectors and their
// recent powers within this many rows, 4 MiB. Larger banks take several passes,
// each of which estimates the windows again.
const passRows = 1 << 16

// Statistic sets dst, as [window][member], to the detection statistic: the
// weighted mean over bands of 10^S, less one, where S = (P+ - P-) P+. P+ is the
// power of a window and P- that of the window lag hops earlier, so the traces
// must reach that far before the first.
//
// P is the vectors' power under every statistic. The work is done on the
// calling goroutine: to use more cores, divide the stretch.
func (b *Bank) Statistic(ctx context.Context, dst []float32, s Stretch, lag int) error {
	if lag < 1 || len(dst) != s.Count*len(b.members) {
		return fmt.Errorf("the statistic needs a positive lag and room for %d values, not %d and %d", s.Count*len(b.members), lag, len(dst))
	}
	return b.slide(ctx, s, lag, func(h, first int, v *view, after, before []kernel.Row) {
		var statistic, weights kernel.Row
		kernel.Rise(&statistic, after, before, b.bandWeights)
		if !v.plain {
			kernel.Combine(&weights, v.counts, b.bandWeights)
			divide(&statistic, &weights)
		}
		copy(dst[h*len(b.members)+first:], statistic[:len(v.members)])
	})
}

// Pseudospectrogram sets dst, as [window][member][band], to the power P.
// It is zero in a band that takes no part. Otherwise it works as [Bank.Statistic] does.
func (b *Bank) Pseudospectrogram(ctx context.Context, dst []float32, s Stretch) error {
	if want := s.Count * len(b.members) * b.bands; len(dst) != want {
		return fmt.Errorf("the powers need room for %d values, not %d", want, len(dst))
	}
	return b.slide(ctx, s, 0, func(h, first int, v *view, powers, _ []kernel.Row) {
		for lane := range v.members {
			out := dst[(h*len(b.members)+first+lane)*b.bands:]
			for k := range powers {
				out[k] = min(powers[k][lane], 1)
			}
		}
	})
}

// slide calls visit with the powers of each block, whose first member is the
// bank's first-th, in window h and in the window lag hops earlier.
func (b *Bank) slide(ctx context.Context, s Stretch, lag int, visit func(h, first int, v *view, after, before []kernel.Row)) error {
	if s.Count <= 0 {
		return nil
	}
	sl, err := b.newSlider(s, -lag)
	if err != nil {
		return err
	}
	f := b.takeFrame()
	defer f.release()

	// The ring holds the powers of the last lag+1 windows. If the stretch is
	// shorter than the lag, the windows between the two runs are skipped.
	slots := min(lag, s.Count) + 1
	perPass := max(1, min(len(b.blocks), passRows/(b.bands*(slots+2*b.sensors))))
	views, ring := make([]view, perPass), kernel.Rows(slots*perPass*b.bands)
	powers := func(step, i int) []kernel.Row { return ring[(step%slots*perPass+i)*b.bands:][:b.bands] }

	for first := 0; first < len(b.blocks); first += perPass {
		views = views[:min(perPass, len(b.blocks)-first)]
		for i := range views {
			views[i].set(b.blocks[first+i], sl.live)
		}
		for step := range slots - 1 + s.Count {
			if err := ctx.Err(); err != nil {
				return err
			}
			h := step - (slots - 1)
			if h < 0 {
				f.estimate(sl.cut(step - lag))
			} else {
				f.estimate(sl.cut(h))
			}
			for i := range views {
				f.power(powers(step, i), &views[i])
				if h >= 0 {
					visit(h, b.starts[first+i], &views[i], powers(step, i), powers(h, i))
				}
			}
		}
	}
	return nil
}
