package evaluate

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/fk"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/internal/parallel"
	"github.com/matchfield/matchfield/compute/recipe"
)

// noScore loses to any score.
var noScore = math.Inf(-1)

// steer returns a scorer that gives each source the best score of its templates.
// The three classifiers here differ only in the template that they make of
// group i for an event, which may be nil.
func (t *trial) steer(r recipe.Recipe, template func(ctx context.Context, i int, e *event) (*field.Template, error)) scorer {
	return func(ctx context.Context, e *event) ([][]float64, error) {
		scores := slices.Repeat([]float64{noScore}, len(t.sources))
		for i, g := range t.groups {
			steering, err := template(ctx, i, e)
			if err != nil {
				return nil, err
			}
			if steering == nil {
				continue
			}
			if score := steering.Score(e.observation, r); score.Sensors >= 2 {
				source, _ := slices.BinarySearch(t.sources, g.Source)
				scores[source] = max(scores[source], score.Total)
			}
		}
		return [][]float64{scores}, nil
	}
}

func (t *trial) matchedField() scorer {
	return t.steer(t.plan.Recipe(), func(_ context.Context, i int, e *event) (*field.Template, error) {
		return t.groups[i].without(e)
	})
}

func (t *trial) planeWave() (scorer, error) {
	if len(t.plan.Recipe().DelaysS) > 0 {
		return nil, invalid("the recipe's delays_s shift the sensors, so no theoretical plane wave describes them")
	}
	var waves []*field.Template
	var lacking []string
	for _, g := range t.groups {
		slowness, ok := t.data.Slowness[g.Path]
		if !ok {
			lacking = append(lacking, g.Source)
		}
		waves = append(waves, t.wave(slowness))
	}
	if lacking = slices.Compact(lacking); len(lacking) > 0 {
		const listed = 5
		if len(lacking) > listed {
			lacking = append(lacking[:listed], "and more")
		}
		return nil, invalid("no theoretical slowness is known for %s: give every source coordinates and a phase velocity, or a slowness",
			strings.Join(lacking, ", "))
	}
	return t.steer(t.waveRecipe(), func(_ context.Context, i int, _ *event) (*field.Template, error) {
		return waves[i], nil
	}), nil
}

func (t *trial) calibratedPlaneWave(ctx context.Context) (scorer, error) {
	analyzer, groups := fk.New(t.plan), t.groups
	fit := func(ctx context.Context, template *field.Template) (*field.Template, error) {
		peak, err := analyzer.Fit(ctx, template, analyzer.DefaultGrid())
		if errors.Is(err, fk.ErrNoAperture) {
			return nil, invalid("%v", err)
		}
		return t.wave(peak.Slowness), err
	}
	waves := make([]*field.Template, len(groups))
	err := parallel.Each(ctx, len(groups), func(ctx context.Context, i int) (err error) {
		waves[i], err = fit(ctx, groups[i].template)
		return err
	})
	return t.steer(t.waveRecipe(), func(ctx context.Context, i int, e *event) (*field.Template, error) {
		template, err := groups[i].without(e)
		switch template {
		case nil:
			return nil, err
		case groups[i].template:
			return waves[i], nil
		default:
			return fit(ctx, template)
		}
	}), err
}

func (t *trial) wave(s geo.Slowness) *field.Template {
	return &field.Template{SensorIDs: t.plan.SensorIDs(), Vectors: field.PlaneWave(t.plan.Offsets(), t.plan.Frequencies(), s)}
}

// waveRecipe returns the recipe that scores plane waves, which have no ensemble for a likelihood.
func (t *trial) waveRecipe() recipe.Recipe {
	r := t.plan.Recipe()
	if r.Statistic == recipe.Likelihood {
		r.Statistic = recipe.BandMean
	}
	return r
}
