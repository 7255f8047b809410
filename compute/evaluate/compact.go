package evaluate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/matchfield/matchfield/compute/field"
)

// compactLoss is the share of a band's energy that compact may drop.
const compactLoss = 1e-5

// compact returns fewer snapshots with the same covariances. The filterbank's
// 32 snapshots oversample each band and span only a few dimensions, so this
// saves most of the memory and time of an evaluation.
func compact(s field.Snapshots) field.Snapshots {
	const worthwhile = 8
	if s.Count <= worthwhile {
		return s
	}
	size := s.Count * s.Sensors
	bands, count := make([][]complex128, s.Bands), 1
	for k := range bands {
		bands[k] = factor(s.Data[k*size:(k+1)*size], s.Sensors)
		count = max(count, len(bands[k])/s.Sensors)
	}
	out := field.Snapshots{Bands: s.Bands, Count: count, Sensors: s.Sensors, Data: make([]complex128, s.Bands*count*s.Sensors)}
	for k, band := range bands {
		copy(out.Data[k*count*s.Sensors:], band)
	}
	cmplxs.ScaleReal(math.Sqrt(float64(count)/float64(s.Count)), out.Data) // a covariance is a mean
	return out
}

// factor returns the rows of R in the pivoted factorisation Y = QR, where Y has
// one snapshot a row. Q is unitary, so the rows of R and Y have one covariance.
func factor(snapshots []complex128, sensors int) []complex128 {
	count := len(snapshots) / sensors
	columns := slices.Collect(slices.Chunk(make([]complex128, len(snapshots)), count))
	for i, y := range snapshots {
		columns[i%sensors][i/sensors] = y
	}
	var rows []complex128
	q := make([]complex128, count)
	pivot, total := largest(columns)
	for left := total; left > compactLoss*total && len(rows) < sensors*min(count, sensors); pivot, left = largest(columns) {
		cmplxs.ScaleRealTo(q, 1/cmplxs.Norm(pivot, 2), pivot)
		for _, column := range columns {
			r := cmplxs.Dot(q, column)
			cmplxs.AddScaled(column, -r, q)
			rows = append(rows, r)
		}
	}
	return rows
}

// largest returns the column with the most energy, and the energy of all.
func largest(columns [][]complex128) (pivot []complex128, total float64) {
	most := 0.0
	for _, column := range columns {
		energy := real(cmplxs.Dot(column, column))
		total += energy
		if energy > most {
			pivot, most = column, energy
		}
	}
	return pivot, total
}
