package detect

import (
	"maps"
	"slices"
	"time"

	"github.com/matchfield/matchfield/compute/internal/robust"
)

// LearnOffsets finds each source's offsets from its labelled arrivals, which
// need not say which belong to one event: the time between two phases is the
// difference of onsets that recurs most, among those up to maxApartS. Onsets
// are taken to be good to toleranceS, which is also the least tolerance given.
//
// A source's earliest phase gets offset zero. A phase is left out where no
// difference recurs at least twice as often as any other, and so is a source
// with one phase. The error is an *OptionError.
func LearnOffsets(arrivals []Pick, maxApartS, toleranceS float64) ([]Offset, error) {
	if maxApartS == 0 || !within(maxApartS, 0, maxOffsetS) {
		return nil, optionError("max_offset_s", "is %g; it must be above 0 and at most %d", maxApartS, maxOffsetS)
	}
	if toleranceS == 0 || !within(toleranceS, 0, maxApartS) {
		return nil, optionError("tolerance_s", "is %g; it must be above 0 and at most max_offset_s, %g", toleranceS, maxApartS)
	}
	l := learner{onsets: map[leg][]time.Time{}, maxApartS: maxApartS, toleranceS: toleranceS}
	for _, a := range arrivals {
		l.onsets[a.leg()] = append(l.onsets[a.leg()], a.Onset)
	}
	bySource := map[string][]leg{}
	for _, g := range slices.SortedFunc(maps.Keys(l.onsets), leg.compare) {
		slices.SortFunc(l.onsets[g], time.Time.Compare)
		bySource[g.source] = append(bySource[g.source], g)
	}
	var offsets []Offset
	for _, source := range slices.Sorted(maps.Keys(bySource)) {
		offsets = append(offsets, l.source(bySource[source])...)
	}
	return offsets, nil
}

type learner struct {
	onsets                map[leg][]time.Time // ascending
	maxApartS, toleranceS float64
}

// source returns the offsets of the largest set of legs that can be tied together.
func (l learner) source(legs []leg) []Offset {
	slices.SortStableFunc(legs, func(a, b leg) int { return len(l.onsets[b]) - len(l.onsets[a]) })
	var best []Offset
	for len(legs) > max(len(best), 1) {
		var tied []Offset
		if tied, legs = l.tie(legs[0], legs[1:]); len(tied) > max(len(best), 1) {
			best = tied
		}
	}
	earliest := 0.0
	for _, o := range best {
		earliest = min(earliest, o.OffsetS)
	}
	for i := range best {
		best[i].OffsetS -= earliest
	}
	slices.SortFunc(best, func(a, b Offset) int { return a.leg().compare(b.leg()) })
	return best
}

// tie reaches out from root, breadth first, so that two legs with no event in common are tied through a third.
func (l learner) tie(root leg, others []leg) (tied []Offset, loose []leg) {
	tied = []Offset{{root.source, root.array, root.phase, 0, l.toleranceS}}
	for i := 0; i < len(tied); i++ {
		known := tied[i]
		others = slices.DeleteFunc(others, func(g leg) bool {
			mode := commonest(l.differencesS(known.leg(), g), 2*l.toleranceS)
			if mode != nil {
				center, spread := robust.MedianAndSpread(mode)
				tied = append(tied, Offset{g.source, g.array, g.phase, known.OffsetS + center, max(known.ToleranceS, 4*spread)})
			}
			return mode != nil
		})
	}
	return tied, others
}

// differencesS returns, ascending, the times from each onset of a to the onsets of b near it.
func (l learner) differencesS(a, b leg) []float64 {
	var out []float64
	near := l.onsets[b]
	for _, from := range l.onsets[a] {
		for len(near) > 0 && near[0].Sub(from).Seconds() < -l.maxApartS {
			near = near[1:]
		}
		for i := 0; i < len(near) && near[i].Sub(from).Seconds() <= l.maxApartS; i++ {
			out = append(out, near[i].Sub(from).Seconds())
		}
	}
	slices.Sort(out)
	return out
}

// commonest returns the fullest stretch of sorted that is at most width wide,
// or nil unless it holds twice as many values as any stretch well clear of it.
func commonest(sorted []float64, width float64) []float64 {
	mode := fullest(sorted, width)
	if len(mode) == 0 {
		return nil
	}
	below, _ := slices.BinarySearch(sorted, mode[0]-width/2)
	above, _ := slices.BinarySearch(sorted, mode[len(mode)-1]+width/2)
	if rival := max(len(fullest(sorted[:below], width)), len(fullest(sorted[above:], width))); len(mode) < 2*rival {
		return nil
	}
	return mode
}

func fullest(sorted []float64, width float64) []float64 {
	var best []float64
	first := 0
	for last, v := range sorted {
		for v-sorted[first] > width {
			first++
		}
		if last-first >= len(best) {
			best = sorted[first : last+1]
		}
	}
	return best
}
