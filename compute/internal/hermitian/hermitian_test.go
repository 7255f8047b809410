package hermitian

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
)

// withSpectrum returns a random matrix whose eigenvalues, the tests' oracle, are values.
func withSpectrum(rng *rand.Rand, values []float64) (a, vectors []complex128) {
	n := len(values)
	a, vectors = make([]complex128, n*n), make([]complex128, n*n)
	for i := range vectors {
		vectors[i] = complex(rng.NormFloat64(), rng.NormFloat64())
	}
	Orthonormalize(vectors, n)
	for r, value := range values {
		AddOuter(a, value, vectors[r*n:][:n])
	}
	return a, vectors
}

func checkEigen(t *testing.T, a []complex128, want []float64) {
	t.Helper()
	n, tolerance := len(want), 1e-13*floats.Norm(want, 2)
	values, vectors := Eigen(a, n, n)
	if floats.Distance(values, want, 2) > tolerance || math.Abs(Largest(a, n)-want[0]) > tolerance {
		t.Fatalf("eigenvalues %v, largest %v, want %v", values, Largest(a, n), want)
	}
	rebuilt := make([]complex128, n*n)
	for r, value := range values {
		v := vectors[r*n:][:n]
		AddOuter(rebuilt, value, v)
		for q := range r {
			if overlap := cmplx.Abs(Dot(vectors[q*n:][:n], v)); !(overlap < 1e-13) {
				t.Errorf("%v: vectors %d and %d overlap by %g", want, q, r, overlap)
			}
		}
		if largest := v[cmplxs.MaxAbsIdx(v)]; math.Abs(Norm(v)-1) > 1e-13 || imag(largest) != 0 || real(largest) <= 0 {
			t.Errorf("%v: vector %d has length %g and largest element %v", want, r, Norm(v), largest)
		}
	}
	if distance := cmplxs.Distance(rebuilt, a, 2); !(distance <= tolerance) {
		t.Errorf("%v: the decomposition is %g from the matrix", want, distance)
	}
}

func TestEigen(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, values := range [][]float64{
		{2}, {3, 1}, {5, 4, 3, 2, 1, -1},
		{1, 1, 1, 1}, {2, 2, 1, 1, 0}, {1, 0, 0, 0, 0, 0},
		{3e-200, 2e-200, 1e-200}, {3e200, 2e200, 1e200},
		floats.Span(make([]float64, 64), 64, 1),
	} {
		a, _ := withSpectrum(rng, values)
		checkEigen(t, a, values)
	}
	checkEigen(t, []complex128{1, 0, 0, 0, 0, 0, 0, 0, 3}, []float64{3, 1, 0})
}

func TestEigenOfNothingIsZero(t *testing.T) {
	for _, v := range []complex128{0, cmplx.NaN(), cmplx.Inf()} {
		values, vectors := Eigen([]complex128{v, 0, 0, v}, 2, 1)
		if !slices.Equal(values, []float64{0, 0}) || Norm(vectors) != 0 {
			t.Errorf("%v: got %v, %v", v, values, vectors)
		}
	}
}

func TestLeadingFromAnyGuess(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for _, values := range [][]float64{{1, 0.1, 0.05, 0}, {1, 0.999, 0.5, 0}} {
		a, vectors := withSpectrum(rng, values)
		_, want := Eigen(a, 4, 1)
		for name, guess := range map[string][]complex128{"right": vectors[:4], "the second": vectors[4:8], "null": vectors[12:], "zero": make([]complex128, 4)} {
			if Leading(a, guess); !cmplxs.EqualApprox(guess, want, 1e-7) {
				t.Errorf("%v from %s vector: %v, want %v", values, name, guess, want)
			}
		}
	}
}

func TestCholeskyWhitens(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	a, vectors := withSpectrum(rng, []float64{4, 3, 0.5})
	logDet, ok := Cholesky(a, 3)
	Whiten(a, vectors[:3])
	if !ok || math.Abs(logDet-math.Log(6)) > 1e-13 || math.Abs(Norm2(vectors[:3])-0.25) > 1e-13 {
		t.Errorf("log det %g, want log 6; vᴴA⁻¹v %g, want 1/4", logDet, Norm2(vectors[:3]))
	}
	indefinite, _ := withSpectrum(rng, []float64{4, 3, -0.01})
	if _, ok := Cholesky(indefinite, 3); ok {
		t.Error("factored an indefinite matrix")
	}
}

func TestOrthonormalizeZeroesDependentVectors(t *testing.T) {
	vectors := []complex128{0.6, 0, 0.3i, 0, 0.5, 0.5}
	if Orthonormalize(vectors, 2); !cmplxs.EqualApprox(vectors, []complex128{1, 0, 0, 0, 0, 1}, 1e-15) {
		t.Errorf("got %v", vectors)
	}
}
