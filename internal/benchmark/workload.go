package main

import (
	"fmt"
	"time"

	"github.com/matchfield/matchfield/compute/bank"
	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/fk"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/simulate"
)

const (
	scanLength = time.Hour
	scanHop    = 500 * time.Millisecond
	scanLag    = 9 // hops from P- to P+, as in the baseline
)

var grid = fk.Grid{MaxSKm: 0.3, StepSKm: 0.003}

// workload is a simulated blast on 17 sensors at 40 Hz, with a recipe of 4 s, 33 bands and 3 tapers.
type workload struct {
	scene  *simulate.Scene
	recipe recipe.Recipe
	traces []wave.Trace
	onset  time.Time
}

func newWorkload() *workload {
	w := &workload{scene: simulate.Kola(1), recipe: recipe.Default()}
	w.recipe.WindowS, w.recipe.MinHz, w.recipe.MaxHz, w.recipe.StepHz = 4, 2.5, 12.5, 0.3125
	source := w.scene.Sources[0]
	unseen := w.scene.Blast(source, source.Blasts)
	w.traces, w.onset = w.scene.Record(unseen), unseen.Pick
	return w
}

// entries returns the plan of r and so many templates, each under a source of
// its own. They repeat the scene's mines, but a bank holds every one separately.
func (w *workload) entries(r recipe.Recipe, count, rank int) (*spectral.Plan, []bank.Entry, error) {
	plan, err := spectral.NewPlan(r, w.scene.Sensors)
	if err != nil {
		return nil, nil, err
	}
	entries := make([]bank.Entry, count)
	for i := range entries {
		entries[i].Name, entries[i].Source = fmt.Sprint("template-", i), fmt.Sprint("source-", i)
		if mines := len(w.scene.Sources); i >= mines {
			entries[i].Template = entries[i%mines].Template
		} else if entries[i].Template, err = w.learn(plan, w.scene.Sources[i], rank); err != nil {
			return nil, nil, err
		}
	}
	return plan, entries, nil
}

func (w *workload) learn(plan *spectral.Plan, source simulate.Source, rank int) (*field.Template, error) {
	members := make([]field.Member, 5)
	for n := range members {
		blast := w.scene.Blast(source, n)
		o, _, err := plan.Observe(w.scene.Record(blast), blast.Pick)
		if err != nil {
			return nil, err
		}
		members[n] = field.Member{Observation: o, Weight: 1}
	}
	ensemble, err := field.NewEnsemble(members, 0)
	if err != nil {
		return nil, err
	}
	return ensemble.Template(rank)
}

func (w *workload) bank(r recipe.Recipe, count, rank int) (*bank.Bank, error) {
	plan, entries, err := w.entries(r, count, rank)
	if err != nil {
		return nil, err
	}
	return bank.New(plan).With(entries...)
}

// observe cuts, checks and estimates the workload's window from traces.
func (w *workload) observe(b *bank.Bank, traces []wave.Trace) (*field.Observation, error) {
	window, err := b.Plan().Cut(traces, w.onset)
	if err != nil {
		return nil, err
	}
	return b.Observe(window), nil
}
