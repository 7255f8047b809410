package sequence

import (
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/simulate"
)

// The source and phases of an aftershock sequence.
const (
	Zone   = "zone"
	PhaseP = "Pn"
	PhaseS = "Sn"
)

// The path is that from the 2005 Kashmir earthquake to KKAR.
const (
	zoneKm, zoneDeg  = 900.0, 162.0
	pKmS, sKmS       = 8.0, 4.6
	aftershocksAHour = 60
	foreignAHour     = 12

	// Peak amplitudes in counts, beside ambient noise of 30 counts rms. The
	// smallest events are meant to be lost, so that recall tells detectors apart.
	smallest, largest, mainshock = 150.0, 150e3, 500e3
)

// AftershockRecipe returns the window and band of Kværna et al.
func AftershockRecipe() recipe.Recipe {
	r := recipe.Default()
	r.WindowS, r.MinHz, r.MaxHz, r.StepHz = 4, 1, 5, 0.25
	return r
}

// Aftershocks returns a record at 40 Hz whose first arrival is the P wave of a
// mainshock. Aftershocks follow over a zone of 100 by 30 km, at a rate that
// falls by Omori's law and with sizes over three orders of magnitude. Each has a
// P and an S wave with long codas; P waves from Elsewhere come between them.
func Aftershocks(seed uint64, sensors []geo.Sensor, length time.Duration) Record {
	start := time.Date(2020, 10, 8, 3, 0, 0, 0, time.UTC)
	first := start.Add(2 * time.Minute)
	q := newQuakes(seed, sensors, wave.Span{From: start, To: first.Add(length + 2*time.Minute)})
	q.shock(first, geo.Offset{}, mainshock)
	for range int(aftershocksAHour * length.Hours()) {
		// The rate is 1/(c + t), with c a quarter of the length.
		at := first.Add(10*time.Second + wave.Seconds(length.Seconds()/4*(math.Pow(5, q.random.Float64())-1)))
		q.shock(at, along(135, uniform(q.random, -50, 50), uniform(q.random, -15, 15)), q.size(smallest))
	}
	for range int(foreignAHour * length.Hours()) {
		q.foreign(first.Add(10*time.Second + wave.Seconds(uniform(q.random, 0, length.Seconds()))))
	}
	for _, d := range []*diffuse{q.ambient, q.pCoda, q.sCoda} {
		d.add(q.random, q.array, q.Traces)
	}
	q.finish()
	return q.Record
}

type quakes struct {
	Record
	random                *rand.Rand
	array                 simulate.Array
	p, s                  *simulate.Medium
	ambient, pCoda, sCoda *diffuse
}

func newQuakes(seed uint64, sensors []geo.Sensor, span wave.Span) *quakes {
	q := &quakes{random: rand.New(rand.NewPCG(seed, 0)), array: simulate.Array{Sensors: sensors, RateHz: 40}}
	q.Traces = q.array.Noise(seed, span, 10)
	q.p, q.s = simulate.NewMedium(q.random.Uint64(), regional()), simulate.NewMedium(q.random.Uint64(), regional())
	n := len(q.Traces[0].Samples)
	q.ambient = &diffuse{spreadSKm: 0.2, peakHz: 0.7, power: slices.Repeat([]float64{30 * 30}, n)}
	q.pCoda = &diffuse{slowness: geo.NewSlowness(zoneDeg, pKmS), spreadSKm: 0.05, peakHz: 1.8, power: make([]float64, n)}
	q.sCoda = &diffuse{slowness: geo.NewSlowness(zoneDeg, sKmS), spreadSKm: 0.1, peakHz: 1.2, power: make([]float64, n)}
	return q
}

// size draws an amplitude by the Gutenberg-Richter law, with b = 0.7 for a good share of large events.
func (q *quakes) size(least float64) float64 {
	return min(least*math.Pow(1-q.random.Float64(), -1/0.7), largest)
}

// event draws a source: the larger, the lower its corner and the longer its rupture.
func (q *quakes) event(onset time.Time, amplitude float64) simulate.Event {
	relative := amplitude / smallest
	e := simulate.Event{
		Onset: onset, Amplitude: amplitude, CornerHz: 6 * math.Pow(relative, -0.17) * math.Exp(0.2*q.random.NormFloat64()),
		Charges: []simulate.Charge{{Amplitude: 1}},
	}
	for range 5 {
		delayS := uniform(q.random, 0, 1+0.5*math.Log10(relative))
		e.Charges = append(e.Charges, simulate.Charge{DelayS: delayS, Amplitude: 0.5 * q.random.NormFloat64()})
	}
	return e
}

// shock adds the P and S waves of an event at a position in the zone.
func (q *quakes) shock(onset time.Time, position geo.Offset, amplitude float64) {
	center := along(zoneDeg, zoneKm, 0)
	east, north := center.EastKm+position.EastKm, center.NorthKm+position.NorthKm
	backazimuthDeg := math.Atan2(east, north) * 180 / math.Pi

	e := q.event(onset, amplitude)
	e.Position, e.MechanismDeg, e.Slowness = position, 15*q.random.NormFloat64(), geo.NewSlowness(backazimuthDeg, pKmS)
	q.arrive(Zone, PhaseP, q.p, e)
	q.pCoda.excite(q.Traces[0], e.Onset, 0.05*e.Amplitude, 12)

	e.Onset = onset.Add(wave.Seconds(math.Hypot(east, north) * (1/sKmS - 1/pKmS)))
	e.Amplitude, e.CornerHz, e.Slowness = 1.5*amplitude, 0.6*e.CornerHz, geo.NewSlowness(backazimuthDeg, sKmS)
	q.arrive(Zone, PhaseS, q.s, e)
	q.sCoda.excite(q.Traces[0], e.Onset, 0.08*e.Amplitude, 20)
}

// foreign adds a regional or teleseismic P wave from at least 25° off the zone, through a medium of its own.
func (q *quakes) foreign(onset time.Time) {
	e := q.event(onset, q.size(4*smallest))
	e.Slowness = geo.NewSlowness(zoneDeg+uniform(q.random, 25, 335), uniform(q.random, 6, 18))
	q.arrive(Elsewhere, "P", simulate.NewMedium(q.random.Uint64(), regional()), e)
}

func (q *quakes) arrive(source, phase string, m *simulate.Medium, e simulate.Event) {
	q.array.Add(q.Traces, m, e)
	q.Arrivals = append(q.Arrivals, Arrival{source, phase, e.Onset, e.Amplitude})
}
