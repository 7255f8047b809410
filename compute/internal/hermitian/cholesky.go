package hermitian

import (
	"math"
)

// Cholesky overwrites the lower triangle of a with L such that a = LLᴴ, and
// returns log det a. It reports false unless a is positive definite.
func Cholesky(a []complex128, n int) (logDet float64, ok bool) {
	for i := range n {
		row := a[i*n:][:i+1]
		for j := range i {
			pivot := real(a[j*n+j])
			rest := row[j] - Dot(a[j*n:][:j], row)
			row[j] = complex(real(rest)/pivot, imag(rest)/pivot)
		}
		square := real(row[i]) - Norm2(row[:i])
		if !(square > 0) {
			return 0, false
		}
		row[i] = complex(math.Sqrt(square), 0)
		logDet += math.Log(square)
	}
	return logDet, true
}

// Whiten replaces v by L⁻¹v, for the factor that [Cholesky] left in l.
func Whiten(l, v []complex128) {
	n := len(v)
	for i := range v {
		pivot := real(l[i*n+i])
		rest := v[i] - dotPlain(l[i*n:][:i], v)
		v[i] = complex(real(rest)/pivot, imag(rest)/pivot)
	}
}
