package field

import "slices"

// coverage is the sensors and the bands of a template.
type coverage struct {
	places []int  // of its sensors among the ensemble's, ascending
	bands  []bool // false for a band that is left empty
}

// cover chooses sensors and bands such that each sensor is seen in each band by
// some member that counts there and is not left out. That is nearly always all
// that any member has. But under min_snr a sensor may be seen only in some
// bands, and a zero in the others would say that it is silent. Then either the
// sensor or those bands must go, whichever keeps more of their product.
func (e *Ensemble) cover(out []bool) coverage {
	var sets [][]int              // the distinct sets of sensors that bands see
	setOf := make([]int, e.bands) // by band
	for k := range setOf {
		seen := e.sensorsSeen(k, out)
		if setOf[k] = slices.IndexFunc(sets, func(set []int) bool { return slices.Equal(set, seen) }); setOf[k] < 0 {
			setOf[k], sets = len(sets), append(sets, seen)
		}
	}
	var best coverage
	most := 0
	for _, set := range sets {
		c, cells := coverage{set, make([]bool, e.bands)}, 0
		for k, at := range setOf {
			if c.bands[k] = holdsAll(sets[at], set); c.bands[k] {
				cells += len(set)
			}
		}
		if cells > most {
			best, most = c, cells
		}
	}
	return best
}

// sensorsSeen returns the places of the sensors that the members who count in band k have.
func (e *Ensemble) sensorsSeen(k int, out []bool) []int {
	var places []int
	for _, g := range e.groups {
		if slices.ContainsFunc(g.members, func(i int) bool { return !out[i] && e.members[i].weight[k] > 0 }) {
			places = append(places, g.live...)
		}
	}
	slices.Sort(places)
	return slices.Compact(places)
}

// holdsAll reports whether every element of part is in whole. Both are ascending.
func holdsAll(whole, part []int) bool {
	for _, x := range whole {
		if len(part) > 0 && part[0] == x {
			part = part[1:]
		}
	}
	return len(part) == 0
}
