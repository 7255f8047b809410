package fk_test

import (
	"math"
	"path/filepath"
	"testing"
	"time"

	"github.com/matchfield/matchfield/compute/fk"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/formats"
	"github.com/matchfield/matchfield/internal/testdata"
)

// The expected peaks are NumPy's on the same grid, unrefined. They fix the sign
// conventions: the Yellowknife event's epicentre lies at 305.6°.
func TestRecordedWaves(t *testing.T) {
	for _, c := range []struct {
		folder, stations, waveforms, onset string
		minHz, maxHz, maxSKm               float64
		backazimuthDeg, slownessSKm, power float64
	}{
		{"yka", "yka.xml", "yka.mseed", "2012-08-14T03:07:47Z", 0.5, 2, 0.15, 307.1, 0.0621, 0.872},
		{"brp", "*.SAC", "*.SAC", "2012-04-09T18:07:00Z", 1, 5, 4, 319.3, 2.64, 0.923},
	} {
		t.Run(c.folder, func(t *testing.T) {
			onset := must(time.Parse(time.RFC3339, c.onset))
			sensors, warnings, err := formats.ReadStations(concatenate(t, c.folder, c.stations), formats.StationOptions{})
			if err != nil || warnings != nil {
				t.Fatal(warnings, err)
			}
			geo.Locate(sensors)
			r := recipe.Default()
			r.WindowS, r.MinHz, r.MaxHz, r.StepHz = 10, c.minHz, c.maxHz, 0.1
			plan := must(spectral.NewPlan(r, sensors))
			traces := must(formats.ReadWaveform(concatenate(t, c.folder, c.waveforms), formats.WaveformOptions{Span: plan.Span(onset)})).Traces
			o, a := plan.Estimate(must(plan.Cut(traces, onset))), fk.New(plan)

			want, stepSKm := geo.NewSlowness(c.backazimuthDeg, 1/c.slownessSKm), c.maxSKm/100
			for _, grid := range []fk.Grid{{MaxSKm: c.maxSKm, StepSKm: stepSKm}, a.DefaultGrid()} {
				peak := must(a.Peak(t.Context(), o, grid))
				backazimuthDeg, _ := peak.Slowness.BackazimuthDeg()
				t.Logf("%v: %.1f°, %.4f s/km, power %.3f", grid, backazimuthDeg, peak.Slowness.SKm(), peak.Power)
				if peak.Slowness.Sub(want).SKm() > stepSKm || math.Abs(peak.Power-c.power) > 0.003 || peak.OnEdge {
					t.Errorf("the peak is %+v, want %v with power %g", peak, want, c.power)
				}
			}
		})
	}
}

func concatenate(t *testing.T, folder, pattern string) (body []byte) {
	for _, path := range must(filepath.Glob(filepath.Join(testdata.Path(t, folder), pattern))) {
		body = append(body, testdata.Read(t, folder, filepath.Base(path))...)
	}
	return body
}
