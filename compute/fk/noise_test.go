package fk_test

import (
	"testing"
	"time"

	"github.com/matchfield/matchfield/compute/fk"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/wave"
)

func TestPeaksOfNoiseAreFlagged(t *testing.T) {
	for _, estimator := range []recipe.Estimator{recipe.Multitaper, recipe.Filterbank} {
		s := newScene(1, scales[1], func(r *recipe.Recipe, _ []geo.Sensor) { r.Estimator = estimator })
		start, grid, passed := time.Unix(0, 0), fk.Grid{MaxSKm: 0.4, StepSKm: 0.01}, 0
		const windows = 200
		for range windows {
			traces := make([]wave.Trace, 12)
			for n, id := range s.plan.SensorIDs() {
				traces[n] = wave.Trace{ID: id, Start: start, SampleRateHz: 40, Samples: make([]float64, 480)}
				for i := range traces[n].Samples {
					traces[n].Samples[i] = s.NormFloat64()
				}
			}
			if !must(s.Peak(t.Context(), s.plan.Estimate(must(s.plan.Cut(traces, start.Add(4*time.Second)))), grid)).LikeNoise {
				passed++
			}
		}
		if t.Logf("%s: %d of %d windows of noise passed for a wave", estimator, passed, windows); passed > windows/40 {
			t.Error("want about one in a hundred at most")
		}
		if weak := must(s.Peak(t.Context(), s.observe(s.planeWave(geo.NewSlowness(40, 6)), 2), grid)); weak.LikeNoise {
			t.Errorf("a wave of half the noise's amplitude gave %+v", weak)
		}
	}
}

func TestFitCostsAsMuchAsAWindowOfItsSize(t *testing.T) {
	s := newScene(1, scales[1], nil)
	o, grid, template := s.observe(s.planeWave(geo.Slowness{}), 1), s.DefaultGrid(), s.scattered(3)
	if fit, peak := s.FitCost(grid, template), s.Cost(grid, o); fit != peak {
		t.Errorf("three vectors cost %g, and three snapshots %g", fit, peak)
	}
	if template.Ensemble = o.Covariance(); s.FitCost(grid, template) < 2*s.Cost(grid, o) {
		t.Errorf("an ensemble of 12 sensors costs only %g", s.FitCost(grid, template))
	}
}
