package service

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/matchfield/matchfield/compute/cluster"
	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/store"
	"github.com/matchfield/matchfield/store/queue"
)

// SplitSpec says how to turn a clustering into templates. A zero field takes its default.
type SplitSpec struct {
	Cut          float64
	MinSize      int
	Rank         int
	State        registry.TemplateState
	KeepExisting bool   // do not retire the templates that the new ones replace
	SourcePrefix string // of the sources made for unlabelled clusters
}

// Split is what came of a SplitSpec.
type Split struct {
	Templates  []registry.Template
	Retired    []string
	NewSources []string
	LeftOut    []Omission
}

// subpopulation is the arrivals of one source and phase in one cluster.
type subpopulation struct {
	source, phase string // no source, if they are unlabelled
	arrivals      []string
}

// SplitClustering builds a template for each subpopulation that a clustering job found, all in one transaction.
func (s *Service) SplitClustering(ctx context.Context, array, id string, spec SplitSpec) (split Split, err error) {
	found, err := s.clustering(ctx, array, id)
	if err != nil {
		return split, err
	}
	spec.Cut, spec.MinSize = cmp.Or(spec.Cut, found.Cut), cmp.Or(spec.MinSize, found.MinSize)
	err = s.edit(ctx, func(e *edit) error {
		if _, err := e.Array(ctx, array, store.Change); err != nil { // several templates are locked below, in no set order
			return err
		}
		groups, err := e.subpopulations(ctx, array, found, spec, &split)
		if err != nil {
			return err
		}
		counts := map[string]int{}
		for _, g := range groups {
			if g.source == "" {
				if g.source, err = e.adopt(ctx, array, g.arrivals, cmp.Or(spec.SourcePrefix, "cluster")); err != nil {
					return err
				}
				split.NewSources = append(split.NewSources, g.source)
			}
			stem := g.source + "." + strings.NewReplacer("'", "_", "*", "_", "+", "_").Replace(strings.ToLower(g.phase))
			counts[stem]++
			name := fmt.Sprintf("%s.%d", stem, counts[stem])
			if found.Recipe != registry.DefaultRecipe {
				name += "." + found.Recipe
			}
			saved, err := s.build(ctx, e, array, name, TemplateSpec{
				Source: g.source, Recipe: found.Recipe, Phase: g.phase, Arrivals: g.arrivals, Rank: spec.Rank, State: spec.State,
			}, Precondition{})
			if err != nil {
				return err
			}
			split.Templates = append(split.Templates, saved.Value)
		}
		if !spec.KeepExisting && cmp.Or(spec.State, registry.Active) == registry.Active {
			split.Retired, err = e.retireReplaced(ctx, array, found.Recipe, split.Templates)
		}
		return err
	})
	return split, err
}

// clustering returns the result of one of an array's clustering jobs.
func (s *Service) clustering(ctx context.Context, array, id string) (found *clusteringResult, err error) {
	job, err := s.Job(ctx, id)
	switch {
	case err != nil:
		return nil, err
	case job.Array != array || job.Kind != clusteringJob:
		return nil, fault.NotFound.New("job_not_found", "job %s is not a clustering of array %q", id, array)
	case job.State != queue.Succeeded:
		return nil, fault.Conflict.New("job_unfinished", "clustering %s is %s; only one that has succeeded can be split", id, job.State)
	}
	return found, json.Unmarshal(job.Result, &found)
}

// subpopulations cuts a clustering and groups its arrivals by their labels as they now stand, largest group first.
// It notes in split those that it leaves out.
func (e *edit) subpopulations(ctx context.Context, array string, found *clusteringResult, spec SplitSpec, split *Split) (groups []subpopulation, err error) {
	page, err := e.Arrivals(ctx, array, registry.ArrivalFilter{IDs: found.ids(found.Order), Included: true}, registry.Paging{})
	if err != nil {
		return nil, err
	}
	labels := map[string]registry.Label{}
	for _, a := range page.Items {
		labels[a.ID] = a.Label
	}
	leaveOut := func(reason string, ids ...string) {
		for _, id := range ids {
			split.LeftOut = append(split.LeftOut, Omission{Arrival: id, Reason: reason})
		}
	}
	for _, members := range (cluster.Dendrogram{Merges: found.Merges, Order: found.Order}).Groups(spec.Cut) {
		byPath := map[[2]string][]string{}
		for _, id := range found.ids(members) {
			l, included := labels[id]
			if !included {
				leaveOut("it has been excluded or deleted", id)
			} else if i := slices.IndexFunc(found.Mislabels, func(m mislabel) bool { return m.Arrival == id && m.Source == l.Source }); i >= 0 {
				leaveOut("it is more like "+found.Mislabels[i].SuggestedSource, id)
			} else {
				byPath[[2]string{l.Source, l.Phase}] = append(byPath[[2]string{l.Source, l.Phase}], id)
			}
		}
		// In reverse, so that the unlabelled come last, when it is known whether the cluster has a source.
		labelled := false
		for _, path := range slices.SortedFunc(maps.Keys(byPath), func(a, b [2]string) int { return slices.Compare(b[:], a[:]) }) {
			switch ids := byPath[path]; {
			case path[0] == "" && labelled:
				leaveOut("it is unlabelled, in a cluster that has a source; label it to include it", ids...)
			case len(ids) < spec.MinSize:
				leaveOut(fmt.Sprintf("its cluster has under %d arrivals of its source and phase", spec.MinSize), ids...)
			default:
				groups, labelled = append(groups, subpopulation{path[0], path[1], ids}), path[0] != ""
			}
		}
	}
	if len(groups) == 0 {
		return nil, fault.Invalid.New("no_subpopulations", "at the cut %g no cluster has %d arrivals of one source and phase; lower cut or min_size", spec.Cut, spec.MinSize)
	}
	slices.SortStableFunc(groups, func(a, b subpopulation) int { return len(b.arrivals) - len(a.arrivals) })
	return groups, nil
}

// adopt labels arrivals with a new source, and returns its name.
func (e *edit) adopt(ctx context.Context, array string, arrivals []string, prefix string) (name string, err error) {
	for n, created := 1, false; !created; n++ {
		name = fmt.Sprintf("%s-%d", prefix, n)
		if created, err = e.CreateSource(ctx, name); err != nil {
			return "", err
		}
	}
	for _, id := range arrivals {
		if _, err := e.relabel(ctx, array, id, Precondition{}, func(l *registry.Label) { l.Source = name }); err != nil {
			return "", err
		}
	}
	return name, e.record(ctx, "created", "source", "", name, "for a cluster of array "+array)
}

// retireReplaced retires the recipe's other active templates that share an arrival with a new one of their source.
func (e *edit) retireReplaced(ctx context.Context, array, recipe string, built []registry.Template) (retired []string, err error) {
	isNew, sourceOf := map[string]bool{}, map[string]string{}
	for _, t := range built {
		isNew[t.Name] = true
		for _, id := range t.Current.Used() {
			sourceOf[id] = t.Current.Source
		}
	}
	active, err := e.Templates(ctx, array, registry.TemplateFilter{Recipe: recipe, State: registry.Active}, registry.Paging{})
	if err != nil {
		return nil, err
	}
	for _, t := range active.Items {
		if isNew[t.Name] || !slices.ContainsFunc(t.Current.Used(), func(id string) bool { return sourceOf[id] == t.Current.Source }) {
			continue
		}
		if _, err := e.point(ctx, array, t, registry.Retired, t.Current.Number); err != nil {
			return nil, err
		}
		retired = append(retired, t.Name)
	}
	return retired, nil
}
