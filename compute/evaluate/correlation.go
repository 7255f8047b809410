package evaluate

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/matchfield/matchfield/compute/internal/parallel"
)

// correlationDraws is how many times the references are drawn, as in the paper.
const correlationDraws = 10

// correlation returns a scorer that correlates an event with one reference event a source.
func (t *trial) correlation(ctx context.Context) (scorer, error) {
	c, err := newCorrelator(t.plan, t.data.Sensors)
	if err != nil {
		return nil, invalid("%v", err)
	}
	load := func(ctx context.Context, e *event) (*bandSpectrum, error) {
		traces, err := t.data.Load(ctx, e.index)
		if err != nil {
			return nil, fmt.Errorf("load arrival %s: %w", e.ID, err)
		}
		return c.spectrum(traces, e.Onset), nil
	}
	draws, references := t.drawReferences()
	spectra := make([]*bandSpectrum, len(t.data.Arrivals))
	err = parallel.Each(ctx, len(references), func(ctx context.Context, i int) (err error) {
		spectra[references[i].index], err = load(ctx, references[i])
		return err
	})
	return func(ctx context.Context, e *event) ([][]float64, error) {
		spectrum, err := load(ctx, e)
		if err != nil {
			return nil, err
		}
		correlate := c.against(spectrum)
		scores := make([][]float64, len(draws))
		for d, draw := range draws {
			scores[d] = slices.Repeat([]float64{noScore}, len(draw))
			for source, drawn := range draw {
				if i := slices.IndexFunc(drawn, func(reference *event) bool { return reference != e }); i >= 0 {
					scores[d][source] = correlate(spectra[drawn[i].index])
				}
			}
		}
		return scores, nil
	}, err
}

// drawReferences returns, by draw and source, a reference and, if there is
// another event, a stand-in for when the reference itself is tested.
// It also returns all that were drawn.
func (t *trial) drawReferences() (draws [][][]*event, all []*event) {
	pools := make([][]*event, len(t.sources))
	for _, g := range t.groups {
		source, _ := slices.BinarySearch(t.sources, g.Source)
		pools[source] = append(pools[source], g.events...)
	}
	for source := range pools {
		pools[source] = distinct(pools[source])
	}
	random := rand.New(rand.NewPCG(1, 1)) //nolint:gosec // the draws must repeat
	for range correlationDraws {
		draw := make([][]*event, len(pools))
		for source, pool := range pools {
			for _, i := range random.Perm(len(pool))[:min(2, len(pool))] {
				draw[source] = append(draw[source], pool[i])
			}
			all = append(all, draw[source]...)
		}
		draws = append(draws, draw)
	}
	return draws, distinct(all)
}

func distinct(events []*event) []*event {
	slices.SortFunc(events, func(a, b *event) int { return a.index - b.index })
	return slices.Compact(events)
}
