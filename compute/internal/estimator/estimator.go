// Package estimator says which samples each estimator reads and how it weighs
// them. The float64 and the float32 transforms share it, so they cannot disagree.
package estimator

import (
	"math"

	"github.com/matchfield/matchfield/compute/recipe"
)

const (
	// Instants is the number of times in a window at which the filterbank samples each band's envelope.
	Instants = 32

	// MaxSamples is the most that one sensor's window may hold, with the filterbank's margins.
	MaxSamples = 1 << 17

	// Shrinkage is the share of white noise that the likelihood mixes into an
	// ensemble, so that one of few arrivals can be inverted.
	Shrinkage = 0.1

	// prototypeReach is the half-length of the filterbank's lowpass, in units of 1/step_hz.
	prototypeReach = 2
)

// Prototype is the filterbank's lowpass, a Hamming-windowed sinc, at u = t * step_hz.
func Prototype(u float64) float64 {
	switch {
	case u == 0:
		return 1
	case math.Abs(u) > prototypeReach:
		return 0
	}
	sin, cos := math.Sincos(math.Pi * u / 2)
	return 2 * sin * cos / (math.Pi * u) * (0.54 + 0.46*cos)
}

// MarginS returns how far either side of an instant the estimator reads: zero, but for the filterbank.
func MarginS(r *recipe.Recipe) float64 {
	if r.Estimator == recipe.Filterbank {
		return prototypeReach / r.StepHz
	}
	return 0
}

// ReachS returns the times, from a sensor's t0, between which the estimator reads samples.
func ReachS(r *recipe.Recipe) (from, to float64) {
	if r.Estimator == recipe.Filterbank {
		return -MarginS(r), r.WindowS*(Instants-1)/Instants + MarginS(r)
	}
	return 0, r.WindowS
}

// Window returns the first sample and the length of the bare window that starts
// t0S after a trace does. They are whole numbers, but may be too large for an int.
func Window(r *recipe.Recipe, t0S, rateHz float64) (first, length float64) {
	return math.Floor(t0S*rateHz + 0.5), math.RoundToEven(r.WindowS * rateHz)
}

// Samples is [Window] for all that the estimator reads.
func Samples(r *recipe.Recipe, t0S, rateHz float64) (first, length float64) {
	if r.Estimator != recipe.Filterbank {
		return Window(r, t0S, rateHz)
	}
	const slack = 1e-6 // of a sample, so that rounding does not decide on one at the very edge
	fromS, toS := ReachS(r)
	first = math.Ceil((t0S+fromS)*rateHz - slack)
	return first, math.Floor((t0S+toS)*rateHz+slack) - first + 1
}

// FewestSamples returns the shortest window that can be estimated.
func FewestSamples(r *recipe.Recipe) int {
	if r.Estimator == recipe.Filterbank {
		return 2
	}
	return max(r.Tapers, int(2*r.TimeBandwidth)+1)
}

// IndependentSnapshots is about the time-bandwidth product of a recipe: its independent snapshots in all bands.
func IndependentSnapshots(r *recipe.Recipe) float64 {
	perBand := float64(r.Tapers)
	if r.Estimator == recipe.Filterbank {
		perBand = 1 + r.StepHz*r.WindowS
	}
	squares := 0.0
	for _, w := range r.Weights() {
		squares += w * w
	}
	return perBand + (1/squares-1)*min(r.StepHz*r.WindowS, perBand)
}
