package evaluate_test

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/matchfield/matchfield/compute/evaluate"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/wave"
)

func tune(t *testing.T, data evaluate.Dataset, candidates []evaluate.Candidate, o evaluate.Options) *evaluate.Tuning {
	t.Helper()
	tuning, err := evaluate.Tune(t.Context(), data, candidates, o)
	if err != nil {
		t.Fatal(err)
	}
	return tuning
}

// Neighbouring mines differ only where waves scatter, at high frequencies.
func TestTuneFindsTheBandThatTellsMinesApart(t *testing.T) {
	data, high := mines(4, 9)
	low, broken := high, high
	low.MinHz, low.MaxHz, broken.Tapers = 1, 2, -1
	got := tune(t, data, []evaluate.Candidate{
		{Name: "low", Recipe: low}, {Name: "broken", Recipe: broken}, {Name: "high", Recipe: high}, {Name: "tied", Recipe: high},
	}, evaluate.Options{})
	if got.Recommended.Name != "high" || got.Accuracy.Total != 12 || got.Accuracy.Correct < 11 || got.Baseline.Correct > 8 {
		t.Errorf("%s is recommended, with %+v against %+v", got.Recommended.Name, got.Accuracy, got.Baseline)
	}
	if c := got.Candidates; c[0].Total != 24 || !strings.Contains(c[1].Skipped, "tapers") {
		t.Errorf("candidates: %+v", c)
	}
}

func TestHeldBackEventsTakeNoPartInTheChoice(t *testing.T) {
	data, r := mines(4, 8)
	candidates, o := evaluate.Candidates(r)[:5], evaluate.Options{SplitAt: midyear}
	honest := tune(t, data, candidates, o)

	// Give every held-back arrival the label of the one before it.
	spoilt := data
	spoilt.Arrivals = slices.Clone(data.Arrivals)
	for i, a := range data.Arrivals {
		if !a.Onset.Before(midyear) {
			spoilt.Arrivals[i].Source = data.Arrivals[i-1].Source
		}
	}
	got := tune(t, spoilt, candidates, o)
	if !reflect.DeepEqual(got.Candidates, honest.Candidates) || got.Accuracy.Correct > honest.Accuracy.Correct/2 {
		t.Errorf("with true labels: %+v\nwith spoilt ones: %+v", honest, got)
	}
}

func TestSharedSnapshotsChangeNothing(t *testing.T) {
	data, r := mines(4, 6)
	r.MinHz, r.MaxHz = 2, 4 // hard enough for the candidates to differ
	candidates := evaluate.Candidates(r)[:6]
	together := tune(t, data, candidates, evaluate.Options{}).Candidates
	for i := range candidates {
		if alone := tune(t, data, candidates[i:i+1], evaluate.Options{}).Candidates[0]; alone.Score != together[i].Score {
			t.Errorf("%s: %+v alone, %+v among the others", alone.Name, alone.Score, together[i].Score)
		}
	}
}

func TestTuneNeedsEnoughArrivals(t *testing.T) {
	data, r := mines(2, 2)
	data.Load = func(context.Context, int) ([]wave.Trace, error) { return nil, errors.New("loaded in vain") }
	_, err := evaluate.Tune(t.Context(), data, evaluate.Candidates(r), evaluate.Options{})
	if _, ok := errors.AsType[*evaluate.InputError](err); !ok || !strings.Contains(err.Error(), "three or more") {
		t.Errorf("got %v", err)
	}
}

func TestCandidatesAreValidAndDistinct(t *testing.T) {
	base := recipe.Default()
	base.BandWeights = slices.Repeat([]float64{1}, base.Bands())
	candidates := evaluate.Candidates(base)
	if len(candidates) != 11 || !reflect.DeepEqual(candidates[0].Recipe, base) {
		t.Fatalf("got %+v", candidates)
	}
	for i, c := range candidates {
		if err := c.Recipe.Validate(); err != nil {
			t.Errorf("%s: %v", c.Name, err)
		}
		for _, other := range candidates[:i] {
			if c.Rank == other.Rank && reflect.DeepEqual(c.Recipe, other.Recipe) {
				t.Errorf("%s repeats %s", c.Name, other.Name)
			}
		}
	}
}
