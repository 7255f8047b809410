package spectral_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/compute/wave"
)

var (
	onset      = time.Date(2020, 6, 1, 12, 0, 0, 0, time.UTC)
	slowness   = geo.NewSlowness(118, 8)
	estimators = []recipe.Estimator{recipe.Multitaper, recipe.Filterbank}
)

func spiral(count int) []geo.Sensor {
	sensors := make([]geo.Sensor, count)
	for i := range sensors {
		sin, cos := math.Sincos(2.4 * float64(i))
		km := 1.5 * math.Sqrt(float64(i)/float64(count))
		sensors[i] = geo.Sensor{ID: fmt.Sprintf("XX.S%d..SHZ", i), Offset: geo.Offset{EastKm: km * sin, NorthKm: km * cos}}
	}
	return sensors
}

// signal is ground motion as a function of seconds from the onset, so that it can be sampled on any grid.
type signal func(t float64) float64

// hum is a steady random signal between two frequencies, of rms about one.
func hum(seed uint64, lowHz, highHz float64) signal {
	rng := rand.New(rand.NewPCG(seed, 1))
	var hz, phase [18]float64
	for i := range hz {
		hz[i], phase[i] = lowHz+(highHz-lowHz)*(float64(i)+rng.Float64())/18, 2*math.Pi*rng.Float64()
	}
	return func(t float64) (sum float64) {
		for i, f := range hz {
			sum += math.Cos(2*math.Pi*f*t+phase[i]) / 3
		}
		return sum
	}
}

// sample records s, as a plane wave, for lengthS from fromS after the onset.
func sample(sensor geo.Sensor, s signal, rateHz, fromS, lengthS float64) wave.Trace {
	trace := wave.Trace{ID: sensor.ID, Start: onset.Add(wave.Seconds(fromS)), SampleRateHz: rateHz, Samples: make([]float64, int(lengthS*rateHz))}
	for n := range trace.Samples {
		trace.Samples[n] = s(trace.TimeAt(n).Sub(onset).Seconds() + slowness.LeadS(sensor.Offset))
	}
	return trace
}

// record samples s at 40 Hz from 8 s before the onset, which is sample 320, to 12 s after.
func record(sensors []geo.Sensor, s signal) []wave.Trace {
	traces := make([]wave.Trace, len(sensors))
	for i, sensor := range sensors {
		traces[i] = sample(sensor, s, 40, -8, 20)
	}
	return traces
}

func apply(samples []float64, f func(float64) float64) {
	for n, v := range samples {
		samples[n] = f(v)
	}
}

func withEstimator(e recipe.Estimator) recipe.Recipe {
	r := recipe.Default()
	r.Estimator = e
	return r
}

func newPlan(t testing.TB, r recipe.Recipe, sensors []geo.Sensor) *spectral.Plan {
	t.Helper()
	plan, err := spectral.NewPlan(r, sensors)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

// observe fails on any warning.
func observe(t testing.TB, plan *spectral.Plan, traces []wave.Trace, at time.Time) *field.Observation {
	t.Helper()
	o, warnings, err := plan.Observe(traces, at)
	if err != nil || len(warnings) > 0 {
		t.Fatalf("at %v: error %v, warnings %v", at, err, warnings)
	}
	return o
}

func learn(t testing.TB, rank int, observations ...*field.Observation) *field.Template {
	t.Helper()
	var members []field.Member
	for _, o := range observations {
		members = append(members, field.Member{Observation: o, Weight: 1})
	}
	ensemble, err := field.NewEnsemble(members, 0)
	if err != nil {
		t.Fatal(err)
	}
	template, err := ensemble.Template(rank)
	if err != nil {
		t.Fatal(err)
	}
	return template
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s: got %.12g, want %.12g", what, got, want)
	}
}
