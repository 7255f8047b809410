package detect_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/matchfield/matchfield/compute/bank"
	"github.com/matchfield/matchfield/compute/detect"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/simulate"
)

func evidence(d *detect.Detector, traces []wave.Trace, span wave.Span, columns int, pieces ...wave.Span) *detect.Evidence {
	e := must(d.NewEvidence("east", span, columns))
	if pieces == nil {
		pieces = d.Chunks(span, 40)
	}
	for _, piece := range pieces {
		if err := e.Add(context.Background(), piece, wave.Cut(traces, d.Needs(piece))); err != nil {
			panic(err)
		}
	}
	return e
}

func TestEvidenceKeepsPeaksAndShowsGaps(t *testing.T) {
	s := newScene()
	d, traces := s.detector(detect.Options{}), s.record(between(0, 500), threeBlasts...)
	overwrite(traces, 300, 360, math.NaN())
	trigger := scan(d, traces)[0]
	coarse, fine := evidence(d, traces, between(0, 500), 10), evidence(d, traces, between(90, 110), 5000)

	column := int(trigger.At.Sub(epoch).Seconds() / 50)
	got, want := []float64{float64(coarse.Statistic[column]), float64(coarse.Threshold[column])}, []float64{trigger.Statistic, trigger.Threshold}
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(1e-4, 0)); diff != "" {
		t.Errorf("statistic and threshold differ from the trigger's: %s", diff)
	}
	// A NaN among the fine columns, which outnumber the samples, would spread to their extremes.
	if coarse.BeamMax[2] != slices.Max(fine.BeamMax) || coarse.BeamMin[2] != slices.Min(fine.BeamMin) || coarse.Statistic[column] != slices.Max(fine.Statistic) {
		t.Error("the coarse evidence lost a peak of the fine")
	}
	for c, v := range coarse.Statistic {
		for _, cell := range []float32{v, coarse.Threshold[c], coarse.P[c][0], coarse.S[c][0], coarse.BeamMin[c]} {
			if math.IsNaN(float64(cell)) != (c == 6) {
				t.Errorf("column %d holds %g; only column 6 lies in the gap", c, cell)
			}
		}
	}
	pieces := evidence(d, traces, between(0, 500), 10, between(100.3, 600), between(-5, 100.3))
	if diff := cmp.Diff(coarse, pieces, cmpopts.EquateNaNs(), cmpopts.IgnoreUnexported(detect.Evidence{})); diff != "" {
		t.Errorf("evidence depends on its pieces: %s", diff)
	}
}

// The oracle is the float64 score of single windows.
func TestEvidenceFollowsTheDefinitions(t *testing.T) {
	s := newScene()
	plan := must(spectral.NewPlan(s.recipe, s.sensors))
	entry := detect.PlaneWave(plan, "east", geo.NewSlowness(90, 7))
	d := must(detect.New(must(bank.New(plan).With(entry)), detect.Limits{}, detect.Options{HopS: 0.5}))
	traces := s.record(between(0, 200), threeBlasts[0])
	power := func(startS float64) []float64 {
		o, _, err := plan.Observe(traces, at(startS))
		return entry.Template.Score(must(o, err), s.recipe).Bands
	}
	e := evidence(d, traces, between(95, 105), 20)
	for c := range 20 {
		before, after := power(95+0.5*float64(c)-3), power(95+0.5*float64(c))
		statistic := -1.0
		for band, p := range after {
			change := (p - before[band]) * p
			statistic += math.Pow(10, change) / float64(len(after))
			if math.Abs(float64(e.P[c][band])-p) > 1e-4 || math.Abs(float64(e.S[c][band])-change) > 1e-4 {
				t.Fatalf("column %d, band %d: P %g and S %g, want %g and %g", c, band, e.P[c][band], e.S[c][band], p, change)
			}
		}
		if math.Abs(float64(e.Statistic[c])-statistic) > 1e-3 {
			t.Errorf("column %d: statistic %g, want %g", c, e.Statistic[c], statistic)
		}
	}
}

func TestBeamPassesItsWaveAndRejectsAnother(t *testing.T) {
	s := newScene()
	plan := must(spectral.NewPlan(s.recipe, s.sensors))
	d := must(detect.New(must(bank.New(plan).With(detect.PlaneWave(plan, "east", geo.NewSlowness(90, 7)))), detect.Limits{}, detect.Options{}))
	amplitude := func(backazimuthDeg float64) float32 {
		var traces []wave.Trace
		for i, sensor := range s.sensors { // a tone of 4 Hz and unit amplitude, at mixed rates and off the sample grid
			span := between(0.003*float64(i), 60)
			trace := simulate.Array{Sensors: s.sensors[i : i+1], RateHz: []float64{100, 40, 50}[i%3]}.Noise(1, span, 1e-3)[0]
			for n := range trace.Samples {
				trace.Samples[n] += math.Sin(8 * math.Pi * (trace.TimeAt(n).Sub(epoch).Seconds() + geo.NewSlowness(backazimuthDeg, 7).LeadS(sensor.Offset)))
			}
			traces = append(traces, trace)
		}
		return evidence(d, traces, between(20, 40), 1).BeamMax[0]
	}
	if own, other := amplitude(90), amplitude(170); math.Abs(float64(own)-1) > 0.03 || other > 0.5 {
		t.Errorf("amplitudes %g on the beam and %g off it, want 1 and under 0.5", own, other)
	}
}

func TestNewEvidenceRefusesBadOptions(t *testing.T) {
	d := newScene().detector(detect.Options{})
	wantOptionError(t, errorOf(d.NewEvidence("west", between(0, 1), 10)), "template")
	wantOptionError(t, errorOf(d.NewEvidence("east", between(1, 1), 10)), "to")
	wantOptionError(t, errorOf(d.NewEvidence("east", between(0, 1), 0)), "columns")
	wantOptionError(t, errorOf(d.NewEvidence("east", between(0, 1), 10_001)), "columns")
}
