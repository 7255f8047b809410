package evaluate

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/internal/parallel"
)

// group is the events that make one template.
type group struct {
	groupKey
	rank     int
	events   []*event
	ensemble *field.Ensemble
	template *field.Template // of all its events
}

type groupKey struct {
	Path
	name string
}

// training is what was learnt from some events.
type training struct {
	sources []string // sorted; scores come in this order
	groups  []*group
}

// train builds the templates of some of the study's events.
func (s *study) train(ctx context.Context, events []*event) (*training, error) {
	groups := s.sort(events)
	err := parallel.Each(ctx, len(groups), func(_ context.Context, i int) (err error) {
		g := groups[i]
		if g.ensemble, err = field.NewEnsemble(g.members(), s.plan.Recipe().MinSNR); err == nil {
			g.template, err = g.ensemble.Template(g.rank)
		}
		if errors.Is(err, field.ErrEmpty) { // all its events are under min_snr
			return nil
		}
		return err
	})
	t := &training{groups: slices.DeleteFunc(groups, func(g *group) bool { return g.template == nil })}
	for _, g := range t.groups {
		t.sources = append(t.sources, g.Source)
	}
	t.sources = slices.Compact(t.sources)
	return t, err
}

// sort sorts events into templates, in order of source.
func (s *study) sort(events []*event) []*group {
	split := map[Path]bool{}
	for _, a := range s.data.Arrivals {
		split[a.path()] = split[a.path()] || len(a.Groups) > 0
	}
	groups := map[groupKey]*group{}
	for _, e := range events {
		names := slices.Compact(slices.Sorted(slices.Values(e.Groups)))
		if e.Weight == 0 {
			continue
		} else if !split[e.path()] {
			names = []string{""}
		}
		for _, name := range names {
			key := groupKey{e.path(), name}
			if groups[key] == nil {
				groups[key] = &group{groupKey: key, rank: cmp.Or(s.rank, s.data.Ranks[name], 1)}
			}
			groups[key].events = append(groups[key].events, e)
		}
	}
	return slices.SortedFunc(maps.Values(groups), func(a, b *group) int {
		return cmp.Or(cmp.Compare(a.Source, b.Source), cmp.Compare(a.Phase, b.Phase), cmp.Compare(a.name, b.name))
	})
}

func (g *group) members() []field.Member {
	members := make([]field.Member, len(g.events))
	for i, e := range g.events {
		members[i] = field.Member{Observation: e.observation, Weight: e.Weight}
	}
	return members
}

// without returns the group's template as it would be without an event, or nil if nothing is left.
func (g *group) without(e *event) (*field.Template, error) {
	i := slices.Index(g.events, e)
	if i < 0 {
		return g.template, nil
	}
	t, err := g.ensemble.Steering(g.rank, i)
	if errors.Is(err, field.ErrEmpty) {
		return nil, nil //nolint:nilnil // no template is an outcome here, not a failure
	}
	return t, err
}

// knows reports whether the source of an event was learnt from some other event.
func (t *training) knows(e *event) bool {
	return slices.ContainsFunc(t.groups, func(g *group) bool {
		return g.Source == e.Source && (len(g.events) > 1 || g.events[0] != e)
	})
}

// split returns the events that train and those that are tested. For leave-one-out, all do both.
func (s *study) split(o Options) (train, test []*event, err error) {
	if o.SplitAt.IsZero() {
		return s.events, s.events, nil
	}
	train, test = partition(s.events, func(e *event) bool { return !e.Onset.Before(o.SplitAt) })
	if len(train) == 0 || len(test) == 0 {
		const layout = "2006-01-02T15:04:05.999Z"
		return nil, nil, invalid("the split at %s leaves %d arrivals before it and %d after: choose a time between %s and %s",
			o.SplitAt.UTC().Format(layout), len(train), len(test),
			s.events[0].Onset.UTC().Format(layout), s.events[len(s.events)-1].Onset.UTC().Format(layout))
	}
	return train, test, nil
}

func partition(events []*event, tested func(*event) bool) (train, test []*event) {
	for _, e := range events {
		if tested(e) {
			test = append(test, e)
		} else {
			train = append(train, e)
		}
	}
	return train, test
}

// deal deals each source's arrivals in order of time, like cards, to n folds.
// It returns each arrival's fold, which does not depend on any recipe.
func (d Dataset) deal(n int) []int {
	order := make([]int, len(d.Arrivals))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return d.Arrivals[i].Onset.Compare(d.Arrivals[j].Onset) })
	folds, dealt := make([]int, len(order)), map[string]int{}
	for _, i := range order {
		source := d.Arrivals[i].Source
		folds[i] = dealt[source] % n
		dealt[source]++
	}
	return folds
}
