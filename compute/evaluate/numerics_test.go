package evaluate

import (
	"math"
	"testing"
	"time"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/simulate"
)

func TestCompactKeepsTheCovariances(t *testing.T) {
	scene := simulate.Kola(1)
	plan, err := spectral.NewPlan(scene.Recipe, scene.Sensors)
	if err != nil {
		t.Fatal(err)
	}
	blast := scene.Blast(scene.Sources[0], 0)
	o, _, err := plan.Observe(scene.Record(blast)[2:], blast.Pick)
	if err != nil {
		t.Fatal(err)
	}
	want := o.Covariance()
	o.Snapshots = compact(o.Snapshots)
	got := o.Covariance()
	for k := range want.Bands {
		if loss := cmplxs.Distance(got.Band(k), want.Band(k), 2) / want.Trace(k); !(loss <= compactLoss) {
			t.Errorf("band %d is off by %g", k, loss)
		}
	}
	if o.Snapshots.Count > 8 {
		t.Errorf("%d snapshots are left", o.Snapshots.Count)
	}
}

// wavelets returns three sensors' traces of a wavelet that lies well inside the default band.
func wavelets(start time.Time, rateHz, lengthS float64, gains, atS [3]float64) (traces []wave.Trace) {
	for n, s := range simulate.Ring("S", 1, 3, 0) {
		samples := make([]float64, int(lengthS*rateHz))
		for i := range samples {
			t := float64(i)/rateHz - atS[n]
			samples[i] = gains[n]*math.Exp(-8*t*t)*math.Cos(2*math.Pi*5*t) + 1e-6*math.Sin(float64(i*i))
		}
		traces = append(traces, wave.Trace{ID: s.ID, Start: start, SampleRateHz: rateHz, Samples: samples})
	}
	return traces
}

// The oracle correlates finely sampled waveforms in the time domain.
func TestCorrelatorMatchesTheTimeDomain(t *testing.T) {
	start := time.Unix(0, 0)
	gainsA, atA := [3]float64{1, 2, 3}, [3]float64{5, 5.1, 5.2}
	gainsB, atB := [3]float64{-2, -1, -4}, [3]float64{5.413, 5.55, 5.6}
	a, b := wavelets(start, 1000, 12, gainsA, atA), wavelets(start, 1000, 12, gainsB, atB)
	var want, energyA, energyB float64
	for lag := range 1000 {
		sum := 0.0
		for n := range a {
			sum += floats.Dot(a[n].Samples[:11000], b[n].Samples[lag:11000+lag])
		}
		want = max(want, math.Abs(sum))
	}
	for n := range a {
		energyA, energyB = energyA+floats.Dot(a[n].Samples, a[n].Samples), energyB+floats.Dot(b[n].Samples, b[n].Samples)
	}
	want /= math.Sqrt(energyA * energyB)

	sensors := simulate.Ring("S", 1, 3, 0)
	plan, err := spectral.NewPlan(recipe.Default(), sensors)
	if err != nil {
		t.Fatal(err)
	}
	c, err := newCorrelator(plan, sensors)
	if err != nil {
		t.Fatal(err)
	}
	onset := start.Add(4 * time.Second)
	correlate := c.against(c.spectrum(wavelets(start, 40, 12, gainsA, atA), onset))
	for name, traces := range map[string][]wave.Trace{
		"one rate":                         wavelets(start, 40, 12, gainsB, atB),
		"another rate":                     wavelets(start, 100, 12, gainsB, atB),
		"too short for the doubled window": wavelets(start, 40, 7.5, gainsB, atB),
	} {
		if got := correlate(c.spectrum(traces, onset)); !(math.Abs(got-want) < 0.005) {
			t.Errorf("%s: got %.4f, want %.4f", name, got, want)
		}
	}
}
