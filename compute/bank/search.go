package bank

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/matchfield/matchfield/compute/internal/parallel"
	"github.com/matchfield/matchfield/compute/internal/seam"
	"github.com/matchfield/matchfield/compute/wave"
)

// ErrNoWindow reports a search that had nothing to choose from.
var ErrNoWindow = errors.New("there is no template to search for, or no window with enough usable sensors in the span searched")

const (
	coarseHops = 4   // onsets tried in the length of a window, to find the arrival
	fineHops   = 32  // the same, to place the window on it
	hopsAtOnce = 256 // in one item of work

	// The window is placed among those that keep this share of the best score,
	// so that a louder stranger next to the arrival cannot draw it away.
	keptShare = 0.75
)

// trial is the window of one onset.
type trial struct {
	onset     time.Time
	score     float64 // the best member's, less a penalty for absent sensors
	logEnergy float64 // the weighted mean over bands
}

// Search returns the onset in span, both ends included, of the arrival that
// best fits some member. Windows are checked for defects as by [spectral.Plan.Cut].
//
// The arrival is the one with the highest power, as [Bank.Powers] gives it,
// times the square root of the share of sensors that are live, since few sensors
// fit anything. That window is not returned, though. Power is blind to
// amplitude, and is highest when the window holds the arrival's clean first
// cycles and none of its coda: earlier than the windows that templates are
// learnt from, and higher than their scores. So within half a window of it, the
// search takes the window in which the best member captures the most energy.
func (b *Bank) Search(ctx context.Context, traces []wave.Trace, span wave.Span) (time.Time, error) {
	hop, chains := b.hop(coarseHops), seam.Chains(traces)
	pieces := divideRuns(b.runsWithin(traces, span), hop)
	bests := make([]trial, len(pieces))
	err := parallel.For(ctx, len(pieces), parallel.Workers(b.SearchCost(traces, span)), func() func(int) {
		s := b.newSearcher()
		return func(i int) { bests[i] = highest(s.try(ctx, chains, pieces[i], hop)) }
	})
	if err != nil {
		return time.Time{}, err
	}
	arrival := highest(bests)
	if arrival.score == 0 {
		return time.Time{}, ErrNoWindow
	}

	hop = b.hop(fineHops)
	reach := func(room time.Duration) time.Duration { return min(room-room%hop, fineHops/2*hop) }
	near := wave.Span{From: arrival.onset.Add(-reach(arrival.onset.Sub(span.From))), To: arrival.onset.Add(reach(span.To.Sub(arrival.onset)))}
	best, merit := arrival, func(t trial) float64 { return math.Log(t.score) + t.logEnergy }
	for _, t := range b.newSearcher().try(ctx, chains, near, hop) {
		if t.score >= keptShare*arrival.score && merit(t) > merit(best) {
			best = t
		}
	}
	return best.onset, ctx.Err()
}

func (b *Bank) hop(perWindow float64) time.Duration {
	return max(wave.Seconds(b.recipe.WindowS/perWindow), 1)
}

// highest returns the first trial of the highest score, or a zero one.
func highest(trials []trial) (best trial) {
	for _, t := range trials {
		if t.score > best.score {
			best = t
		}
	}
	return best
}

// divideRuns returns items of work. Their onsets are multiples of hop, so that
// the answer does not depend on where the data begin, unless a run holds none.
func divideRuns(runs []wave.Span, hop time.Duration) []wave.Span {
	var pieces []wave.Span
	for _, run := range runs {
		from := run.From.Add(hop - 1).Truncate(hop)
		if from.After(run.To) {
			from = run.From.Add(run.To.Sub(run.From) / 2)
		}
		for ; !from.After(run.To); from = from.Add(hopsAtOnce * hop) {
			pieces = append(pieces, wave.Span{From: from, To: from.Add(min((hopsAtOnce-1)*hop, run.To.Sub(from)))})
		}
	}
	return pieces
}

// searcher is one goroutine's part of a search. It keeps its views while the live sensors stay the same.
type searcher struct {
	*frame
	blocks []*block
	views  []view
	seenBy []float32
}

func (b *Bank) newSearcher() *searcher {
	return &searcher{frame: newFrame(b.shape), blocks: b.blocks, views: make([]view, len(b.blocks))}
}

// try returns the usable windows of the onsets in span, hop apart.
func (s *searcher) try(ctx context.Context, chains []seam.Chain, span wave.Span, hop time.Duration) []trial {
	needed := s.plan.Span(span.From).Union(s.plan.Span(span.To))
	var near []seam.Chain
	for _, c := range chains {
		if c.Span().Overlaps(needed) {
			near = append(near, c)
		}
	}
	var traces []wave.Trace
	var trials []trial
	for onset := span.From; !onset.After(span.To) && ctx.Err() == nil; onset = onset.Add(hop) {
		// Only the traces round the window are passed, since a jittering clock makes one of each record.
		reach := s.plan.SpanWithNoise(onset)
		traces = traces[:0]
		for _, c := range near {
			traces = append(traces, c.Near(reach)...)
		}
		w, err := s.plan.Cut(traces, onset)
		if err != nil {
			continue
		}
		s.estimate(w)
		liveShare := 1 - float64(len(w.Warnings))/float64(s.sensors)
		trials = append(trials, trial{onset, s.bestScore() * math.Sqrt(liveShare), s.logEnergy()})
	}
	return trials
}

func (s *searcher) bestScore() float64 {
	if !slices.Equal(s.seenBy, s.live) {
		s.seenBy = append(s.seenBy[:0], s.live...)
		for i, blk := range s.blocks {
			s.views[i].set(blk, s.live)
		}
	}
	var best float32
	for i := range s.views {
		scores := s.score(&s.views[i])
		best = max(best, slices.Max(scores[:len(s.blocks[i].members)]))
	}
	return float64(best)
}

// logEnergy weighs the bands' logarithms, so that the loudest band does not decide alone.
func (f *frame) logEnergy() (mean float64) {
	for k, weight := range f.weights {
		if weight > 0 {
			mean += float64(weight) * math.Log(f.traces[k])
		}
	}
	return mean - 2*math.Log(f.scale)
}
