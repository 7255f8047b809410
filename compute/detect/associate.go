package detect

import (
	"cmp"
	"container/heap"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/matchfield/matchfield/compute/wave"
)

// Pick is a detection or a labelled arrival, as association sees it.
type Pick struct {
	Source, Array, Phase string
	Onset                time.Time
}

// Offset says when a phase from a source is expected at an array.
type Offset struct {
	Source, Array, Phase string

	// OffsetS counts from any origin that the source's offsets share. Where
	// they are travel times, an event's Time is its origin time.
	OffsetS float64

	// ToleranceS bounds the error of the time between this phase and another.
	// Of two tolerances the larger holds.
	ToleranceS float64
}

// Event is a group of picks of one source, at most one for each array and phase.
type Event struct {
	Source     string
	Time       time.Time // the mean of the onsets less their offsets
	Picks      []int     // indices into the picks given, ascending
	ResidualsS []float64 // for each of Picks, its onset less the expected one
}

// maxOffsetS is a day: far beyond any travel time, and far within a Duration.
const maxOffsetS = 86400

// leg is one phase of one source at one array.
type leg struct{ source, array, phase string }

func (p Pick) leg() leg   { return leg{p.Source, p.Array, p.Phase} }
func (o Offset) leg() leg { return leg{o.Source, o.Array, o.Phase} }

func (l leg) compare(m leg) int {
	return cmp.Or(cmp.Compare(l.source, m.source), cmp.Compare(l.array, m.array), cmp.Compare(l.phase, m.phase))
}

// Associate groups picks into events, in order of time. Every two picks of an
// event agree with their offsets. Where groups compete for a pick, the larger
// wins, and then the better fitting. A pick that has no partner, or no offset,
// is an event by itself. The error is an *OptionError.
func Associate(picks []Pick, offsets []Offset) ([]Event, error) {
	expected, err := indexOffsets(offsets)
	if err != nil {
		return nil, err
	}
	var events []Event
	bySource := map[string][]reduced{}
	for i, p := range picks {
		o, ok := expected[p.leg()]
		r := reduced{index: i, leg: p.leg(), time: p.Onset.Add(-wave.Seconds(o.OffsetS)), toleranceS: o.ToleranceS}
		if ok {
			bySource[p.Source] = append(bySource[p.Source], r)
		} else {
			events = append(events, newEvent([]*reduced{&r}))
		}
	}
	for _, line := range bySource {
		events = append(events, newTimeline(line).events()...)
	}
	slices.SortFunc(events, func(a, b Event) int {
		return cmp.Or(a.Time.Compare(b.Time), cmp.Compare(a.Source, b.Source), cmp.Compare(a.Picks[0], b.Picks[0]))
	})
	return events, nil
}

func indexOffsets(offsets []Offset) (map[leg]Offset, error) {
	index := make(map[leg]Offset, len(offsets))
	for _, o := range offsets {
		name := fmt.Sprintf("phase %q of source %q at array %q", o.Phase, o.Source, o.Array)
		switch _, twice := index[o.leg()]; {
		case twice:
			return nil, optionError("offsets", "%s is given twice; keep one", name)
		case !within(o.OffsetS, -maxOffsetS, maxOffsetS):
			return nil, optionError("offset_s", "is %g for %s; it must lie within ±%d", o.OffsetS, name, maxOffsetS)
		case o.ToleranceS == 0 || !within(o.ToleranceS, 0, maxOffsetS):
			return nil, optionError("tolerance_s", "is %g for %s; it must be above 0 and at most %d", o.ToleranceS, name, maxOffsetS)
		}
		index[o.leg()] = o
	}
	return index, nil
}

// reduced is a pick with its offset taken off, so that those of one event coincide.
type reduced struct {
	index      int
	leg        leg
	time       time.Time
	toleranceS float64
	taken      bool
}

func (r *reduced) apartS(other *reduced) float64 { return math.Abs(r.time.Sub(other.time).Seconds()) }

func (r *reduced) excludes(other *reduced) bool {
	return r.leg == other.leg || r.apartS(other) > max(r.toleranceS, other.toleranceS)
}

// timeline holds one source's picks in order of reduced time.
type timeline struct {
	picks  []reduced
	reachS float64 // the largest tolerance
}

func newTimeline(picks []reduced) timeline {
	slices.SortStableFunc(picks, func(a, b reduced) int { return cmp.Or(a.time.Compare(b.time), a.leg.compare(b.leg)) })
	line := timeline{picks: picks}
	for _, p := range picks {
		line.reachS = max(line.reachS, p.toleranceS)
	}
	return line
}

// events takes the best group again and again. A group that has lost a member to a better one is formed anew.
func (l timeline) events() []Event {
	queue := make(groupQueue, len(l.picks))
	for seed := range l.picks {
		queue[seed] = l.gather(seed)
	}
	heap.Init(&queue)
	var events []Event
	for len(queue) > 0 {
		g := heap.Pop(&queue).(group)
		switch {
		case l.picks[g.seed].taken:
		case slices.ContainsFunc(g.members, func(r *reduced) bool { return r.taken }):
			heap.Push(&queue, l.gather(g.seed))
		default:
			for _, r := range g.members {
				r.taken = true
			}
			events = append(events, newEvent(g.members))
		}
	}
	return events
}

// gather grows a group from the free picks round seed, nearest first.
func (l timeline) gather(seed int) group {
	center := &l.picks[seed]
	g := group{seed: seed, members: []*reduced{center}}
	for left, right := seed-1, seed+1; left >= 0 || right < len(l.picks); {
		var r *reduced
		if right == len(l.picks) || left >= 0 && center.apartS(&l.picks[left]) <= center.apartS(&l.picks[right]) {
			r, left = &l.picks[left], left-1
		} else {
			r, right = &l.picks[right], right+1
		}
		if center.apartS(r) > l.reachS {
			break
		}
		if !r.taken && !slices.ContainsFunc(g.members, r.excludes) {
			g.members = append(g.members, r)
			g.misfitS += center.apartS(r)
		}
	}
	return g
}

func newEvent(members []*reduced) Event {
	slices.SortFunc(members, func(a, b *reduced) int { return cmp.Compare(a.index, b.index) })
	var sum time.Duration
	for _, r := range members {
		sum += r.time.Sub(members[0].time)
	}
	e := Event{Source: members[0].leg.source, Time: members[0].time.Add(sum / time.Duration(len(members)))}
	for _, r := range members {
		e.Picks = append(e.Picks, r.index)
		e.ResidualsS = append(e.ResidualsS, r.time.Sub(e.Time).Seconds())
	}
	return e
}

type group struct {
	seed    int
	members []*reduced
	misfitS float64
}

// groupQueue is a heap with the largest, then the best fitting, group on top.
type groupQueue []group

func (q groupQueue) Len() int      { return len(q) }
func (q groupQueue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q *groupQueue) Push(g any)   { *q = append(*q, g.(group)) }

func (q groupQueue) Less(i, j int) bool {
	a, b := q[i], q[j]
	return cmp.Or(cmp.Compare(len(b.members), len(a.members)), cmp.Compare(a.misfitS, b.misfitS), cmp.Compare(a.seed, b.seed)) < 0
}

func (q *groupQueue) Pop() any {
	last := len(*q) - 1
	g := (*q)[last]
	*q = (*q)[:last]
	return g
}
