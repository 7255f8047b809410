package hermitian

import (
	"math"
	"math/cmplx"
)

// Abs2 returns |z|².
func Abs2(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

// Dot returns aᴴb.
func Dot(a, b []complex128) complex128 {
	var sum complex128
	b = b[:len(a)]
	for i, v := range a {
		sum += cmplx.Conj(v) * b[i]
	}
	return sum
}

// dotPlain returns aᵀb.
func dotPlain(a, b []complex128) complex128 {
	var sum complex128
	b = b[:len(a)]
	for i, v := range a {
		sum += v * b[i]
	}
	return sum
}

// Norm2 returns the squared length of v.
func Norm2(v []complex128) float64 {
	var sum float64
	for _, z := range v {
		sum += Abs2(z)
	}
	return sum
}

// Norm returns the length of v.
func Norm(v []complex128) float64 { return math.Sqrt(Norm2(v)) }

// Scale multiplies v by s.
func Scale(s float64, v []complex128) {
	for i, z := range v {
		v[i] = complex(s*real(z), s*imag(z))
	}
}

func addScaled(dst []complex128, s complex128, v []complex128) {
	dst = dst[:len(v)]
	for i, z := range v {
		dst[i] += s * z
	}
}

// AddOuter adds weight·vvᴴ to the matrix a.
func AddOuter(a []complex128, weight float64, v []complex128) {
	n := len(v)
	for i, z := range v {
		z = complex(weight*real(z), weight*imag(z))
		row := a[i*n:][:n]
		row[i] += complex(real(z*cmplx.Conj(v[i])), 0)
		for j := range i {
			product := z * cmplx.Conj(v[j])
			row[j] += product
			a[j*n+i] += cmplx.Conj(product)
		}
	}
}

// unit returns z/|z|, or one for zero.
func unit(z complex128) complex128 {
	size := cmplx.Abs(z)
	if size == 0 {
		return 1
	}
	return complex(real(z)/size, imag(z)/size)
}

// FixPhase turns v so that its largest element is real and positive. Of
// elements equal but for rounding, as a plane wave's are, it takes the first.
func FixPhase(v []complex128) {
	largest := 0
	for i, z := range v {
		if Abs2(z) > Abs2(v[largest])*(1+1e-6) {
			largest = i
		}
	}
	turn := cmplx.Conj(unit(v[largest]))
	for i := range v {
		v[i] *= turn
	}
	v[largest] = complex(real(v[largest]), 0)
}

// Orthonormalize makes vectors, each n long and at most of unit length,
// orthonormal in their order. One that adds no direction becomes zero.
func Orthonormalize(vectors []complex128, n int) {
	for at := 0; at < len(vectors); at += n {
		v := vectors[at : at+n]
		for range 2 { // the second pass removes what rounding left of the first
			for before := 0; before < at; before += n {
				u := vectors[before : before+n]
				addScaled(v, -Dot(u, v), u)
			}
		}
		if length := Norm(v); length > 1e-8 {
			Scale(1/length, v)
		} else {
			clear(v)
		}
	}
}

// Gather copies the elements of src at places to the start of dst.
func Gather(dst, src []complex128, places []int) {
	for i, at := range places {
		dst[i] = src[at]
	}
}
