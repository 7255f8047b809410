package bank

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/matchfield/matchfield/compute/internal/parallel"
	"github.com/matchfield/matchfield/compute/wave"
)

// ErrNoWindow reports a search that had nothing to choose from.
var ErrNoWindow = errors.New("there is no template to search for, or no window with enough usable sensors in the span searched")

const (
	coarseHops = 4  // onsets tried in the length of a window
	fineHops   = 32 // the same, round the best of those
	hopsAtOnce = 256
)

// trial is an onset with the merit of its window.
type trial struct {
	onset time.Time
	merit float64
}

func byMerit(p, q trial) int {
	if p.merit != q.merit {
		return int(math.Copysign(1, p.merit-q.merit))
	}
	return q.onset.Compare(p.onset)
}

// SearchCost returns about how many floating-point operations [Bank.Search] takes.
func (b *Bank) SearchCost(traces []wave.Trace, span wave.Span) float64 {
	windows := 2.0 * fineHops / coarseHops
	for _, run := range b.runsWithin(traces, span) {
		windows += 1 + coarseHops*run.To.Sub(run.From).Seconds()/b.recipe.WindowS
	}
	return windows * (b.windowFlops() + b.estimateFlops(traces))
}

// estimateFlops is the work of cutting, checking and estimating one window, at the highest rate among traces.
func (b *Bank) estimateFlops(traces []wave.Trace) float64 {
	rateHz := 0.0
	for _, t := range traces {
		if slices.Contains(b.plan.SensorIDs(), t.ID) {
			rateHz = max(rateHz, t.SampleRateHz)
		}
	}
	// Scalar work is counted as the vector operations that would take as long.
	const checking, scalar = 400, 20
	fromS, toS := b.reachS()
	length, perSample := min((toS-fromS)*rateHz, math.MaxInt32), 2*float64(b.bands*b.snapshots)
	if b.filterbank() {
		perSample *= 2
	}
	if b.tableValues(int(length)) > maxTableValues {
		perSample *= scalar
	}
	return float64(b.sensors) * length * (checking + perSample)
}

// Search returns the onset in span, both ends included, whose window best fits some member.
func (b *Bank) Search(ctx context.Context, traces []wave.Trace, span wave.Span) (time.Time, error) {
	hop := max(wave.Seconds(b.recipe.WindowS/coarseHops), 1)
	best, err := b.bestTrial(ctx, traces, b.runsWithin(traces, span), hop)
	if err != nil {
		return time.Time{}, err
	}
	return best.onset, nil
}

func (b *Bank) bestTrial(ctx context.Context, traces []wave.Trace, runs []wave.Span, hop time.Duration) (trial, error) {
	var pieces []wave.Span
	for _, run := range runs {
		for from := run.From; !from.After(run.To); from = from.Add(hopsAtOnce * hop) {
			pieces = append(pieces, wave.Span{From: from, To: from.Add(min((hopsAtOnce-1)*hop, run.To.Sub(from)))})
		}
	}
	bests := make([]trial, len(pieces)+1)
	err := parallel.For(ctx, len(pieces), parallel.Workers(math.Inf(1)), func() func(int) {
		return func(i int) {
			f := b.takeFrame()
			defer f.release()
			for onset := pieces[i].From; !onset.After(pieces[i].To) && ctx.Err() == nil; onset = onset.Add(hop) {
				w, err := b.plan.Cut(traces, onset)
				if err != nil {
					continue
				}
				f.estimate(w)
				for _, blk := range b.blocks {
					f.view.set(blk, f.live)
					scores := f.score(&f.view)
					if merit := float64(slices.Max(scores[:len(blk.members)])); merit > bests[i].merit {
						bests[i] = trial{onset, merit}
					}
				}
			}
		}
	})
	best := slices.MaxFunc(bests, byMerit)
	if err == nil && best.merit == 0 {
		err = ErrNoWindow
	}
	return best, err
}
