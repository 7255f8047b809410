package evaluate_test

import (
	"testing"
	"time"

	"github.com/matchfield/matchfield/compute/evaluate"
	"github.com/matchfield/matchfield/internal/dataset"
	"github.com/matchfield/matchfield/internal/testdata"
)

func TestRutford(t *testing.T) {
	if testing.Short() {
		t.Skip("reads half an hour of real data")
	}
	r, err := dataset.Rutford(testdata.Path(t, "rutford"))
	if err != nil {
		t.Fatal(err)
	}
	later := evaluate.Options{Classifiers: matchedFieldOnly.Classifiers, SplitAt: r.Middle}

	t.Run("leave one out", func(t *testing.T) {
		if got := run(t, r.Dataset, r.Recipe, matchedFieldOnly).Classifiers[evaluate.MatchedField]; got.Total != 396 || got.Correct < 392 {
			t.Errorf("%v of %d right", got.Correct, got.Total)
		}
	})
	t.Run("time split", func(t *testing.T) {
		report := run(t, r.Dataset, r.Recipe, later)
		if got := report.Classifiers[evaluate.MatchedField]; got.Total != 215 || got.Correct != 215 || len(report.Untested) != 11 {
			t.Errorf("%v of %d right, %d untested", got.Correct, got.Total, len(report.Untested))
		}
	})
	t.Run("verdict", func(t *testing.T) {
		for name, data := range map[string]evaluate.Dataset{
			"listed onsets": r.Dataset, "onsets off by up to 5 ms": dataset.Mistimed(r.Dataset, r.Middle, 5*time.Millisecond),
		} {
			report := openSet(t, data, r.Recipe, later)
			if got := report.Known; got.Total != 215 || 10*got.Right < 9*got.Total {
				t.Errorf("%s: want 90%% of known events right, got %+v", name, got)
			}
			if got := report.Strangers; got.Total != 226 || 10*got.Wrong > got.Total {
				t.Errorf("%s: want 90%% of strangers refused, got %+v", name, got)
			}
		}
	})
	t.Run("noise", func(t *testing.T) {
		var got evaluate.Tally
		for _, d := range openSet(t, dataset.WithNoise(r.Dataset, r.Quiet()), r.Recipe, later).Decisions {
			if d.Source == "quiet noise" {
				got.Add(d)
			}
		}
		if got.Total < 3000 || 100*got.Wrong >= got.Total {
			t.Errorf("got %+v", got)
		}
	})
}
