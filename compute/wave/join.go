package wave

import (
	"cmp"
	"math"
	"slices"
	"strings"
)

// openRuns is how many of a sensor's latest runs a piece may continue. More
// than one is open only where a sensor comes at several rates at once.
const openRuns = 4

// Join merges pieces that continue, overlap or repeat each other, and returns
// traces with canonical ids, sorted by id and start. Empty pieces are dropped.
//
// A piece joins a trace only if it lies on that trace's own grid, by the rule of
// [Trace.Place], so every sample keeps its time. Where a clock has drifted or
// stepped further, a new trace abuts the last. Gaps are never filled.
// Where pieces overlap, the one that starts first gives the samples, unless it
// has NaN there.
//
// The pieces are not changed, but the result may share samples with them.
func Join(pieces []Trace) []Trace {
	joined, _ := JoinChecked(pieces)
	return joined
}

// Conflict is a time for which two pieces gave a sensor different samples.
type Conflict struct {
	ID   string
	Span Span
}

// JoinChecked is Join that also returns where overlapping pieces disagreed.
func JoinChecked(pieces []Trace) ([]Trace, []Conflict) {
	placed := sortPieces(pieces)
	joined := make([]Trace, 0, min(len(placed), 32))
	lengths := make([]int, 0, 32)
	for i := range placed {
		p := &placed[i]
		p.run = -1
		rest := p.Trace
		for r := len(joined) - 1; r >= max(0, len(joined)-openRuns) && joined[r].ID == p.ID; r-- {
			if at, taken, ok := meet(joined[r], lengths[r], p.Trace); ok {
				rest.Start, rest.Samples = p.TimeAt(taken), p.Samples[taken:]
				// What precedes a run has been given twice already, by the pieces that made its seam.
				if early := max(-at, 0); early < taken {
					p.run, p.at, p.Samples = r, at+early, p.Samples[early:taken]
					lengths[r] = max(lengths[r], at+taken)
				}
				break
			}
		}
		if len(rest.Samples) > 0 {
			joined, lengths = append(joined, rest), append(lengths, len(rest.Samples))
		}
	}
	conflicts := fill(joined, lengths, placed)
	for i := range joined {
		joined[i].Samples = slices.Clip(joined[i].Samples)
	}
	// The rest of an overlapping piece may start after a later piece of another rate.
	slices.SortStableFunc(joined, func(a, b Trace) int { return cmp.Or(strings.Compare(a.ID, b.ID), a.Start.Compare(b.Start)) })
	return joined, conflicts
}

// piece is a trace with the run that it continues (-1 if none) and its index there.
type piece struct {
	Trace
	run, at int
}

func sortPieces(traces []Trace) []piece {
	pieces := make([]piece, 0, len(traces))
	for _, t := range traces {
		if len(t.Samples) > 0 {
			t.ID = CanonicalID(t.ID)
			pieces = append(pieces, piece{Trace: t})
		}
	}
	slices.SortFunc(pieces, func(a, b piece) int {
		if c := strings.Compare(a.ID, b.ID); c != 0 {
			return c
		}
		if c := a.Start.Compare(b.Start); c != 0 {
			return c
		}
		if c := cmp.Or(len(b.Samples)-len(a.Samples), cmp.Compare(a.SampleRateHz, b.SampleRateHz)); c != 0 {
			return c
		}
		return slices.Compare(a.Samples, b.Samples) // so that the order given never matters
	})
	return pieces
}

// meet returns the index at which p falls in a run of the given length, and how many of its
// samples the run takes: all if they are on its grid, and otherwise those that it has already.
// It fails if p is of another rate.
func meet(run Trace, length int, p Trace) (at, taken int, ok bool) {
	if !sameRate(run, p) {
		return 0, 0, false
	}
	at, onGrid := run.Place(p)
	first := run.position(p.Start)
	switch {
	case onGrid && first <= float64(length)+0.5 && at <= length:
		return at, len(p.Samples), true
	case first > float64(length)-seamSamples:
		return 0, 0, true
	}
	taken = min(length-at, len(p.Samples))
	return at, taken, math.Abs(run.position(p.TimeAt(taken-1))-float64(at+taken-1)) <= 0.501
}

// fill gives each run, which so far holds its first piece, the samples of the rest.
func fill(runs []Trace, lengths []int, pieces []piece) []Conflict {
	var conflicts []Conflict
	owned := make([]bool, len(runs))
	for _, p := range pieces {
		if p.run < 0 {
			continue
		}
		run := &runs[p.run]
		if !owned[p.run] {
			if p.at == len(run.Samples) && follows(run.Samples, p.Samples) {
				run.Samples = run.Samples[:p.at+len(p.Samples)]
				continue
			}
			run.Samples = append(make([]float64, 0, lengths[p.run]), run.Samples...)
			owned[p.run] = true
		}
		shared := min(len(run.Samples)-p.at, len(p.Samples))
		if from, to := overlay(run.Samples[p.at:], p.Samples[:shared]); from < to {
			conflicts = append(conflicts, Conflict{p.ID, Span{run.TimeAt(p.at + from), run.TimeAt(p.at + to)}})
		}
		run.Samples = append(run.Samples, p.Samples[shared:]...)
	}
	return conflicts
}

// follows reports whether b lies straight after a in memory, as a decoder's pieces do.
func follows(a, b []float64) bool {
	return cap(a)-len(a) >= len(b) && &a[:len(a)+1][len(a)] == &b[0]
}

// overlay copies src over the NaNs of dst, and returns the range in which the two disagree.
func overlay(dst, src []float64) (from, to int) {
	from = len(src)
	for i, v := range src {
		switch {
		case math.IsNaN(dst[i]):
			dst[i] = v
		case v != dst[i] && !math.IsNaN(v):
			from, to = min(from, i), i+1
		}
	}
	return from, to
}
