package spectral_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/compute/wave"
)

var clockStart = time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC)

func clockPlan(t *testing.T, r recipe.Recipe) *spectral.Plan {
	t.Helper()
	var sensors []geo.Sensor
	for i := range 4 {
		sensors = append(sensors, geo.Sensor{ID: fmt.Sprint("S", i), Offset: geo.Offset{EastKm: float64(i)}})
	}
	plan, err := spectral.NewPlan(r, sensors)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

// clocked samples a sum of sines for 40 s at 40 Hz, in records of a second. Record n of a sensor starts lateS(n) late.
func clocked(lateS func(n int) float64) (records []wave.Trace) {
	for sensor := range 4 {
		for n := range 40 {
			startS := float64(n) + lateS(n)
			r := wave.Trace{ID: fmt.Sprint("S", sensor), Start: clockStart.Add(wave.Seconds(startS)), SampleRateHz: 40, Samples: slices.Repeat([]float64{1 << 30}, 40)}
			random := rand.New(rand.NewPCG(uint64(sensor), 1))
			for range 30 {
				hz, phase := 1+9*random.Float64(), 2*math.Pi*random.Float64()
				for i := range r.Samples {
					r.Samples[i] += math.Sin(2*math.Pi*hz*(startS+float64(i)/40) + phase)
				}
			}
			records = append(records, r)
		}
	}
	return records
}

func stepOf(s float64) func(int) float64 { return func(n int) float64 { return s * float64(n/20) } }

func TestSnapshotsFollowTheClock(t *testing.T) {
	filterbank := recipe.Default()
	filterbank.Estimator = recipe.Filterbank
	onset := clockStart.Add(18700 * time.Millisecond)
	for _, r := range []recipe.Recipe{recipe.Default(), filterbank} {
		plan := clockPlan(t, r)
		want, _, err := plan.Observe(wave.Join(clocked(stepOf(0))), onset)
		if err != nil {
			t.Fatal(err)
		}
		for name, lateS := range map[string]func(int) float64{
			"10 ms late": stepOf(0.01), "13 ms late": stepOf(0.013), "20 ms late": stepOf(0.02), "20 ms early": stepOf(-0.02),
			"drift":  func(n int) float64 { return 0.004 * float64(n) },
			"jitter": func(n int) float64 { return 0.008 * math.Sin(float64(n*n)) },
		} {
			got, warnings, err := plan.Observe(wave.Join(clocked(lateS)), onset)
			if err != nil || len(warnings) > 0 {
				t.Errorf("%s, %s: %v, warnings %v", r.Estimator, name, err, warnings)
				continue
			}
			// The power of such an error, which is what a score feels, is under 0.005.
			if off := cmplxs.Distance(got.Snapshots.Data, want.Snapshots.Data, 2) / cmplxs.Norm(want.Snapshots.Data, 2); !(off < 0.07) {
				t.Errorf("%s, %s: the snapshots are off by %.3f", r.Estimator, name, off)
			}
		}
	}
}

func TestDefectsShowAcrossASeam(t *testing.T) {
	plan := clockPlan(t, recipe.Default())
	// The window holds the seam after record 19, and its middle lies before it.
	for want, damage := range map[field.Code]func(r *wave.Trace){
		spectral.Spike:     func(r *wave.Trace) { r.Samples[0] += 1000 },
		spectral.NotFinite: func(r *wave.Trace) { r.Samples[9] = math.NaN() },
		spectral.Gap:       func(r *wave.Trace) { r.Start, r.Samples = r.TimeAt(1), r.Samples[1:] },
		"":                 func(r *wave.Trace) { r.Samples[22] = math.NaN() }, // just after the window
	} {
		records := clocked(stepOf(0.012))
		damage(&records[20])
		w, err := plan.Cut(wave.Join(records), clockStart.Add(wave.Seconds(17.5+plan.Recipe().LeadS)))
		if err != nil {
			t.Fatal(err)
		}
		var got field.Code
		for _, warning := range w.Warnings {
			got += warning.Code
		}
		if got != want || slices.ContainsFunc(w.Channels[0].Samples, math.IsNaN) {
			t.Errorf("warnings %v, want %q and no NaN", w.Warnings, want)
		}
	}
}
