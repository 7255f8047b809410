package bank_test

import (
	"bytes"
	"encoding/csv"
	"math"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/matchfield/matchfield/compute/bank"
	"github.com/matchfield/matchfield/compute/evaluate"
	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/dataset"
	"github.com/matchfield/matchfield/internal/testdata"
)

// rutford returns the icequake recordings, a bank learnt from their first 15
// minutes, and the later events of its families. The labels are model-labelled.
func rutford(t *testing.T) (traces []wave.Trace, b *bank.Bank, later []evaluate.Arrival) {
	data := must(dataset.Rutford(testdata.Path(t, "rutford")))
	plan, traces := must(spectral.NewPlan(data.Recipe, data.Sensors)), data.Traces
	families := map[string][]field.Member{}
	for _, p := range data.Arrivals {
		if p.Onset.Before(data.Middle) {
			families[p.Source] = append(families[p.Source], field.Member{Observation: plan.Estimate(must(plan.Cut(traces, p.Onset))), Weight: 1})
		} else if families[p.Source] != nil {
			later = append(later, p)
		}
	}
	b = bank.New(plan)
	for name, members := range families {
		b = must(b.With(bank.Entry{Name: name, Source: name, Template: must(must(field.NewEnsemble(members, 0)).Template(1))}))
	}
	if len(later) != 215 {
		t.Fatalf("%d later events, want 215", len(later))
	}
	return traces, b, later
}

func TestRutford(t *testing.T) {
	if testing.Short() {
		t.Skip("reads half an hour of recordings")
	}
	traces, b, later := rutford(t)
	classify := func(onset time.Time) bank.Match {
		return b.Rank(must(b.Scores(t.Context(), b.Observe(must(b.Plan().Cut(traces, onset))))), 1)[0]
	}

	t.Run("scores are NumPy's", func(t *testing.T) {
		expected := must(csv.NewReader(bytes.NewReader(testdata.Read(t, "rutford", "expected_scores.csv"))).ReadAll())[1:]
		worst := 0.0
		for i, p := range later {
			got, want := classify(p.Onset), must(strconv.ParseFloat(expected[i][2], 64))
			if worst = max(worst, math.Abs(got.Score-want)); got.Source != p.Source || !(worst <= tolerance) {
				t.Fatalf("%v is %s at %g, want %s at %g", p.Onset, got.Source, got.Score, p.Source, want)
			}
		}
		t.Logf("the largest difference is %.1e", worst)
	})

	t.Run("search recovers a pick that is wrong by over a window", func(t *testing.T) {
		right := 0
		var errors []time.Duration
		for i, p := range later {
			guess := p.Onset.Add(time.Duration(i%2*2-1) * 80 * time.Millisecond)
			found := must(b.Search(t.Context(), traces, wave.Span{From: guess.Add(-120 * time.Millisecond), To: guess.Add(120 * time.Millisecond)}))
			if errors = append(errors, found.Sub(p.Onset).Abs()); classify(found).Source == p.Source {
				right++
			}
		}
		slices.Sort(errors)
		median := errors[len(errors)/2]
		t.Logf("%d of %d right; the onset's error has median %v and 90th percentile %v", right, len(later), median, errors[len(errors)*9/10])
		if right < len(later)*95/100 || median > 8*time.Millisecond {
			t.Error("want 95% right, and a median within an eighth of the window")
		}
	})
}
