package dataset

import (
	"slices"
	"time"

	"github.com/matchfield/matchfield/compute/evaluate"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/simulate"
)

// Quiet returns the quiet windows among four a second from Middle on.
// The labels leave out many icequakes, so distance from a labelled one is not
// enough: a window also needs less than twice the median energy. That rule
// knows nothing of templates or directions.
func (r *Recording) Quiet() Noise {
	var onsets []time.Time
	var energies []float64
	for at, end := r.Middle, wave.Extent(r.Traces).To.Add(-time.Second); at.Before(end); at = at.Add(time.Second / 4) {
		if !slices.ContainsFunc(r.Arrivals, func(a evaluate.Arrival) bool { return a.Onset.Sub(at).Abs() < time.Second/4 }) {
			onsets, energies = append(onsets, at), append(energies, r.energy(at))
		}
	}
	limit := 2 * slices.Sorted(slices.Values(energies))[len(energies)/2]
	quiet := Noise{Name: "quiet noise", Record: func(time.Time) []wave.Trace { return r.Traces }}
	for i, at := range onsets {
		if energies[i] < limit {
			quiet.Onsets = append(quiet.Onsets, at)
		}
	}
	return quiet
}

// Scrambled returns the quiet windows with each sensor delayed by a different
// several seconds. Quiet windows may still hold weak icequakes; these cannot.
func (r *Recording) Scrambled() Noise {
	traces := slices.Clone(r.Traces)
	for n := range traces {
		traces[n].Start = traces[n].Start.Add(time.Duration(n) * 3700 * time.Millisecond)
	}
	return Noise{Name: "scrambled noise", Onsets: r.Quiet().Onsets, Record: func(time.Time) []wave.Trace { return traces }}
}

// energy sums the squared differences of a window's samples, which passes over slow drift.
func (r *Recording) energy(onset time.Time) float64 {
	from, sum := onset.Add(-wave.Seconds(r.Recipe.LeadS)), 0.0
	for _, t := range wave.Cut(r.Traces, wave.Span{From: from, To: from.Add(wave.Seconds(r.Recipe.WindowS))}) {
		for i := 1; i < len(t.Samples); i++ {
			step := t.Samples[i] - t.Samples[i-1]
			sum += step * step
		}
	}
	return sum
}

// PlaneWaves returns unscattered pulses from a time on, from all directions and with slownesses up to 0.3 s/km.
func PlaneWaves(scene *simulate.Scene, from time.Time, count int) Noise {
	return Noise{Name: "plane waves", Onsets: minutes(from, count), Record: func(onset time.Time) []wave.Trace {
		random := newRandom(int(onset.Unix()))
		return scene.PlaneWave(onset, geo.NewSlowness(360*random.Float64(), 1/(0.3*(1-random.Float64()))))
	}}
}

// White returns windows of a scene's noise from a time on.
func White(scene *simulate.Scene, from time.Time, count int) Noise {
	return Noise{Name: "white noise", Onsets: minutes(from, count), Record: scene.Quiet}
}

func minutes(from time.Time, count int) []time.Time {
	times := make([]time.Time, count)
	for i := range times {
		times[i] = from.Add(time.Duration(i) * time.Minute)
	}
	return times
}
