package service

import (
	"context"
	"slices"

	"github.com/matchfield/matchfield/compute/evaluate"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/store"
)

// dataset returns an array's labelled arrivals that are not excluded, as yet without a way to load them, and a recipe.
func (s *Service) dataset(ctx context.Context, array, recipeName string, velocityKmS float64) (data evaluate.Dataset, r recipe.Recipe, err error) {
	err = s.store.Read(ctx, func(q store.Queries) error {
		a, plan, err := storedPlan(ctx, q, array, recipeName, store.NoLock)
		if err != nil {
			return err
		}
		arrivals, err := q.Arrivals(ctx, array, registry.ArrivalFilter{Included: true}, registry.Paging{})
		if err != nil {
			return err
		}
		templates, err := q.Templates(ctx, array, registry.TemplateFilter{State: registry.Active}, registry.Paging{})
		if err != nil {
			return err
		}
		r = plan.Recipe()
		data = groupArrivals(arrivals.Items, followedTemplates(templates.Items, recipeName))
		data.Sensors = a.Sensors
		return addSlownesses(ctx, q, a, data, velocityKmS)
	})
	if err == nil && len(data.Arrivals) < 2 {
		err = fault.Invalid.New("no_arrivals", "array %q has %d labelled arrival(s) that are not excluded; cross-validation needs at least 2", array, len(data.Arrivals))
	}
	return data, r, err
}

// followedTemplates chooses, for each source and phase, the templates that an evaluation imitates:
// those of its own recipe or, failing that, of one other.
func followedTemplates(templates []registry.Template, recipe string) map[evaluate.Path][]registry.Template {
	followed := map[evaluate.Path][]registry.Template{}
	for _, t := range templates {
		path := evaluate.Path{Source: t.Current.Source, Phase: t.Current.Phase}
		if others := followed[path]; len(others) == 0 || others[0].Current.Recipe == t.Current.Recipe {
			followed[path] = append(others, t)
		} else if t.Current.Recipe == recipe {
			followed[path] = []registry.Template{t}
		}
	}
	return followed
}

// groupArrivals puts each labelled arrival in the groups of the templates that would hold it if they were rebuilt.
// A slowness that was given with a template counts as its path's theoretical one.
func groupArrivals(arrivals []registry.Arrival, templates map[evaluate.Path][]registry.Template) evaluate.Dataset {
	data := evaluate.Dataset{Ranks: map[string]int{}, Slowness: map[evaluate.Path]geo.Slowness{}}
	for _, a := range arrivals {
		if a.Source == "" {
			continue
		}
		path := evaluate.Path{Source: a.Source, Phase: a.Phase}
		arrival := evaluate.Arrival{ID: a.ID, Source: a.Source, Phase: a.Phase, Onset: a.Onset, Weight: a.Weight}
		for _, t := range templates[path] {
			v := t.Current
			if !v.Listed || slices.ContainsFunc(v.Members, func(m registry.Member) bool { return m.Arrival == a.ID }) {
				arrival.Groups, data.Ranks[t.Name] = append(arrival.Groups, t.Name), v.Rank
			}
			if v.LabelOrigin == registry.Given || v.VelocityKmS != 0 {
				data.Slowness[path] = v.LabelSlowness
			}
		}
		data.Arrivals = append(data.Arrivals, arrival)
	}
	return data
}

// addSlownesses gives data the theoretical slownesses that follow from the sources' coordinates.
func addSlownesses(ctx context.Context, q store.Queries, a registry.Array, data evaluate.Dataset, velocityKmS float64) error {
	seen := map[evaluate.Path]bool{}
	for _, arrival := range data.Arrivals {
		path := evaluate.Path{Source: arrival.Source, Phase: arrival.Phase}
		if _, given := data.Slowness[path]; seen[path] || given && velocityKmS == 0 {
			continue
		}
		seen[path] = true
		source, err := q.Source(ctx, path.Source, store.NoLock)
		if err != nil {
			return err
		}
		if slowness, ok := theoreticalSlowness(a, source, path.Phase, velocityKmS); ok {
			data.Slowness[path] = slowness
		}
	}
	return nil
}

// loading returns data with a Load that reads the store, and refuses what the recipes could not hold in memory.
func (s *Service) loading(array string, data evaluate.Dataset, recipes ...recipe.Recipe) evaluate.Dataset {
	data.Load = func(ctx context.Context, i int) ([]wave.Trace, error) {
		traces, err := s.store.ArrivalWaveform(ctx, array, data.Arrivals[i].ID)
		if fault.NotFound.Is(err) {
			return nil, nil // deleted since the job began, so reported as unusable
		} else if err != nil {
			return nil, err
		}
		for _, r := range recipes {
			c := windowCost(r, traces, plainFlopsPerS).plus(ensembleCost(r, len(data.Sensors), len(data.Arrivals)))
			if err := s.checkCost(ctx, c, "use fewer bands, sensors or arrivals"); err != nil {
				return nil, err
			}
		}
		return traces, nil
	}
	return data
}
