package main

import (
	"context"
	"fmt"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/stat"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/internal/simulate"
)

func init() {
	experiment("wavefield", "The simulated Kola wavefields beside the paper's figures", wavefield)
}

// mine is a simulated source with its template, its theoretical plane wave, and blasts that the template has not seen.
type mine struct {
	simulate.Source
	template, wave *field.Template
	unseen         []*field.Observation
}

func wavefield(ctx context.Context) error {
	scene := simulate.Kola(*seed)
	plan, err := spectral.NewPlan(scene.Recipe, scene.Sensors)
	if err != nil {
		return err
	}
	districts := map[string][]*mine{}
	for _, source := range scene.Sources {
		m, err := newMine(scene, plan, source)
		if err != nil {
			return err
		}
		districts[source.District] = append(districts[source.District], m)
	}
	rows := [][]string{{"mean over mines", "Olenegorsk group", "Khibiny group", "Harris and Kværna 2010"}}
	for _, f := range figures(plan, districts) {
		row := []string{f.name}
		for _, district := range []string{"olenegorsk", "khibiny"} {
			var values []float64
			for _, m := range districts[district] {
				values = append(values, f.measure(m)...)
			}
			row = append(row, fmt.Sprintf("%.2f", stat.Mean(values, nil)))
		}
		rows = append(rows, append(row, f.paper))
	}
	printTable(fmt.Sprintf("SIMULATED Kola wavefields, seed %d", *seed), rows)
	return ctx.Err()
}

func newMine(scene *simulate.Scene, plan *spectral.Plan, source simulate.Source) (*mine, error) {
	const unseen = 20
	m := &mine{Source: source}
	m.wave = &field.Template{SensorIDs: plan.SensorIDs(), Vectors: field.PlaneWave(plan.Offsets(), plan.Frequencies(), source.Theoretical)}
	var members []field.Member
	for n := range source.Blasts + unseen {
		blast := scene.Blast(source, n)
		o, _, err := plan.Observe(scene.Record(blast), blast.Pick)
		if err != nil {
			return nil, err
		}
		if n < source.Blasts {
			members = append(members, field.Member{Observation: o, Weight: 1})
		} else {
			m.unseen = append(m.unseen, o)
		}
	}
	ensemble, err := field.NewEnsemble(members, scene.Recipe.MinSNR)
	if err != nil {
		return nil, err
	}
	m.template, err = ensemble.Template(1)
	return m, err
}

type figure struct {
	name, paper string
	measure     func(*mine) []float64
}

func figures(plan *spectral.Plan, districts map[string][]*mine) []figure {
	capture := func(m *mine, t *field.Template) (scores []float64) {
		for _, o := range m.unseen {
			scores = append(scores, t.Score(o, plan.Recipe()).Total)
		}
		return scores
	}
	band := func(hz float64) int { return slices.Index(plan.Frequencies(), hz) }
	concentration := func(hz float64) func(*mine) []float64 {
		return func(m *mine) []float64 { return []float64{m.template.Eigenvalues[band(hz)*len(m.template.SensorIDs)]} }
	}
	likeness := func(hz float64) func(*mine) []float64 {
		return func(m *mine) []float64 {
			return []float64{cmplx.Abs(cmplxs.Dot(m.template.Vectors.At(band(hz), 0), m.wave.Vectors.At(band(hz), 0)))}
		}
	}
	return []figure{
		{"energy in the theoretical plane wave", "0.2 to 0.3 (Olenegorsk mine)", func(m *mine) []float64 { return capture(m, m.wave) }},
		{"energy in the mine's own template", "over 0.5 (Olenegorsk mine)", func(m *mine) []float64 { return capture(m, m.template) }},
		{"energy in a neighbour's template", "under 0.4 (Olenegorsk mine)", func(m *mine) (scores []float64) {
			for _, other := range districts[m.District] {
				if other != m {
					scores = append(scores, capture(m, other.template)...)
				}
			}
			return scores
		}},
		{"first eigenvalue at 5 Hz", "dominant", concentration(5)},
		{"first eigenvalue at 6.9 Hz", "dominant", concentration(6.875)},
		{"first eigenvalue at 12.5 Hz", "at least 0.6; at least 0.4", concentration(12.5)},
		{"product with the plane wave at 5 Hz", "high", likeness(5)},
		{"product with the plane wave at 10 Hz", "low", likeness(10)},
	}
}
