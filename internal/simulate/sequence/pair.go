package sequence

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/simulate"
)

// Station is an array that watches a pair of pits from afar.
type Station struct {
	Sensors        []geo.Sensor // with offsets from the array's own centroid
	AzimuthDeg     float64      // from the pits to the array
	BackazimuthDeg float64
	DelayS         float64 // of its arrivals, behind a record's onsets
}

// The pits of Pair lie on a line from south to north.
const (
	PitsApartKm = 1.0
	pitSpreadKm = 0.05
)

// Pair returns a record at 40 Hz of blasts, 40 s apart, at the pits "south" and
// "north" in turn, as every station sees them. The pits are too close for the
// scattering at one array to differ. What differs is the time between arrays.
func Pair(seed uint64, stations []Station, blasts int) Record {
	const interval = 40 * time.Second
	random := rand.New(rand.NewPCG(seed, 1))
	start := time.Date(2020, 10, 28, 9, 0, 0, 0, time.UTC)

	var r Record
	events := make([]simulate.Event, blasts)
	for n := range events {
		onset := start.Add(time.Duration(n+1)*interval + wave.Seconds(uniform(random, 0, 10)))
		events[n] = blast(random, onset, (float64(n%2)-0.5)*PitsApartKm)
		r.Arrivals = append(r.Arrivals, Arrival{[]string{"south", "north"}[n%2], PhaseP, onset, events[n].Amplitude})
	}
	for _, s := range stations {
		array, medium := simulate.Array{Sensors: s.Sensors, RateHz: 40}, simulate.NewMedium(random.Uint64(), regional())
		traces := array.Noise(seed, wave.Span{From: start, To: start.Add(time.Duration(blasts+2) * interval)}, 20)
		for _, e := range events {
			// A blast nearer the array arrives sooner.
			e.Onset = e.Onset.Add(wave.Seconds(s.DelayS - geo.NewSlowness(s.AzimuthDeg, pKmS).LeadS(e.Position)))
			e.Slowness = geo.NewSlowness(s.BackazimuthDeg, pKmS)
			array.Add(traces, medium, e)
		}
		r.Traces = append(r.Traces, traces...)
	}
	r.finish()
	return r
}

// blast draws a ripple-fired blast in the pit at northKm.
func blast(random *rand.Rand, onset time.Time, northKm float64) simulate.Event {
	e := simulate.Event{
		Onset:     onset,
		Position:  geo.Offset{EastKm: pitSpreadKm * random.NormFloat64(), NorthKm: northKm + pitSpreadKm*random.NormFloat64()},
		Amplitude: 600 * math.Exp(0.5*random.NormFloat64()), CornerHz: 8,
	}
	delayS := 0.0
	for range 3 + random.IntN(10) {
		e.Charges = append(e.Charges, simulate.Charge{DelayS: delayS, Amplitude: uniform(random, 0.5, 1.5)})
		delayS += uniform(random, 0.03, 0.12)
	}
	return e
}
