package evaluate_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/matchfield/matchfield/compute/evaluate"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/dataset"
	"github.com/matchfield/matchfield/internal/simulate"
)

var (
	matchedFieldOnly = evaluate.Options{Classifiers: []evaluate.Classifier{evaluate.MatchedField}}
	midyear          = time.Date(2020, 7, 2, 0, 0, 0, 0, time.UTC)
)

// mines returns a few blasts from each of the first few Kola mines, and a quick recipe.
func mines(count, blasts int) (evaluate.Dataset, recipe.Recipe) {
	scene := simulate.Kola(1)
	scene.Sources, scene.BeforeS, scene.AfterS = scene.Sources[:count], 3, 6
	for i := range scene.Sources {
		scene.Sources[i].Blasts = blasts
	}
	r := recipe.Default()
	r.LeadS, r.MinHz, r.MaxHz, r.StepHz = 0.5, 4, 12, 1
	return dataset.Simulated(scene), r
}

func run(t testing.TB, data evaluate.Dataset, r recipe.Recipe, o evaluate.Options) *evaluate.Report {
	t.Helper()
	report, err := evaluate.Run(t.Context(), data, r, o)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func TestResultsAddUp(t *testing.T) {
	data, r := mines(4, 8)
	var fractions []float64
	report := run(t, data, r, evaluate.Options{Progress: func(f float64) { fractions = append(fractions, f) }})
	if !slices.IsSorted(fractions) || len(fractions) < 32 || fractions[len(fractions)-1] != 1 {
		t.Errorf("progress went %v", fractions)
	}
	if _, err := json.Marshal(report); err != nil || len(report.Classifiers) != 4 {
		t.Fatalf("%d classifiers, %v", len(report.Classifiers), err)
	}
	for c, result := range report.Classifiers {
		near := func(what string, got, want float64) {
			if !(math.Abs(got-want) < 1e-9) {
				t.Errorf("%s, %s: got %v, want %v", c, what, got, want)
			}
		}
		cells, columns, correct := map[[2]string]float64{}, map[string]float64{}, 0.0
		for _, p := range result.Predictions {
			cells[[2]string{p.Source, p.Predicted}] += p.Share
			columns[p.Predicted] += p.Share
		}
		for cell, count := range cells {
			near("cell", result.Confusion[cell[0]][cell[1]], count)
		}
		for _, s := range result.Sources {
			right := cells[[2]string{s.Source, s.Source}]
			correct += right
			near("recall", *s.Recall, right/8)
			if columns[s.Source] > 0 {
				near("precision", *s.Precision, right/columns[s.Source])
			}
		}
		near("correct", result.Correct, correct)
		near("accuracy", result.Accuracy, correct/32)
		near("true scores", floats.Sum(result.Histogram.True), 32)
		near("rival scores", floats.Sum(result.Histogram.Rival), 32)
	}
	if field, plane := report.Classifiers[evaluate.MatchedField], report.Classifiers[evaluate.PlaneWave]; field.Correct < 30 || plane.Correct > 16 {
		t.Errorf("matched field got %v and plane waves %v of 32", field.Correct, plane.Correct)
	}
	if !reflect.DeepEqual(report, run(t, data, r, evaluate.Options{})) {
		t.Error("a second run differs")
	}
}

// With labels that mean nothing, only an event that scored itself could be told from the rest.
func TestHeldOutEventTouchesNothingThatScoresIt(t *testing.T) {
	data, r := mines(1, 24)
	for i := range data.Arrivals {
		data.Arrivals[i].Source = fmt.Sprint("label-", i%12)
	}
	for _, r.Statistic = range []recipe.Statistic{recipe.BandMean, recipe.Likelihood} {
		report := run(t, data, r, evaluate.Options{})
		for c, result := range report.Classifiers {
			if result.Total != 24 || result.Correct > 6 {
				t.Errorf("%s, %s: %v of %d right, where chance gives 2", r.Statistic, c, result.Correct, result.Total)
			}
		}
		if reason := report.Skipped[evaluate.PlaneWave]; len(report.Classifiers) != 3 || !strings.Contains(reason, "label-0, ") {
			t.Errorf("skipped: %v", report.Skipped)
		}
	}
}

func TestArrivalsThatCannotBeUsedOrTestedAreListed(t *testing.T) {
	data, r := mines(2, 4)
	data.Arrivals[1].Onset = data.Arrivals[1].Onset.Add(time.Hour)
	data.Arrivals[6].Source = "loner"
	report := run(t, data, r, matchedFieldOnly)
	if u := report.Unusable; len(u) != 1 || u[0].Arrival != "blast-001" || u[0].Reason == "" {
		t.Errorf("unusable: %v", u)
	}
	if u := report.Untested; len(u) != 1 || u[0].Arrival != "blast-006" {
		t.Errorf("untested: %v", u)
	}
	if total := report.Classifiers[evaluate.MatchedField].Total; total != 6 {
		t.Errorf("%d were tested", total)
	}
}

func TestArrivalsWithoutWeightOrGroupAreOnlyTested(t *testing.T) {
	data, r := mines(2, 4)
	source := data.Arrivals[0].Source
	others := func(data evaluate.Dataset) []evaluate.Prediction {
		return run(t, data, r, matchedFieldOnly).Classifiers[evaluate.MatchedField].Predictions[1:]
	}
	weightless, ungrouped := data, data
	weightless.Arrivals, ungrouped.Arrivals = slices.Clone(data.Arrivals), slices.Clone(data.Arrivals)
	weightless.Arrivals[0].Weight = 0
	for i, a := range data.Arrivals {
		if i > 0 && a.Source == source {
			ungrouped.Arrivals[i].Groups = []string{"pit", "pit"}
		}
	}
	if got := others(weightless); len(got) != 7 || reflect.DeepEqual(got, others(data)) || !reflect.DeepEqual(got, others(ungrouped)) {
		t.Errorf("without weight: %v\nwithout group: %v\nwith both: %v", got, others(ungrouped), others(data))
	}
}

func TestRemediesForMixedMines(t *testing.T) {
	for name, remedy := range map[string]dataset.Remedy{
		"a template a pit": dataset.TwoPits(1, 20), "rank 2 for two mechanisms": dataset.TwoMechanisms(1, 20),
	} {
		before := run(t, remedy.Before, remedy.Recipe, matchedFieldOnly).Classifiers[evaluate.MatchedField].Correct
		after := run(t, remedy.After, remedy.Recipe, matchedFieldOnly).Classifiers[evaluate.MatchedField].Correct
		if after < before+4 || after < 38 {
			t.Errorf("%s: %v of 40 right before, %v after", name, before, after)
		}
	}
}

func TestBadInputNamesItsCause(t *testing.T) {
	type input struct {
		evaluate.Dataset
		evaluate.Options
		recipe recipe.Recipe
	}
	for want, spoil := range map[string]func(*input){
		"no arrivals":           func(in *input) { in.Arrivals = nil },
		"has no source":         func(in *input) { in.Arrivals[0].Source = "" },
		"weight NaN":            func(in *input) { in.Arrivals[0].Weight = math.NaN() },
		"rank -1":               func(in *input) { in.Ranks = map[string]int{"pit": -1} },
		`no classifier "magic"`: func(in *input) { in.Classifiers = []evaluate.Classifier{"magic"} },
		"window_s":              func(in *input) { in.recipe.WindowS = 0 },
		"no arrival is usable":  func(in *input) { in.recipe.LeadS = 30 },
		"at least two":          func(in *input) { in.Arrivals = in.Arrivals[:1] },
		"none has another":      func(in *input) { in.Arrivals = in.Arrivals[:2] },
		"over the limit":        func(in *input) { in.Arrivals = slices.Repeat(in.Arrivals, 5000); in.recipe.StepHz = 0.02 },
		"and 0 after":           func(in *input) { in.SplitAt = midyear.AddDate(1, 0, 0) },
	} {
		var in input
		in.Dataset, in.recipe = mines(2, 2)
		spoil(&in)
		_, err := evaluate.Run(t.Context(), in.Dataset, in.recipe, in.Options)
		if _, ok := errors.AsType[*evaluate.InputError](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an InputError with %q", err, want)
		}
	}
}

func TestFailuresPassThrough(t *testing.T) {
	data, r := mines(2, 4)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	stop := func(fraction float64) {
		if fraction > 0.4 {
			cancel()
		}
	}
	if _, err := evaluate.Run(ctx, data, r, evaluate.Options{Progress: stop}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: got %v", err)
	}
	lost := errors.New("connection lost")
	data.Load = func(context.Context, int) ([]wave.Trace, error) { return nil, lost }
	if _, err := evaluate.Run(t.Context(), data, r, evaluate.Options{}); !errors.Is(err, lost) {
		t.Errorf("failed load: got %v", err)
	}
}

// BenchmarkKola times leave-one-out over the 549 blasts, from waveforms in memory.
func BenchmarkKola(b *testing.B) {
	scene := simulate.Kola(1)
	data := dataset.Simulated(scene)
	var waveforms [][]wave.Trace
	for _, blast := range scene.Catalogue() {
		waveforms = append(waveforms, scene.Record(blast))
	}
	data.Load = func(_ context.Context, i int) ([]wave.Trace, error) { return waveforms[i], nil }
	for _, c := range evaluate.Classifiers() {
		b.Run(string(c), func(b *testing.B) {
			for b.Loop() {
				run(b, data, scene.Recipe, evaluate.Options{Classifiers: []evaluate.Classifier{c}})
			}
		})
	}
}
