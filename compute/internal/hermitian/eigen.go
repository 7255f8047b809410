// Package hermitian is the linear algebra of small complex Hermitian matrices,
// which gonum lacks. A matrix is n×n, row-major and stored whole.
//
// Matrices are reduced to real tridiagonal form directly. The usual detour
// through the real 2n×2n embedding costs more and gives every eigenvalue
// twice, with vectors that must be told apart afterwards.
package hermitian

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"
)

// Eigen returns all the eigenvalues of a, descending, and orthonormal
// eigenvectors of the first count, one after another, phased as by [FixPhase].
// A matrix that is zero or not finite gives zeros.
func Eigen(a []complex128, n, count int) (values []float64, vectors []complex128) {
	vectors = make([]complex128, count*n)
	var scale float64
	for _, v := range a {
		scale = max(scale, math.Abs(real(v)), math.Abs(imag(v)))
	}
	if !(scale > 0 && scale <= math.MaxFloat64) {
		return make([]float64, n), vectors
	}

	t := tridiagonalize(a, n, scale)
	var z []float64
	var converged bool
	if count == 0 {
		converged = gonum.Implementation{}.Dsterf(n, t.diagonal, t.beside)
	} else {
		z = make([]float64, n*n+2*n)
		converged = gonum.Implementation{}.Dsteqr(lapack.EVTridiag, n, t.diagonal, t.beside, z[:n*n], n, z[n*n:])
	}
	if !converged {
		return make([]float64, n), vectors
	}

	for r := range count {
		v := vectors[r*n : (r+1)*n]
		for i := range v {
			v[i] = t.phases[i] * complex(z[i*n+n-1-r], 0)
		}
		t.reflectBack(v)
		FixPhase(v)
	}
	values = t.diagonal
	slices.Reverse(values)
	for i := range values {
		values[i] *= scale
	}
	return values, vectors
}

// Largest returns the largest eigenvalue of a.
func Largest(a []complex128, n int) float64 {
	switch n {
	case 1:
		return real(a[0])
	case 2:
		return (real(a[0])+real(a[3]))/2 + math.Hypot((real(a[0])-real(a[3]))/2, cmplx.Abs(a[1]))
	}
	values, _ := Eigen(a, n, 0)
	return values[0]
}

// tridiagonal is a real matrix T such that the original is Q D T Dᴴ Qᴴ, with Q
// a product of Householder reflections and D the diagonal of phases.
type tridiagonal struct {
	n                int
	diagonal, beside []float64
	phases           []complex128
	work             []complex128 // row k, right of the diagonal, ends as the normal of mirror k
}

func tridiagonalize(a []complex128, n int, scale float64) tridiagonal {
	t := tridiagonal{
		n: n, diagonal: make([]float64, n), beside: make([]float64, n-1),
		phases: make([]complex128, n), work: make([]complex128, n*n),
	}
	for i, v := range a {
		t.work[i] = complex(real(v)/scale, imag(v)/scale)
	}
	t.phases[0] = 1
	scratch := make([]complex128, n)
	for k := range n - 1 {
		t.diagonal[k] = real(t.work[k*n+k])
		normal := t.normal(k)
		for i := range normal {
			normal[i] = cmplx.Conj(normal[i]) // the row becomes the column
		}
		length, direction := Norm(normal), -unit(normal[0])
		t.beside[k], t.phases[k+1] = length, t.phases[k]*direction
		if length < 1e-100 {
			clear(normal)
			continue
		}
		normal[0] -= direction * complex(length, 0)
		Scale(1/Norm(normal), normal)
		t.reflectBlock(k+1, normal, scratch[:len(normal)])
	}
	t.diagonal[n-1] = real(t.work[n*n-1])
	return t
}

func (t tridiagonal) normal(k int) []complex128 { return t.work[k*t.n+k+1 : (k+1)*t.n] }

// reflectBlock replaces the block B from row and column first on by H B H, where H = I - 2vvᴴ.
func (t tridiagonal) reflectBlock(first int, v, w []complex128) {
	row := func(i int) []complex128 { return t.work[(first+i)*t.n+first:][:len(v)] }
	for i := range w {
		w[i] = 2 * dotPlain(row(i), v)
	}
	addScaled(w, -Dot(v, w), v)
	for i := range v {
		b, vi, wi := row(i), v[i], w[i]
		for j := range b {
			b[j] -= vi*cmplx.Conj(w[j]) + wi*cmplx.Conj(v[j])
		}
	}
}

// reflectBack multiplies v by Q.
func (t tridiagonal) reflectBack(v []complex128) {
	for k := t.n - 2; k >= 0; k-- {
		normal := t.normal(k)
		addScaled(v[k+1:], -2*Dot(normal, v[k+1:]), normal)
	}
}
