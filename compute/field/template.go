package field

import (
	"math"
	"math/cmplx"

	"github.com/matchfield/matchfield/compute/geo"
)

// Covariance holds one Hermitian matrix a band.
type Covariance struct {
	Bands, Sensors int
	Data           []complex128 // [band][row][column]
}

// Vectors holds Rank orthonormal steering vectors a band, leading vector first.
// Those beyond the number of directions that a band has are zero.
type Vectors struct {
	Bands, Rank, Sensors int
	Data                 []complex128 // [band][rank][sensor]
}

// Template is what is learnt of one source and phase under one recipe.
// A band in which no arrival counted is zero throughout and takes no part in scores.
type Template struct {
	SensorIDs   []string   // the sensor axis of the fields below
	Ensemble    Covariance // unit trace a band
	Eigenvalues []float64  // [band][sensor], descending
	Vectors     Vectors
}

// emptyBelow is the share of a band's energy under which an eigenvalue is rounding error.
const emptyBelow = 1e-12

func newCovariance(bands, sensors int) Covariance {
	return Covariance{Bands: bands, Sensors: sensors, Data: make([]complex128, bands*sensors*sensors)}
}

// Band returns the matrix of band k, row by row. It shares c's memory.
func (c Covariance) Band(k int) []complex128 {
	size := c.Sensors * c.Sensors
	return c.Data[k*size : (k+1)*size]
}

// Trace returns the energy in band k.
func (c Covariance) Trace(k int) float64 { return trace(c.Band(k), c.Sensors) }

func trace(matrix []complex128, n int) float64 {
	var sum float64
	for i := range n {
		sum += real(matrix[i*n+i])
	}
	return sum
}

func newVectors(bands, rank, sensors int) Vectors {
	return Vectors{Bands: bands, Rank: rank, Sensors: sensors, Data: make([]complex128, bands*rank*sensors)}
}

// At returns vector r of a band. It shares v's memory.
func (v Vectors) At(band, r int) []complex128 {
	return v.band(band)[r*v.Sensors : (r+1)*v.Sensors]
}

func (v Vectors) band(k int) []complex128 {
	size := v.Rank * v.Sensors
	return v.Data[k*size : (k+1)*size]
}

// PlaneWave returns the steering vectors exp(+2πi f s·x)/√N of a plane wave.
// The sign is positive because s points toward the source.
func PlaneWave(offsets []geo.Offset, hz []float64, s geo.Slowness) Vectors {
	v := newVectors(len(hz), 1, len(offsets))
	size := 1 / math.Sqrt(float64(len(offsets)))
	for k, f := range hz {
		for i, x := range offsets {
			v.Data[k*len(offsets)+i] = cmplx.Rect(size, 2*math.Pi*f*s.LeadS(x))
		}
	}
	return v
}
