package detect

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	arOrder = 4

	// arLoading is the white noise added to a model's spectrum, as a share of
	// its power. Without it, whitening would undo the beam's band-pass.
	arLoading = 0.01

	// precursorFloor is the share of a signal's power below which changes do not
	// count. Steering is a matched filter, which puts sidelobes ahead of a strong arrival.
	precursorFloor = 0.03
)

// pickOnset returns the index in [from, to) at which x best splits into two
// autoregressive processes, by Akaike's criterion. x[:from] must be noise.
// The criterion sees x only up to tail samples past the arrival's peak, since
// the end of a short pulse is as great a change as its start.
func pickOnset(x []float64, from, to, tail int) int {
	noise := residuals(x, fitAR(x[:from]))
	peak := from
	for i := from; i < to; i++ {
		if math.Abs(noise[i]) > math.Abs(noise[peak]) {
			peak = i
		}
	}
	end := min(peak+1+tail, len(x))
	onset := leastAIC(noise[:end], noise[:end], from, peak)
	if end-onset < 8*arOrder { // too little signal for a model of its own
		return onset
	}
	return leastAIC(noise[:end], residuals(x[:end], fitAR(x[onset:end])), from, peak)
}

// leastAIC returns the k in [first, last] that minimises
// k log var(before[:k]) + (n-k) log var(after[k:]).
func leastAIC(before, after []float64, first, last int) int {
	n := len(before)
	rest := make([]float64, n+1) // rest[k] is the energy of after[k:]
	for k := n - 1; k >= first; k-- {
		rest[k] = rest[k+1] + after[k]*after[k]
	}
	floor := precursorFloor * rest[last] / float64(n-last)
	past := floats.Dot(before[:first], before[:first])
	best, least := first, math.Inf(1)
	for k := first; k <= last; k++ {
		left, right := float64(k), float64(n-k)
		if aic := left*math.Log(past/left+floor) + right*math.Log(rest[k]/right+floor); aic < least {
			best, least = k, aic
		}
		past += before[k] * before[k]
	}
	return best
}

// fitAR solves the Yule-Walker equations for the a in x[i] ≈ Σ a[j] x[i-1-j].
// It returns nil, which predicts zero, where x is too short or has no power.
func fitAR(x []float64) []float64 {
	if len(x) <= 2*arOrder {
		return nil
	}
	power := floats.Dot(x, x)
	lags := []float64{1 + arLoading}
	for lag := 1; lag <= arOrder; lag++ {
		lags = append(lags, floats.Dot(x[lag:], x[:len(x)-lag])/power)
	}
	toeplitz := mat.NewSymDense(arOrder, nil)
	for i := range arOrder {
		for j := i; j < arOrder; j++ {
			toeplitz.SetSym(i, j, lags[j-i])
		}
	}
	var factors mat.Cholesky
	var a mat.VecDense
	if power == 0 || !factors.Factorize(toeplitz) || factors.SolveVecTo(&a, mat.NewVecDense(arOrder, lags[1:])) != nil {
		return nil
	}
	return a.RawVector().Data
}

// residuals returns the errors of predicting x by the model a, and zero where x is too young to predict.
func residuals(x, a []float64) []float64 {
	out := make([]float64, len(x))
	for i := len(a); i < len(x); i++ {
		out[i] = x[i]
		for j, c := range a {
			out[i] -= c * x[i-1-j]
		}
	}
	return out
}
