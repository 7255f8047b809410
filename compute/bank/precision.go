package bank

import (
	"math"
	"math/cmplx"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/internal/estimator"
	"github.com/matchfield/matchfield/compute/internal/hermitian"
)

// emptyTrace is the trace under which part of an ensemble is rounding error.
const emptyTrace = 1e-7

// precision holds C⁻¹ for each band, where C = 0.9 ensemble + 0.1 I/N on some of a plan's sensors.
type precision struct {
	*shape
	places []int // of those sensors in the plan, ascending

	// A real square matrix a band, on all the plan's sensors: the real parts of
	// C⁻¹'s lower triangle in place, and their imaginary parts mirrored above.
	packed []float32

	meanLogs []float64 // log(det C)/N a band; NaN where the band takes no part
}

func (p *precision) band(k int) []float32 {
	size := p.sensors * p.sensors
	return p.packed[k*size:][:size]
}

// newPrecision uses the sensors own of an ensemble, which are at places in the plan.
func newPrecision(s *shape, ensemble field.Covariance, own, places []int) *precision {
	p := &precision{shape: s, places: places, packed: make([]float32, s.bands*s.sensors*s.sensors), meanLogs: make([]float64, s.bands)}
	n := len(own)
	c, scratch := make([]complex128, n*n), make([]complex128, n*n)
	for k := range s.bands {
		p.meanLogs[k] = math.NaN()
		whole, trace := ensemble.Band(k), 0.0
		for i, row := range own {
			for j, column := range own {
				c[i*n+j] = whole[row*ensemble.Sensors+column]
			}
			trace += real(c[i*n+i])
		}
		if n < 2 || trace <= emptyTrace {
			continue
		}
		hermitian.Scale((1-estimator.Shrinkage)/trace, c)
		addIdentity(c, n, estimator.Shrinkage/float64(n))
		logDet, ok := invert(c, scratch, n)
		if !ok {
			continue
		}
		p.meanLogs[k] = logDet / float64(n)
		packed := p.band(k)
		for i, row := range places {
			for j, column := range places[:i+1] {
				packed[column*s.sensors+row] = float32(imag(c[i*n+j]))
				packed[row*s.sensors+column] = float32(real(c[i*n+j]))
			}
		}
	}
	return p
}

// ensemble recovers the ensemble on p's sensors, which saves keeping both.
func (p *precision) ensemble() field.Covariance {
	n := len(p.places)
	e := field.Covariance{Bands: p.bands, Sensors: n, Data: make([]complex128, p.bands*n*n)}
	scratch := make([]complex128, n*n)
	for k := range p.bands {
		if math.IsNaN(p.meanLogs[k]) {
			continue
		}
		c, packed := e.Band(k), p.band(k)
		for i, row := range p.places {
			for j, column := range p.places[:i+1] {
				c[i*n+j] = complex128(complex(packed[row*p.sensors+column], packed[column*p.sensors+row]))
			}
			c[i*n+i] = complex(real(c[i*n+i]), 0)
		}
		invert(c, scratch, n) // C's condition number is at most 9N+1, so rounding cannot make this fail
		addIdentity(c, n, -estimator.Shrinkage/float64(n))
		hermitian.Scale(1/(1-estimator.Shrinkage), c)
	}
	return e
}

func addIdentity(a []complex128, n int, times float64) {
	for i := range n {
		a[i*n+i] += complex(times, 0)
	}
}

// invert replaces a, of which it reads the lower triangle, by its inverse, and
// returns log det a. It reports false unless a is positive definite.
func invert(a, scratch []complex128, n int) (logDet float64, ok bool) {
	if logDet, ok = hermitian.Cholesky(a, n); !ok {
		return 0, false
	}
	// Row i of scratch is column i of L⁻¹, which is zero before element i.
	for i := range n {
		w := scratch[i*n:][:n]
		w[i] = complex(1/real(a[i*n+i]), 0)
		for row := i + 1; row < n; row++ {
			var sum complex128
			for j, l := range a[row*n+i : row*n+row] {
				sum -= l * w[i+j]
			}
			w[row] = sum * complex(1/real(a[row*n+row]), 0)
		}
	}
	for i := range n {
		for j := range i + 1 {
			a[i*n+j] = hermitian.Dot(scratch[i*n+i:(i+1)*n], scratch[j*n+i:])
			a[j*n+i] = cmplx.Conj(a[i*n+j])
		}
	}
	return logDet, true
}
