package spectral_test

import (
	"bytes"
	"encoding/csv"
	"maps"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/dataset"
	"github.com/matchfield/matchfield/internal/testdata"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// rutford is half an hour of icequakes, with the model-labelled families of its first half learnt.
type rutford struct {
	plan      *spectral.Plan
	traces    []wave.Trace
	templates map[string]*field.Template
	later     [][]string // onset, family, band_mean and energy, as NumPy found them
}

func readRutford(t *testing.T) rutford {
	t.Helper()
	recording := must(dataset.Rutford(testdata.Path(t, "rutford")))
	data := rutford{
		plan: newPlan(t, recording.Recipe, recording.Sensors), traces: recording.Traces, templates: map[string]*field.Template{},
		later: must(csv.NewReader(bytes.NewReader(testdata.Read(t, "rutford", "expected_scores.csv"))).ReadAll())[1:],
	}
	families := map[string][]*field.Observation{}
	for _, a := range recording.Arrivals {
		if a.Onset.Before(recording.Middle) {
			families[a.Source] = append(families[a.Source], observe(t, data.plan, data.traces, a.Onset))
		}
	}
	for family, observations := range families {
		data.templates[family] = learn(t, 1, observations...)
	}
	return data
}

func (r rutford) best(o *field.Observation) (family string, score float64) {
	for name, template := range r.templates {
		if s := template.Score(o, r.plan.Recipe()).Total; s > score {
			family, score = name, s
		}
	}
	return family, score
}

func TestRutford(t *testing.T) {
	if testing.Short() {
		t.Skip("reads half an hour of data")
	}
	t.Parallel()
	data := readRutford(t)
	t.Run("scores", func(t *testing.T) {
		if len(data.later) != 215 {
			t.Fatalf("%d events, want 215", len(data.later))
		}
		for _, row := range data.later {
			o := observe(t, data.plan, data.traces, must(time.Parse(time.RFC3339, row[0])))
			family, score := data.best(o)
			if family != row[1] {
				t.Errorf("%s: %s, want %s", row[0], family, row[1])
			}
			near(t, row[0]+" band_mean", score, must(strconv.ParseFloat(row[2], 64)), 1e-6)
			energy := data.templates[family].Score(o, recipe.Recipe{Statistic: recipe.Energy}).Total
			near(t, row[0]+" energy", energy, must(strconv.ParseFloat(row[3], 64)), 1e-6)
		}
	})
	t.Run("no window has a defect", func(t *testing.T) {
		windows, flagged := 0, 0
		span := wave.Extent(data.traces)
		for at := span.From.Add(time.Second); at.Before(span.To.Add(-time.Second)); at = at.Add(64 * time.Millisecond) {
			warnings := must(data.plan.Cut(data.traces, at)).Warnings
			if windows, flagged = windows+1, flagged+len(warnings); len(warnings) > 0 && flagged < 5 {
				t.Errorf("%v: %v", at, warnings)
			}
		}
		t.Logf("%d warnings in %d windows of %d sensors", flagged, windows, len(data.traces))
	})
	t.Run("sensor checks", func(t *testing.T) {
		var trials []trial
		for _, row := range data.later {
			at := must(time.Parse(time.RFC3339, row[0]))
			trials = append(trials, trial{wave.Cut(data.traces, wave.Span{From: at.Add(-time.Second / 8), To: at.Add(time.Second / 8)}), at})
		}
		testSensorChecks(t, data.plan, slices.Collect(maps.Values(data.templates)), trials, 4*time.Millisecond, 0.85)
	})
}
