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
	if len(f.beams) < b.rank*perVector {
		f.beams = kernel.Rows(b.rank * perVector)
	}
	size, terms, sizeStride, termStride := b.rank, f.snapshots, perVector, 2
	if size > terms {
		size, terms, sizeStride, termStride = terms, size, termStride, sizeStride
	}
	var small [9]complex128
	gram := small[:]
	if size > 3 {
		gram = make([]complex128, size*size)
	}
	clear(dst)
	for k := range dst {
		for r := range b.rank {
			kernel.MatMul(matrixOf(f.beams[r*perVector:]), f.beamformer(k), matrixOf(b.band(k, r)), perVector, 2*f.sensors, kernel.Lanes)
		}
		for lane := range b.members {
			for i := range size {
				for j := range i + 1 {
					var sum complex128
					for t := range terms {
						p, q := f.beams[i*sizeStride+t*termStride:], f.beams[j*sizeStride+t*termStride:]
						sum += complex128(complex(p[0][lane], p[1][lane])) * complex128(complex(q[0][lane], -q[1][lane]))
					}
					gram[i*size+j], gram[j*size+i] = sum, cmplx.Conj(sum)
				}
			}
			dst[k][lane] = float32(largest(gram[:size*size], size)) * f.inverse[k]
		}
	}
}

// largest returns the largest eigenvalue of a Hermitian matrix whose elements
// are of moderate size. The usual sizes are solved in closed form.
func largest(a []complex128, n int) float64 {
	switch n {
	case 2:
		mean, half := (real(a[0])+real(a[3]))/2, (real(a[0])-real(a[3]))/2
		return mean + math.Sqrt(half*half+hermitian.Abs2(a[1]))
	case 3:
		// The characteristic cubic of a - mean I, solved by the cosine of a third of an angle.
		mean := (real(a[0]) + real(a[4]) + real(a[8])) / 3
		x, y, z := real(a[0])-mean, real(a[4])-mean, real(a[8])-mean
		xy, xz, yz := hermitian.Abs2(a[1]), hermitian.Abs2(a[2]), hermitian.Abs2(a[5])
		radius := math.Sqrt((x*x + y*y + z*z + 2*(xy+xz+yz)) / 6)
		if radius <= 1e-9*mean {
			return mean
		}
		det := x*y*z + 2*real(a[1]*a[5]*a[6]) - x*yz - y*xz - z*xy
		return mean + 2*radius*math.Cos(math.Acos(max(-1, min(det/(2*radius*radius*radius), 1)))/3)
	}
	return hermitian.Largest(a, n)
}
