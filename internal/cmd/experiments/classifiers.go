package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/matchfield/matchfield/compute/evaluate"
	"github.com/matchfield/matchfield/internal/dataset"
	"github.com/matchfield/matchfield/internal/simulate"
)

func init() {
	experiment("kola", "Four classifiers on the simulated Kola blasts, beside the paper's result", func(ctx context.Context) error {
		return kola(ctx, simulate.Kola(*seed))
	})
	experiment("rutford", "The classifiers on the Rutford icequakes", rutford)
}

// paper is what Harris and Kværna (2010) report of the real blasts.
var paper = map[evaluate.Classifier]string{
	evaluate.MatchedField:        "539/549 (98.2%)",
	evaluate.PlaneWave:           "most events go to one mine",
	evaluate.CalibratedPlaneWave: "tells the districts apart, but few mines",
	evaluate.Correlation:         "between plane waves and matched field",
}

func kola(ctx context.Context, scene *simulate.Scene) error {
	report, err := evaluate.Run(ctx, dataset.Simulated(scene), scene.Recipe, evaluate.Options{})
	if err != nil {
		return err
	}
	district := map[string]string{}
	for _, s := range scene.Sources {
		district[s.Name] = s.District
	}
	rows := [][]string{{"classifier", "right mine (SIMULATED)", "right district (SIMULATED)", "Harris and Kværna 2010 (real blasts)"}}
	for _, c := range evaluate.Classifiers() {
		result, near := report.Classifiers[c], 0.0
		for _, p := range result.Predictions {
			if district[p.Predicted] == district[p.Source] {
				near += p.Share
			}
		}
		rows = append(rows, []string{string(c), share(result.Correct, result.Total), share(near, result.Total), paper[c]})
	}
	printTable(fmt.Sprintf("SIMULATED Kola blasts, seed %d, leave-one-out. These are not the paper's recordings.", scene.Seed), rows)

	rows = [][]string{{"mine", "blasts"}}
	for _, c := range evaluate.Classifiers() {
		rows[0] = append(rows[0], string(c))
	}
	for _, s := range scene.Sources {
		row := []string{s.Name, fmt.Sprint(s.Blasts)}
		for _, c := range evaluate.Classifiers() {
			row = append(row, fmt.Sprintf("%.4g", report.Classifiers[c].Confusion[s.Name][s.Name]))
		}
		rows = append(rows, row)
	}
	printTable("SIMULATED blasts attributed rightly, by mine", rows)
	return nil
}

func rutford(ctx context.Context) error {
	r, err := loadRutford()
	if err != nil {
		return err
	}
	all, err := evaluate.Run(ctx, r.Dataset, r.Recipe, evaluate.Options{})
	if err != nil {
		return err
	}
	later, err := evaluate.Run(ctx, r.Dataset, r.Recipe, evaluate.Options{SplitAt: r.Middle})
	if err != nil {
		return err
	}
	rows := [][]string{{"classifier", "leave-one-out", "trained before 01:15, tested after"}}
	for _, c := range slices.DeleteFunc(evaluate.Classifiers(), func(c evaluate.Classifier) bool { return all.Skipped[c] != "" }) {
		a, b := all.Classifiers[c], later.Classifiers[c]
		rows = append(rows, []string{string(c), share(a.Correct, a.Total), share(b.Correct, b.Total)})
	}
	printTable("Rutford icequakes (real data, model-labelled families)", rows)
	for c, reason := range all.Skipped {
		fmt.Printf("%s is skipped: %s\n", c, reason)
	}
	return nil
}
