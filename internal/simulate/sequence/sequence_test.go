package sequence

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/simulate"
)

var start = time.Date(2021, 1, 1, 0, 0, 0, 0, time.UTC)

// rise returns a trace's rms in the two seconds after a time, over that in two shortly before.
func rise(t wave.Trace, at time.Time) float64 {
	i, n := t.Index(at), int(2*t.SampleRateHz)
	return floats.Norm(t.Samples[i:i+n], 2) / floats.Norm(t.Samples[i-2*n:i-n], 2)
}

func TestKolaHoldsItsArrivals(t *testing.T) {
	r := Kola(simulate.Kola(1), start, 3)
	if len(r.Arrivals) != 4 || r.Arrivals[0].Source == r.Arrivals[1].Source || r.Arrivals[3].Source != Elsewhere {
		t.Fatalf("arrivals %+v, want three mines and a wave from elsewhere", r.Arrivals)
	}
	for _, a := range r.Arrivals {
		if got := rise(r.Traces[0], a.Onset); got < 5 {
			t.Errorf("the amplitude rises %.1f times at %+v", got, a)
		}
	}
}

func TestAftershocksFollowTheirSeed(t *testing.T) {
	record := func(seed uint64) Record { return Aftershocks(seed, simulate.Ring("A", 1, 3, 0), 5*time.Minute) }
	r := record(1)
	if !reflect.DeepEqual(r, record(1)) || reflect.DeepEqual(r, record(2)) {
		t.Error("the record is not a function of its seed")
	}
	if first := r.Arrivals[0]; len(r.Arrivals) != 13 || first.Amplitude != mainshock || rise(r.Traces[0], first.Onset) < 100 {
		t.Errorf("arrivals %+v, want a mainshock first, five aftershocks, their S waves and one foreign event", r.Arrivals)
	}
}

func TestPairDelaysTheFarStation(t *testing.T) {
	r := Pair(1, []Station{{Sensors: []geo.Sensor{{ID: "XX.A..SHZ"}}}, {Sensors: []geo.Sensor{{ID: "XX.B..SHZ"}}, DelayS: 20}}, 2)
	for _, a := range r.Arrivals {
		near, early, far := rise(r.Traces[0], a.Onset), rise(r.Traces[1], a.Onset), rise(r.Traces[1], a.Onset.Add(20*time.Second))
		if near < 2 || early > 1.5 || far < 2 {
			t.Errorf("amplitudes rise %.1f times at the near station, and %.1f then %.1f at the far", near, early, far)
		}
	}
}

func TestDiffuseFieldHasItsPowerAndDirection(t *testing.T) {
	// The wave comes from the east, and reaches the second sensor ten samples sooner.
	a := simulate.Array{Sensors: []geo.Sensor{{ID: "A"}, {ID: "B", Offset: geo.Offset{EastKm: 2}}}, RateHz: 40}
	traces := a.Noise(1, wave.Span{From: start, To: start.Add(200 * time.Second)}, 0)
	d := diffuse{slowness: geo.NewSlowness(90, 8), peakHz: 2, power: slices.Repeat([]float64{9}, 8000)}
	d.add(rand.New(rand.NewPCG(1, 2)), a, traces)
	x, y := traces[0].Samples[10:], traces[1].Samples[:7990]
	if rms, correlation := stat.StdDev(x, nil), stat.Correlation(x, y, nil); math.Abs(rms-3) > 0.1 || correlation < 0.999 {
		t.Errorf("rms %g and correlation %g, want 3 and 1", rms, correlation)
	}
}
