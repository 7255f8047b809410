package simulate

import (
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/wave"
)

var testStart = time.Date(2021, 3, 4, 5, 6, 7, 0, time.UTC)

func span(fromS, toS float64) wave.Span {
	return wave.Span{From: testStart.Add(wave.Seconds(fromS)), To: testStart.Add(wave.Seconds(toS))}
}

// The oracle is Brune's pulse in the time domain, away from the jump that the anti-alias filter rounds.
func TestPulseReachesTheSensorNearestTheSourceFirst(t *testing.T) {
	a := Array{Sensors: Ring("S", 50, 4, 0), RateHz: 200}
	e := Event{Onset: testStart.Add(10001 * time.Millisecond), Slowness: geo.Slowness{EastSKm: 0.1}, Amplitude: 100, CornerHz: 1}
	traces := a.Noise(1, span(0, 20), 0)
	a.Add(traces, nil, e)
	for n, arrivalS := range []float64{10.001, 5.001, 10.001, 15.001} {
		for i, got := range traces[n].Samples {
			sinceS, want := float64(i)/a.RateHz-arrivalS, 0.0
			if sinceS > 0 {
				want = 100 * (1 - 2*math.Pi*sinceS) * math.Exp(-2*math.Pi*sinceS)
			}
			if math.Abs(sinceS) > 0.1 && math.Abs(got-want) > 0.1 {
				t.Fatalf("sensor %d, %.3f s after its arrival: got %.3f, want %.3f", n, sinceS, got, want)
			}
		}
	}
}

func TestEventDoesNotDependOnWhereTracesAreCut(t *testing.T) {
	s := Kola(1)
	e := s.Blast(s.Sources[0], 0).Event
	e.Onset = testStart.Add(10 * time.Second)
	whole, part, before := s.Noise(1, span(0, 30), 0), s.Noise(1, span(10.5, 11.5), 0), s.Noise(1, span(-9, 0), 0)
	for _, traces := range [][]wave.Trace{whole, part, before} {
		s.Add(traces, s.Medium, e)
	}
	for n := range whole {
		if !floats.EqualApprox(part[n].Samples, whole[n].Samples[420:460], 1e-6) || floats.Norm(part[n].Samples, 2) < 1 {
			t.Errorf("sensor %d: the part, of norm %.3g, differs from the whole or is empty", n, floats.Norm(part[n].Samples, 2))
		}
		if floats.Norm(before[n].Samples, 2) != 0 {
			t.Errorf("sensor %d moves long before the event", n)
		}
	}
}

func TestNoiseHasItsLevelAndDiffersBySensor(t *testing.T) {
	traces := Array{Sensors: Ring("S", 1, 2, 0), RateHz: 100}.Noise(1, span(0, 100), 3)
	a, b := traces[0].Samples, traces[1].Samples
	if rms := floats.Norm(a, 2) / 100; math.Abs(rms-3) > 0.1 {
		t.Errorf("rms = %.3f, want 3", rms)
	}
	if r := floats.Dot(a, b) / floats.Dot(a, a); math.Abs(r) > 0.04 {
		t.Errorf("sensors correlate by %.3f", r)
	}
}

func TestRoundGivesWholeCountsAndNoNegativeZero(t *testing.T) {
	traces := []wave.Trace{{Samples: []float64{-0.2, 1.6, -2.7}}}
	Round(traces)
	if got := traces[0].Samples; !slices.Equal(got, []float64{0, 2, -3}) || math.Signbit(got[0]) {
		t.Errorf("got %v", got)
	}
}
