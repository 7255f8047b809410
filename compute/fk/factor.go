package fk

import (
	"math"
	"math/cmplx"
)

// factor sets the n rows y of dst, which is zero, so that Σ y y^H is the
// Hermitian matrix r, by Cholesky's method with pivoting. It destroys r.
// It returns the rank of r, beyond which the rows stay zero.
func factor(dst, r []complex128, n int) int {
	var negligible float64
	for i := range n {
		negligible += 1e-9 * real(r[i*n+i])
	}
	for j := range n {
		pivot := 0
		for i := range n {
			if real(r[i*n+i]) > real(r[pivot*n+pivot]) {
				pivot = i
			}
		}
		if real(r[pivot*n+pivot]) <= negligible {
			return j
		}
		y, scale := dst[j*n:][:n], complex(1/math.Sqrt(real(r[pivot*n+pivot])), 0)
		for i := range y {
			y[i] = r[i*n+pivot] * scale
		}
		for i, left := range y {
			row := r[i*n:][:n]
			for l, right := range y {
				row[l] -= left * cmplx.Conj(right)
			}
		}
	}
	return n
}
