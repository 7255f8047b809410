package archive

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/internal/registry"
)

// tolerance is far above the rounding error of a template's numbers, which are of order one.
const tolerance = 1e-6

// readLearnt reads a version's numbers, and refuses any that lack the properties on which scoring rests.
func (f *files) readLearnt(folder string, d versionDocument) (l registry.Learnt, err error) {
	n := len(d.Sensors)
	l.Field = field.Template{
		SensorIDs: d.Sensors,
		Ensemble:  field.Covariance{Bands: d.Bands, Sensors: n},
		Vectors:   field.Vectors{Bands: d.Bands, Rank: min(d.Rank, n), Sensors: n},
	}
	t := &l.Field
	if t.Ensemble.Data, err = readNumbers[complex128](f, folder+"ensemble.npy", d.Bands, n, n); err != nil {
		return l, err
	}
	if err := checkBands(t, checkEnsemble); err != nil {
		return l, err
	}
	if t.Eigenvalues, err = readNumbers[float64](f, folder+"eigenvalues.npy", d.Bands, n); err != nil {
		return l, err
	}
	if err := checkBands(t, checkEigenvalues); err != nil {
		return l, err
	}
	if t.Vectors.Data, err = readNumbers[complex128](f, folder+"vectors.npy", d.Bands, t.Vectors.Rank, n); err != nil {
		return l, err
	}
	if err := checkBands(t, checkVectors); err != nil {
		return l, err
	}
	l.Calibration, err = f.readCalibration(folder+"calibration.npy", d.Calibrated, n)
	return l, err
}

func checkBands(t *field.Template, check func(t *field.Template, k int) error) error {
	for k := range t.Ensemble.Bands {
		if err := check(t, k); err != nil {
			return fmt.Errorf("band %d: %w", k, err)
		}
	}
	return nil
}

func near(x, want float64) bool { return math.Abs(x-want) <= tolerance }

func checkEnsemble(t *field.Template, k int) error {
	c, n, trace := t.Ensemble.Band(k), t.Ensemble.Sensors, t.Ensemble.Trace(k)
	if !near(trace, 1) && cmplxs.Norm(c, 1) != 0 {
		return fmt.Errorf("its trace is %g, and must be 1 unless the band is zero throughout", trace)
	}
	// A + iB is positive semidefinite when the real matrix [A -B; B A] is.
	doubled := mat.NewSymDense(2*n, nil)
	for i := range n {
		for j := range n {
			z := c[i*n+j]
			if !near(cmplx.Abs(z-cmplx.Conj(c[j*n+i])), 0) {
				return errors.New("it is not Hermitian")
			}
			if i == j {
				z += tolerance
			}
			doubled.SetSym(i, j, real(z))
			doubled.SetSym(n+i, n+j, real(z))
			doubled.SetSym(n+i, j, imag(z))
		}
	}
	if !new(mat.Cholesky).Factorize(doubled) {
		return errors.New("it is not positive semidefinite")
	}
	return nil
}

func checkEigenvalues(t *field.Template, k int) error {
	n := t.Ensemble.Sensors
	values := t.Eigenvalues[k*n:][:n]
	for i, value := range values {
		if value < 0 || i > 0 && value > values[i-1]+tolerance {
			return errors.New("they must descend, and none be negative")
		}
	}
	if sum := floats.Sum(values); !near(sum, t.Ensemble.Trace(k)) {
		return fmt.Errorf("they sum to %g, and the ensemble's trace is %g", sum, t.Ensemble.Trace(k))
	}
	return nil
}

func checkVectors(t *field.Template, k int) error {
	for r := range t.Vectors.Rank {
		v := t.Vectors.At(k, r)
		norm, empty := cmplxs.Norm(v, 2), t.Ensemble.Trace(k) == 0
		// Past the first, a vector is zero where the band has no more directions.
		if ok := norm == 0 && (empty || r > 0) || near(norm, 1) && !empty; !ok {
			return fmt.Errorf("vector %d has the length %g, where the ensemble's trace is %g", r, norm, t.Ensemble.Trace(k))
		}
		for before := range r {
			if !near(cmplx.Abs(cmplxs.Dot(t.Vectors.At(k, before), v)), 0) {
				return fmt.Errorf("vectors %d and %d are not orthogonal", before, r)
			}
		}
	}
	return nil
}

func (f *files) readCalibration(name string, count, sensors int) (c registry.Calibration, err error) {
	rows, err := readNumbers[float64](f, name, 3, count)
	if err != nil {
		return c, err
	}
	c = registry.Calibration{Scores: rows[:count], OffsetsSKm: rows[count : 2*count], Sensors: rows[2*count:]}
	for i := range count {
		err = cmp.Or(err, checkSize("a score", c.Scores[i]), checkRange("an offset", c.OffsetsSKm[i], 0, maxSize),
			checkRange("a number of sensors", c.Sensors[i], 2, float64(sensors)))
	}
	return c, err
}
