package bank

import (
	"math"
	"math/cmplx"

	"github.com/matchfield/matchfield/compute/internal/hermitian"
	"github.com/matchfield/matchfield/compute/internal/kernel"
)

// subspacePower sets dst to the largest eigenvalue of E^H R E, over tr R.
//
// With the beams B = E^H Y, that matrix is B B^H, whose eigenvalues B^H B
// shares. The smaller of the two is used, so three tapers never need more than 3 x 3.
func (f *frame) subspacePower(dst []kernel.Row, b *block) {
	perVector := 2 * f.snapshots
	size, terms, sizeStride, termStride := b.rank, f.snapshots, perVector, 2
	if size > terms {
		size, terms, sizeStride, termStride = terms, size, termStride, sizeStride
	}
	if need := b.rank*perVector + size*(size+1); len(f.beams) < need {
		f.beams = kernel.Rows(need)
	}
	beams, gram := f.beams[:b.rank*perVector], f.beams[b.rank*perVector:]
	clear(dst)
	for k := range dst {
		for r := range b.rank {
			kernel.MatMul(matrixOf(beams[r*perVector:]), f.beamformer(k), matrixOf(b.band(k, r)), perVector, 2*f.sensors, kernel.Lanes)
		}
		element := gram
		for i := range size {
			for j := range i + 1 {
				kernel.Inner((*[2]kernel.Row)(element), beams[i*sizeStride:], beams[j*sizeStride:], termStride, terms)
				element = element[2:]
			}
		}
		for lane := range b.members {
			dst[k][lane] = float32(triangle{gram, lane}.largest(size)) * f.inverse[k]
		}
	}
}

// triangle is one lane of a Hermitian matrix held as its lower triangle, with a
// real and an imaginary row for each element.
type triangle struct {
	rows []kernel.Row
	lane int
}

func (t triangle) at(i, j int) complex128 {
	first := i*(i+1) + 2*j
	return complex128(complex(t.rows[first][t.lane], t.rows[first+1][t.lane]))
}

// largest returns the largest eigenvalue. The usual sizes are solved in closed form.
func (t triangle) largest(size int) float64 {
	switch size {
	case 1:
		return real(t.at(0, 0))
	case 2:
		x, y := real(t.at(0, 0)), real(t.at(1, 1))
		return (x + y + math.Sqrt((x-y)*(x-y)+4*hermitian.Abs2(t.at(1, 0)))) / 2
	case 3:
		return t.largestOfThree()
	}
	a := make([]complex128, size*size)
	for i := range size {
		for j := range i + 1 {
			a[i*size+j], a[j*size+i] = t.at(i, j), cmplx.Conj(t.at(i, j))
		}
	}
	return hermitian.Largest(a, size)
}

// largestOfThree solves the characteristic cubic of the matrix less its mean
// eigenvalue by the cosine of a third of an angle.
func (t triangle) largestOfThree() float64 {
	x, y, z := real(t.at(0, 0)), real(t.at(1, 1)), real(t.at(2, 2))
	mean := (x + y + z) / 3
	x, y, z = x-mean, y-mean, z-mean
	xy, xz, yz := hermitian.Abs2(t.at(1, 0)), hermitian.Abs2(t.at(2, 0)), hermitian.Abs2(t.at(2, 1))
	radius := math.Sqrt((x*x + y*y + z*z + 2*(xy+xz+yz)) / 6)
	if radius <= 1e-9*mean {
		return mean
	}
	det := x*y*z + 2*real(t.at(1, 0)*t.at(2, 1)*cmplx.Conj(t.at(2, 0))) - x*yz - y*xz - z*xy
	return mean + 2*radius*math.Cos(math.Acos(max(-1, min(det/(2*radius*radius*radius), 1)))/3)
}
