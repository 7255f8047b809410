package hermitian

import "math"

// Leading replaces the guess v by the principal eigenvector of the positive
// semidefinite matrix a. From a good guess it is several times faster than
// [Eigen], to which it turns when the first two eigenvalues are close.
func Leading(a, v []complex128) {
	n := len(v)
	// A guess that is exactly some other eigenvector would never leave it.
	for i := range v {
		_, jitter := math.Modf(float64((i+1)*(i+1)) * math.Phi)
		v[i] += complex(1e-4*jitter, 1e-4*(0.5-jitter*jitter))
	}
	Scale(1/Norm(v), v)

	next := make([]complex128, n)
	for range 30 + 4*n { // about the cost of Eigen
		for i := range next {
			next[i] = dotPlain(a[i*n:][:n], v)
		}
		length := Norm(next)
		if length == 0 {
			break
		}
		Scale(1/length, next)
		var moved float64
		for i, z := range next {
			moved += Abs2(z - v[i])
			v[i] = z
		}
		if moved < 1e-18 {
			FixPhase(v)
			return
		}
	}
	_, principal := Eigen(a, n, 1)
	copy(v, principal)
}
