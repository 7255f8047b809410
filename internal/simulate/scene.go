package simulate

import (
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/wave"
)

// Scene is an array that watches sources blast through one medium.
type Scene struct {
	Array
	Medium  *Medium
	Sources []Source
	Recipe  recipe.Recipe // one that suits the scene
	Seed    uint64

	Amplitude float64 // of the median blast, in counts
	CornerHz  float64 // likewise
	NoiseRMS  float64 // counts

	PickErrorS      float64 // standard deviation of a pick about the true onset
	BeforeS, AfterS float64 // recorded either side of a pick
}

// Source is a place that blasts.
type Source struct {
	Name, District string
	Location       geo.Point

	Theoretical geo.Slowness // along the great circle, at the phase's nominal velocity
	Slowness    geo.Slowness // of the direct wave as it arrives, refracted

	Position geo.Offset // in the medium's frame
	SpreadKm float64    // standard deviation of each coordinate of a blast about its pit

	// Blasts take the pits, and the mechanisms, in turn. Pits lie relative to
	// Position. Nil means one pit at Position, and a mechanism of 0°.
	Pits          []geo.Offset
	MechanismsDeg []float64

	Blasts int // in the catalogue
}

// Blast is one event of a source.
type Blast struct {
	Source string
	Pick   time.Time // the onset as a catalogue would give it, to the millisecond
	Pit    int
	Event  Event
}

// The catalogue covers the year 2020.
const catalogueS = 366 * 24 * 3600

var catalogueStart = time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC)

// Standard deviations of the natural logarithms of a blast's size and corner frequency.
const (
	sizeSpread   = 0.6
	cornerSpread = 0.2
)

// Catalogue returns every source's blasts in order of time.
func (s *Scene) Catalogue() []Blast {
	var blasts []Blast
	for _, source := range s.Sources {
		for n := range source.Blasts {
			blasts = append(blasts, s.Blast(source, n))
		}
	}
	slices.SortStableFunc(blasts, func(a, b Blast) int { return a.Pick.Compare(b.Pick) })
	return blasts
}

// Blast returns blast n of a source, which need not be one of the scene's.
// From n = source.Blasts on, the blasts come after the catalogue and are not in it.
func (s *Scene) Blast(source Source, n int) Blast {
	random := newRandom(s.Seed, "blast", source.Name, n)
	// The catalogue spreads a source over the year; later blasts follow about one a day.
	intervalS := catalogueS / float64(max(source.Blasts, 1))
	sinceS := (float64(min(n, source.Blasts))+random.Float64())*intervalS + float64(max(n-source.Blasts, 0))*24*3600
	b := Blast{Source: source.Name, Pick: catalogueStart.Add(wave.Seconds(sinceS)).Round(time.Millisecond)}
	b.Event = Event{
		Onset:    b.Pick.Add(wave.Seconds(s.PickErrorS * random.NormFloat64())),
		Slowness: source.Slowness,
		Position: geo.Offset{
			EastKm:  source.Position.EastKm + source.SpreadKm*random.NormFloat64(),
			NorthKm: source.Position.NorthKm + source.SpreadKm*random.NormFloat64(),
		},
		Amplitude: s.Amplitude * math.Exp(sizeSpread*random.NormFloat64()),
		CornerHz:  s.CornerHz * math.Exp(cornerSpread*random.NormFloat64()),
		Charges:   rippleFire(random),
	}
	if len(source.Pits) > 0 {
		b.Pit = n % len(source.Pits)
		b.Event.Position.EastKm += source.Pits[b.Pit].EastKm
		b.Event.Position.NorthKm += source.Pits[b.Pit].NorthKm
	}
	if len(source.MechanismsDeg) > 0 {
		b.Event.MechanismDeg = source.MechanismsDeg[n%len(source.MechanismsDeg)]
	}
	return b
}

// rippleFire draws a firing pattern: one to three salvos within a second, each
// of 3 to 12 rows 20 to 80 ms apart, with scatter in timing and yield.
// The squares of the amplitudes sum to one.
func rippleFire(random *rand.Rand) []Charge {
	var charges []Charge
	var startS, energy float64
	for range 1 + random.IntN(3) {
		intervalS := uniform(random, 0.02, 0.08)
		delayS := startS
		for range 3 + random.IntN(10) {
			yield := uniform(random, 0.5, 1.5)
			charges = append(charges, Charge{delayS, yield})
			energy += yield * yield
			delayS += intervalS * uniform(random, 0.7, 1.3)
		}
		startS = random.Float64()
	}
	for i := range charges {
		charges[i].Amplitude /= math.Sqrt(energy)
	}
	return charges
}

// Record returns a blast as the array records it, in noise and in whole counts.
func (s *Scene) Record(b Blast) []wave.Trace {
	traces := s.noise(b.Pick)
	s.Add(traces, s.Medium, b.Event)
	Round(traces)
	return traces
}

// PlaneWave returns the recording of a pulse that no scatterer has touched.
func (s *Scene) PlaneWave(onset time.Time, slowness geo.Slowness) []wave.Trace {
	traces := s.noise(onset)
	s.Add(traces, nil, Event{Onset: onset, Slowness: slowness, Amplitude: s.Amplitude, CornerHz: s.CornerHz})
	Round(traces)
	return traces
}

// Quiet returns a recording of noise alone round an onset.
func (s *Scene) Quiet(onset time.Time) []wave.Trace {
	traces := s.noise(onset)
	Round(traces)
	return traces
}

// noise starts on the digitiser's clock, so that picks fall between samples as real ones do.
func (s *Scene) noise(onset time.Time) []wave.Trace {
	period := wave.Seconds(1 / s.RateHz)
	from := onset.Add(-wave.Seconds(s.BeforeS)).Truncate(period)
	return s.Noise(s.Seed, wave.Span{From: from, To: from.Add(wave.Seconds(s.BeforeS+s.AfterS) + period)}, s.NoiseRMS)
}
