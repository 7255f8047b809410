package main

import (
	"context"
	"fmt"
	"time"

	"github.com/matchfield/matchfield/compute/evaluate"
	"github.com/matchfield/matchfield/compute/recipe"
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
	noises    []dataset.Noise
}

func verdicts(ctx context.Context) error {
	r, err := loadRutford()
	if err != nil {
		return err
	}
	err = openSet{
		title: "Rutford (real data, model-labelled families); templates and limits from before 01:15",
		data:  r.Dataset, recipe: r.Recipe, split: r.Middle, mistiming: 5 * time.Millisecond, sensors: []int{7, 4},
		noises: []dataset.Noise{r.Quiet(), r.Scrambled()},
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
		mistiming: 500 * time.Millisecond, sensors: []int{12, 6},
	}
	s.noises = []dataset.Noise{dataset.White(scene, s.split, 200), dataset.PlaneWaves(scene, s.split, 200)}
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
	rows := [][]string{{"condition", "known: right", "wrong", "ambiguous", "unknown", "strangers refused"}}
	noisy := s.data
	for _, noise := range s.noises {
		noisy = dataset.WithNoise(noisy, noise)
		rows[0] = append(rows[0], noise.Name+" attributed")
	}
	for _, c := range s.conditions() {
		t := setting{noisy, s.recipe, evaluate.Options{SplitAt: s.split}}
		c.change(&t)
		report, err := evaluate.OpenSet(ctx, t.data, t.recipe, t.options)
		if err != nil {
			return err
		}
		rows = append(rows, tallies(c.name, report, s.noises))
	}
	folded, err := evaluate.OpenSet(ctx, s.data, s.recipe, evaluate.Options{})
	if err != nil {
		return err
	}
	printTable(s.title, append(rows, tallies("all events, in ten folds", folded, nil)))
	return nil
}

// tallies returns a row, counting noise windows apart from the other strangers.
func tallies(name string, r *evaluate.OpenSetReport, noises []dataset.Noise) []string {
	known, strangers := r.Known, r.Strangers
	var cells []string
	for _, noise := range noises {
		var windows evaluate.Tally
		for _, d := range r.Decisions {
			if d.Source == noise.Name {
				windows.Add(d)
			}
		}
		strangers.Total, strangers.Wrong = strangers.Total-windows.Total, strangers.Wrong-windows.Wrong
		cells = append(cells, share(windows.Wrong, windows.Total))
	}
	return append([]string{
		name, share(known.Right, known.Total), fmt.Sprint(known.Wrong), fmt.Sprint(known.Ambiguous), fmt.Sprint(known.Unknown),
		share(strangers.Total-strangers.Wrong, strangers.Total),
	}, cells...)
}
