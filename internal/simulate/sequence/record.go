// Package sequence simulates continuous recordings that hold many arrivals,
// with the truth about each. Everything is a pure function of its seed.
package sequence

import (
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/simulate"
)

// Elsewhere is the source of arrivals that no template should claim.
const Elsewhere = "elsewhere"

// Record is a continuous recording, in whole counts.
type Record struct {
	Traces   []wave.Trace // one a sensor
	Arrivals []Arrival    // in order of time
}

// Arrival is the truth about one wave in a record.
type Arrival struct {
	Source, Phase string
	Onset         time.Time // of the direct wave, at the array's centroid
	Amplitude     float64   // in counts, as in simulate.Event
}

func (r *Record) finish() {
	simulate.Round(r.Traces)
	slices.SortStableFunc(r.Arrivals, func(a, b Arrival) int { return a.Onset.Compare(b.Onset) })
}

// Kola returns a record of a scene from start on: a minute of noise, then a
// minute for each blast and a last one for a teleseismic wave from Elsewhere.
// The blasts take the scene's sources in turn, and are none of the catalogue's.
func Kola(s *simulate.Scene, start time.Time, blasts int) Record {
	random := rand.New(rand.NewPCG(s.Seed, uint64(start.UnixNano())))
	onset := func(n int) time.Time {
		return start.Add(time.Duration(n+1)*time.Minute + wave.Seconds(uniform(random, 0, 30)))
	}
	r := Record{Traces: s.Noise(s.Seed, wave.Span{From: start, To: start.Add(time.Duration(blasts+2) * time.Minute)}, s.NoiseRMS)}
	for n := range blasts {
		source := s.Sources[n%len(s.Sources)]
		e := s.Blast(source, source.Blasts+n).Event
		e.Onset = onset(n)
		s.Add(r.Traces, s.Medium, e)
		r.Arrivals = append(r.Arrivals, Arrival{source.Name, simulate.KolaPhase, e.Onset, e.Amplitude})
	}
	foreign := simulate.Event{Onset: onset(blasts), Slowness: geo.NewSlowness(80, 12), Amplitude: s.Amplitude / 4, CornerHz: s.CornerHz / 3}
	s.Add(r.Traces, nil, foreign)
	r.Arrivals = append(r.Arrivals, Arrival{Elsewhere, "P", foreign.Onset, foreign.Amplitude})
	r.finish()
	return r
}

func uniform(random *rand.Rand, low, high float64) float64 { return low + (high-low)*random.Float64() }

// along returns the point so far along an azimuth, and so far to its right.
func along(azimuthDeg, aheadKm, rightKm float64) geo.Offset {
	sin, cos := math.Sincos(azimuthDeg * math.Pi / 180)
	return geo.Offset{EastKm: aheadKm*sin + rightKm*cos, NorthKm: aheadKm*cos - rightKm*sin}
}

// regional returns the scattering of a regional phase at an array some 4 km
// across. As Kværna et al. report for KKAR, wavefronts are nearly plane at 2 Hz,
// lose their coherence above 4 Hz, and keep their shape over a 100 km source region.
func regional() simulate.Scattering {
	return simulate.Scattering{
		Rays: 32, EqualHz: 3.5, Exponent: 2, SpreadSKm: 0.08, DelayS: 0.3,
		WanderS: 0.05, MinScaleKm: 30, MaxScaleKm: 300,
	}
}
