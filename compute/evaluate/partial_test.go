package evaluate_test

import (
	"context"
	"testing"

	"github.com/matchfield/matchfield/compute/evaluate"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/dataset"
	"github.com/matchfield/matchfield/internal/testdata"
)

func TestPartialOnRutford(t *testing.T) {
	if testing.Short() {
		t.Skip("reads half an hour of real data")
	}
	r, err := dataset.Rutford(testdata.Path(t, "rutford"))
	if err != nil {
		t.Fatal(err)
	}
	for _, family := range []string{"f02", "f08"} {
		data := r.Dataset
		data.Load = func(_ context.Context, i int) ([]wave.Trace, error) {
			if a := r.Arrivals[i]; a.Source == family && a.Onset.Before(r.Middle) {
				return r.Traces[:3], nil
			}
			return r.Traces, nil
		}
		report, err := evaluate.OpenSet(t.Context(), data, r.Recipe, evaluate.Options{SplitAt: r.Middle})
		if err != nil {
			t.Fatal(err)
		}
		first, own := 0, evaluate.Tally{}
		for _, d := range report.Decisions {
			if !d.Stranger && d.Best == d.Source {
				first++
			}
			if !d.Stranger && d.Source == family {
				own.Add(d)
			}
		}
		t.Logf("%s: the right source is first for %d; all %+v; its own %+v; strangers %+v", family, first, report.Known, own, report.Strangers)
		if first < 212 || report.Known.Wrong > 1 || 4*own.Right < 3*own.Total {
			t.Errorf("%s: want at least 212 first, at most one wrong, and three quarters of its own attributed", family)
		}
	}
}
