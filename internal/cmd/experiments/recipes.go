package main

import (
	"context"
	"fmt"

	"github.com/matchfield/matchfield/compute/evaluate"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/internal/dataset"
	"github.com/matchfield/matchfield/internal/simulate"
)

func init() {
	experiment("statistics", "The three statistics on both data sets", onBoth(statistics))
	experiment("tune", "Recipe tuning on both data sets", onBoth(tune))
	experiment("subpopulations", "A simulated mine with two pits, and one with two mechanisms", subpopulations)
}

func onBoth(run func(ctx context.Context, title string, data evaluate.Dataset, r recipe.Recipe) error) func(context.Context) error {
	return func(ctx context.Context) error {
		scene := simulate.Kola(*seed)
		if err := run(ctx, fmt.Sprintf("SIMULATED Kola, seed %d", *seed), dataset.Simulated(scene), scene.Recipe); err != nil {
			return err
		}
		r, err := loadRutford()
		if err != nil {
			return err
		}
		return run(ctx, "Rutford", r.Dataset, r.Recipe)
	}
}

// matchedField returns the leave-one-out score of matched field processing.
func matchedField(ctx context.Context, data evaluate.Dataset, r recipe.Recipe) (string, error) {
	report, err := evaluate.Run(ctx, data, r, evaluate.Options{Classifiers: []evaluate.Classifier{evaluate.MatchedField}})
	if err != nil {
		return "", err
	}
	result := report.Classifiers[evaluate.MatchedField]
	return share(result.Correct, result.Total), nil
}

func statistics(ctx context.Context, title string, data evaluate.Dataset, r recipe.Recipe) error {
	rows := [][]string{{"statistic", "right"}}
	for _, r.Statistic = range []recipe.Statistic{recipe.BandMean, recipe.Energy, recipe.Likelihood} {
		right, err := matchedField(ctx, data, r)
		if err != nil {
			return err
		}
		rows = append(rows, []string{string(r.Statistic), right})
	}
	printTable(title+", leave-one-out", rows)
	return nil
}

func tune(ctx context.Context, title string, data evaluate.Dataset, r recipe.Recipe) error {
	t, err := evaluate.Tune(ctx, data, evaluate.Candidates(r), evaluate.Options{})
	if err != nil {
		return err
	}
	rows := [][]string{{"candidate", "right in the choice"}}
	for _, a := range t.Candidates {
		rows = append(rows, []string{a.Name, share(a.Correct, a.Total) + " " + a.Skipped})
	}
	printTable(fmt.Sprintf("%s: %s is recommended. On held-back events it gets %s, and the base recipe %s.",
		title, t.Recommended.Name, share(t.Accuracy.Correct, t.Accuracy.Total), share(t.Baseline.Correct, t.Baseline.Total)), rows)
	return nil
}

func subpopulations(ctx context.Context) error {
	pits, mechanisms := dataset.TwoPits(*seed, 60), dataset.TwoMechanisms(*seed, 60)
	rows := [][]string{{"mine", "one template of rank 1", "remedy", "with it"}}
	for _, c := range []struct {
		name, remedy string
		dataset.Remedy
	}{{"two pits", "a template a pit", pits}, {"two mechanisms", "rank 2", mechanisms}} {
		before, err := matchedField(ctx, c.Before, c.Recipe)
		if err != nil {
			return err
		}
		after, err := matchedField(ctx, c.After, c.Recipe)
		if err != nil {
			return err
		}
		rows = append(rows, []string{c.name, before, c.remedy, after})
	}
	printTable(fmt.Sprintf("SIMULATED mine and a neighbour, seed %d, leave-one-out", *seed), rows)
	return nil
}
