package formats_test

import (
	"math"
	"testing"
	"time"

	"github.com/matchfield/matchfield/compute/fk"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/formats"
	"github.com/matchfield/matchfield/formats/internal/fixture"
	"github.com/matchfield/matchfield/formats/table"
	"github.com/matchfield/matchfield/internal/testdata"
)

// The expected peaks come from NumPy, on a grid of 201 x 201.
func TestArraysGiveKnownDirectionsFromTheirOwnFiles(t *testing.T) {
	for _, c := range []struct {
		folder, stations, waveforms, onset string
		minHz, maxHz, maxSKm               float64
		backazimuthDeg, slownessSKm, power float64
	}{
		{"yka", "*.xml", "*.mseed", "2012-08-14T03:07:47Z", 0.5, 2, 0.15, 307.1, 0.0621, 0.872},
		{"brp", "*.SAC", "*.SAC", "2012-04-09T18:07:00Z", 1, 5, 4, 319.3, 2.64, 0.923},
	} {
		t.Run(c.folder, func(t *testing.T) {
			sensors, warnings, err := formats.ReadStations(concatenate(t, c.folder, c.stations), formats.StationOptions{})
			if err != nil || warnings != nil {
				t.Fatal(warnings, err)
			}
			geo.Locate(sensors)
			r := recipe.Default()
			r.WindowS, r.LeadS, r.MinHz, r.MaxHz, r.StepHz = 10, 0, c.minHz, c.maxHz, 0.1
			plan, onset := fixture.Must(spectral.NewPlan(r, sensors)), fixture.Must(time.Parse(time.RFC3339, c.onset))
			w := readBothWays(t, concatenate(t, c.folder, c.waveforms), formats.WaveformOptions{Span: plan.Span(onset)})
			observation, _, err := plan.Observe(w.Traces, onset)
			if err != nil {
				t.Fatal(err)
			}
			grid := fk.Grid{MaxSKm: c.maxSKm, StepSKm: c.maxSKm / 100}
			peak := fixture.Must(fk.New(plan).Peak(t.Context(), observation, grid))
			if peak.Slowness.Sub(geo.NewSlowness(c.backazimuthDeg, 1/c.slownessSKm)).SKm() > grid.StepSKm || math.Abs(peak.Power-c.power) > 0.005 {
				t.Errorf("the peak is %+v", peak)
			}
		})
	}
}

func TestRutfordTables(t *testing.T) {
	sensors, warnings, err := formats.ReadStations(testdata.Read(t, "rutford", "sensors.csv"), formats.StationOptions{})
	if err != nil || warnings != nil || len(sensors) != 10 || sensors[0].Position.LongitudeDeg != -83.9369028595 {
		t.Errorf("%d sensors, %q, %v", len(sensors), warnings, err)
	}
	picks, rejected, err := table.ReadPicks(testdata.Read(t, "rutford", "arrivals.csv"))
	if err != nil || rejected != nil || len(picks) != 396 || picks[0].Source != "f02" {
		t.Errorf("%d picks, %v, %v", len(picks), rejected, err)
	}
}
