package estimator

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/gonum"
)

// DPSS returns the first count discrete prolate spheroidal sequences of a
// length, each of mean square one; count must not exceed length. Even tapers
// have a positive sum, and odd ones begin with a positive lobe.
//
// They are eigenvectors of Slepian's tridiagonal matrix. Bisection finds the
// few eigenvalues wanted and inverse iteration their vectors, in time linear in length.
func DPSS(length int, timeBandwidth float64, count int) [][]float64 {
	m := newSlepian(length, timeBandwidth)
	tapers := make([][]float64, count)
	for order := range tapers {
		w := m.eigenvector(m.eigenvalue(order))
		var moment, parity float64 = 0, 1
		if order%2 == 1 {
			parity = -1
		}
		for n := range (length + 1) / 2 {
			mean := (w[n] + parity*w[length-1-n]) / 2
			w[n], w[length-1-n] = mean, parity*mean
			if order%2 == 1 {
				mean *= float64(length - 1 - 2*n)
			}
			moment += mean
		}
		floats.Scale(math.Copysign(math.Sqrt(float64(length))/floats.Norm(w, 2), moment), w)
		tapers[order] = w
	}
	return tapers
}

// slepian is the symmetric tridiagonal matrix that commutes with band limiting.
type slepian struct {
	diagonal, beside []float64
	bound            float64 // on the size of its eigenvalues
}

func newSlepian(length int, timeBandwidth float64) slepian {
	n := float64(length)
	m := slepian{diagonal: make([]float64, length), beside: make([]float64, length-1), bound: n * n}
	cos := math.Cos(2 * math.Pi * timeBandwidth / n)
	for i := range m.diagonal {
		fromCentre := (n-1)/2 - float64(i)
		m.diagonal[i] = fromCentre * fromCentre * cos
	}
	for i := range m.beside {
		m.beside[i] = float64(i+1) * (n - float64(i+1)) / 2
	}
	return m
}

// eigenvalue returns the one that has order others above it.
func (m slepian) eigenvalue(order int) float64 {
	low, high := -m.bound, m.bound
	for range 54 {
		if middle := (low + high) / 2; m.countAbove(middle) > order {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}

// countAbove counts the eigenvalues above x by the signs of the Sturm sequence.
func (m slepian) countAbove(x float64) int {
	count, carried := 0, 0.0
	for i, d := range m.diagonal {
		pivot := d - x - carried
		if pivot >= 0 {
			count++
		}
		if i < len(m.beside) {
			carried = m.beside[i] * m.beside[i] / pivot
		}
	}
	return count
}

func (m slepian) eigenvector(value float64) []float64 {
	n := len(m.diagonal)
	v := make([]float64, n)
	for i := range v {
		_, v[i] = math.Modf(float64(i+1) * float64(i+1) * math.Phi) // of neither parity, and of every frequency
	}
	for solved := 0; solved < 4; {
		diagonal, next := slices.Clone(m.diagonal), slices.Clone(v)
		floats.AddConst(-value, diagonal)
		if !(gonum.Implementation{}).Dgtsv(n, 1, slices.Clone(m.beside), diagonal, slices.Clone(m.beside), next, 1) {
			value += 1e-15 * m.bound // the shift was exact, and the matrix singular
			continue
		}
		floats.ScaleTo(v, 1/floats.Norm(next, 2), next)
		solved++
	}
	return v
}
