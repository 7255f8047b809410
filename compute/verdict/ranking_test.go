package verdict_test

import (
	"math"
	"slices"
	"testing"

	"github.com/matchfield/matchfield/compute/bank"
	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/compute/verdict"
	"github.com/matchfield/matchfield/internal/simulate"
)

// known is a template of a plane wave on the first few sensors and bands.
type known struct {
	source         string
	backazimuthDeg float64
	sensors, bands int
}

func TestRankAllowsForCoverage(t *testing.T) {
	plan, err := spectral.NewPlan(recipe.Default(), slices.Concat(simulate.Ring("A", 0.2, 3, 0), simulate.Ring("B", 1.5, 4, 20), simulate.Ring("C", 2, 5, 0)))
	if err != nil {
		t.Fatal(err)
	}
	wave := func(backazimuthDeg float64, sensors int) field.Vectors {
		return field.PlaneWave(plan.Offsets()[:sensors], plan.Frequencies(), geo.NewSlowness(backazimuthDeg, 8))
	}
	// Every event comes from 100°.
	o := &field.Observation{SensorIDs: plan.SensorIDs(), Live: slices.Repeat([]bool{true}, 12), Snapshots: field.Snapshots{Bands: 19, Count: 3, Sensors: 12}}
	for k := range 19 {
		o.Snapshots.Data = append(o.Snapshots.Data, slices.Repeat(wave(100, 12).At(k, 0), 3)...)
	}
	for name, c := range map[string]struct {
		templates []known
		withheld  string
		first     string
		kind      verdict.Kind
	}{
		"few sensors":                       {[]known{{"a", 103, 12, 19}, {"b", 108, 3, 19}}, "", "a", verdict.Attributed},
		"few bands":                         {[]known{{"a", 103, 12, 19}, {"b", 104, 12, 2}}, "", "a", verdict.Attributed},
		"a partial one's own event":         {[]known{{"a", 130, 12, 19}, {"b", 100, 3, 19}}, "", "b", verdict.Attributed},
		"an old one beside a new neighbour": {[]known{{"a", 104, 12, 19}, {"b", 100, 7, 19}}, "", "b", verdict.Attributed},
		"an old one beside a partial one":   {[]known{{"a", 200, 12, 19}, {"b", 103, 7, 19}, {"c", 108, 3, 19}}, "", "b", verdict.Attributed},
		"two of one source":                 {[]known{{"a", 103, 12, 19}, {"a", 100, 7, 19}, {"b", 200, 12, 19}}, "", "a", verdict.Attributed},
		"twins":                             {[]known{{"a", 103, 12, 19}, {"b", 102.99, 12, 19}}, "", "b", verdict.Ambiguous},
		"a partial one a little ahead":      {[]known{{"a", 102, 12, 19}, {"b", 100, 3, 19}}, "", "a", verdict.Ambiguous},
		"the whole one withheld":            {[]known{{"a", 100, 12, 19}, {"b", 100, 7, 19}}, "a", "b", verdict.Attributed},
		"one that cannot score":             {[]known{{"a", 200, 12, 19}, {"b", 100, 1, 19}}, "", "a", verdict.Unknown},
	} {
		t.Run(name, func(t *testing.T) {
			b := bank.New(plan)
			for i, k := range c.templates {
				v := wave(k.backazimuthDeg, k.sensors)
				clear(v.Data[k.bands*k.sensors:])
				entry := bank.Entry{Name: string(rune('0' + i)), Source: k.source, Template: &field.Template{SensorIDs: plan.SensorIDs()[:k.sensors], Vectors: v}}
				if b, err = b.With(entry); err != nil {
					t.Fatal(err)
				}
			}
			scores, err := b.Scores(t.Context(), o)
			if err != nil {
				t.Fatal(err)
			}
			if i := slices.IndexFunc(b.Members(), func(m *bank.Member) bool { return m.Source == c.withheld }); i >= 0 {
				scores[i] = math.NaN()
			}
			r := verdict.NewJudge(plan, nil).Rank(b, func(*bank.Member) verdict.Summary { return verdict.Summary{} }, o, scores, 0)
			if v := r.Verdict(); r.Matches[0].Source != c.first || v.Kind != c.kind || len(r.Matches) != len(b.Rank(scores, 0)) {
				t.Errorf("of the scores %.3f, %s is first among %d, and %s: %s", scores, r.Matches[0].Source, len(r.Matches), v.Kind, v.Reason())
			}
		})
	}
}

func TestFewSensorsDoNotLoosenOthersOffsetLimit(t *testing.T) {
	plan, err := spectral.NewPlan(recipe.Default(), simulate.Ring("A", 1.5, 9, 0))
	if err != nil {
		t.Fatal(err)
	}
	summary := func(sensors, offsetSKm float64) verdict.Summary {
		return verdict.Summarize(plan, verdict.Values{
			Scores: []float64{0.8, 0.85, 0.9}, OffsetsSKm: []float64{offsetSKm / 2, offsetSKm, 2 * offsetSKm}, Sensors: []float64{sensors, sensors, sensors},
		}, 1)
	}
	whole := summary(9, 0.002)
	limit := func(all ...verdict.Summary) float64 {
		return verdict.NewJudge(plan, all).Decide([]verdict.Candidate{{Summary: whole, Score: 0.85, Sensors: 9}}).OffsetLimitSKm
	}
	if alone, partial, peer := limit(whole), limit(whole, summary(3, 0.03)), limit(whole, summary(8, 0.03)); partial != alone || peer <= alone {
		t.Errorf("the limit is %g alone, %g beside a template of 3 sensors, and %g beside one of 8", alone, partial, peer)
	}
}
