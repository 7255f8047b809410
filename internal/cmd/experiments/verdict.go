package main

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/matchfield/matchfield/compute/evaluate"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/dataset"
	"github.com/matchfield/matchfield/internal/simulate"
)

func init() {
	experiment("verdict", "The verdict on known events, strangers and noise, on both data sets", verdicts)
}

// openSet is a data set with what it takes to strain the verdict on it.
type openSet struct {
	title  string
	data   evaluate.Dataset
	recipe recipe.Recipe
	split  time.Time

	mistiming time.Duration
	sensors   []int // numbers of live ones to try

	noiseOnsets []time.Time
	noise       func(onset time.Time) []wave.Trace
}

func verdicts(ctx context.Context) error {
	r, err := loadRutford()
	if err != nil {
		return err
	}
	err = openSet{
		title: "Rutford (real data, model-labelled families); templates and limits from before 01:15",
		data:  r.Dataset, recipe: r.Recipe, split: r.Middle, mistiming: 5 * time.Millisecond, sensors: []int{7, 4},
		noiseOnsets: r.QuietOnsets(r.Middle), noise: func(time.Time) []wave.Trace { return r.Traces },
	}.print(ctx)
	if err != nil {
		return err
	}
	return kolaOpenSet(*seed).print(ctx)
}

func kolaOpenSet(seed uint64) openSet {
	scene := simulate.Kola(seed)
	s := openSet{
		title: fmt.Sprintf("SIMULATED Kola, seed %d; templates and limits from the first half of the year", seed),
		data:  dataset.Simulated(scene), recipe: scene.Recipe, split: time.Date(2020, 7, 2, 0, 0, 0, 0, time.UTC),
		mistiming: 500 * time.Millisecond, sensors: []int{12, 6}, noise: scene.Quiet,
	}
	for i := range 500 {
		s.noiseOnsets = append(s.noiseOnsets, s.split.Add(time.Duration(i)*time.Minute))
	}
	return s
}

// condition is one row of the table.
type condition struct {
	name   string
	change func(*setting)
}

type setting struct {
	data    evaluate.Dataset
	recipe  recipe.Recipe
	options evaluate.Options
}

func (s openSet) conditions() []condition {
	all := []condition{
		{"as it is", func(*setting) {}},
		{fmt.Sprint("onsets off by up to ", s.mistiming), func(t *setting) { t.data = dataset.Mistimed(t.data, s.split, s.mistiming) }},
		{"likelihood", func(t *setting) { t.recipe.Statistic = recipe.Likelihood }},
		{"rank 2", func(t *setting) { t.options.Rank = 2 }},
	}
	for _, n := range s.sensors {
		all = append(all, condition{fmt.Sprint(n, " live sensors"), func(t *setting) { t.data = dataset.Thinned(t.data, s.split, n) }})
	}
	for _, n := range []int{1, 2} {
		all = append(all, condition{fmt.Sprint("templates of ", n), func(t *setting) { t.data = dataset.Sparse(t.data, n) }})
	}
	for _, rate := range []float64{0.01, 0.2} {
		all = append(all, condition{fmt.Sprint("miss_rate ", rate), func(t *setting) { t.recipe.MissRate = rate }})
	}
	return all
}

func (s openSet) print(ctx context.Context) error {
	rows := [][]string{{"condition", "known: right", "wrong", "ambiguous", "unknown", "strangers refused", "noise attributed"}}
	noisy := dataset.Noisy(s.data, s.split, s.noiseOnsets, s.noise)
	for _, c := range s.conditions() {
		events, err := s.run(ctx, s.data, c)
		if err != nil {
			return err
		}
		windows, err := s.run(ctx, noisy, c)
		if err != nil {
			return err
		}
		var noise evaluate.Tally
		for _, d := range slices.DeleteFunc(windows.Decisions, func(d evaluate.Decision) bool { return d.Source != dataset.Noise }) {
			noise.Add(d)
		}
		rows = append(rows, append(tallies(c.name, events), share(noise.Wrong, noise.Total)))
	}
	folded, err := evaluate.OpenSet(ctx, s.data, s.recipe, evaluate.Options{})
	if err != nil {
		return err
	}
	printTable(s.title, append(rows, tallies("all events, in ten folds", folded)))
	return nil
}

func (s openSet) run(ctx context.Context, data evaluate.Dataset, c condition) (*evaluate.OpenSetReport, error) {
	t := setting{data, s.recipe, evaluate.Options{SplitAt: s.split}}
	c.change(&t)
	return evaluate.OpenSet(ctx, t.data, t.recipe, t.options)
}

func tallies(name string, r *evaluate.OpenSetReport) []string {
	known, strangers := r.Known, r.Strangers
	return []string{
		name, share(known.Right, known.Total), fmt.Sprint(known.Wrong), fmt.Sprint(known.Ambiguous), fmt.Sprint(known.Unknown),
		share(strangers.Total-strangers.Wrong, strangers.Total),
	}
}
