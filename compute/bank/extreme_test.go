package bank_test

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/matchfield/matchfield/compute/bank"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/compute/wave"
)

// Rounding grows with the length of each sum, with the conditioning of the
// likelihood, and with the energy outside the bands.
func TestScoresWhereFloat32IsHardestPressed(t *testing.T) {
	for _, c := range []struct {
		name          string
		sensors       int
		rateHz, swell float64
		change        func(*recipe.Recipe)
	}{
		{"256 sensors", 256, 40, 0, func(r *recipe.Recipe) { r.MaxHz = r.MinHz }},
		{"256 sensors, likelihood", 256, 40, 0, func(r *recipe.Recipe) { r.MaxHz, r.Statistic = r.MinHz, recipe.Likelihood }},
		{"512 bands", 4, 40, 0, func(r *recipe.Recipe) { r.StepHz = 6.0 / 511 }},
		{"long window", 4, 10_000, 0, func(r *recipe.Recipe) { r.MaxHz = r.MinHz }},
		{"swell 1000 times the signal", 6, 40, 1000, func(r *recipe.Recipe) { r.TimeBandwidth = 4 }},
		{"swell, filterbank", 6, 40, 1000, func(r *recipe.Recipe) { r.Estimator = recipe.Filterbank }},
	} {
		t.Run(c.name, func(t *testing.T) {
			if c.sensors > 100 && testing.Short() {
				t.Skip("slow")
			}
			s, r := newScene(1, nil), recipe.Default()
			c.change(&r)
			sensors, traces := make([]geo.Sensor, c.sensors), make([]wave.Trace, c.sensors)
			for n := range sensors {
				sensors[n].ID = fmt.Sprintf("XX.S%d..SHZ", n)
				traces[n] = wave.Trace{ID: sensors[n].ID, Start: epoch.Add(time.Second), SampleRateHz: c.rateHz, Samples: make([]float64, int(20*c.rateHz))}
				for i := range traces[n].Samples {
					traces[n].Samples[i] = s.NormFloat64() + c.swell*math.Sin(float64(n)+float64(i)/c.rateHz)
				}
			}
			s.plan = must(spectral.NewPlan(r, sensors))
			s.bank = bank.New(s.plan)
			s.fill(traces, 1, false)
			s.requireScores(t, s.bank, traces)
			s.requireScores(t, s.bank, traces[1:])
		})
	}
}
