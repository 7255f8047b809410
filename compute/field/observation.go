package field

import "github.com/matchfield/matchfield/compute/internal/hermitian"

// Snapshots holds Count estimates a band of the complex amplitude at each
// sensor: one a taper, or one an instant of the filterbank.
type Snapshots struct {
	Bands, Count, Sensors int
	Data                  []complex128 // [band][snapshot][sensor]
}

// At returns snapshot j of a band. It shares s's memory.
func (s Snapshots) At(band, j int) []complex128 {
	return s.band(band)[j*s.Sensors : (j+1)*s.Sensors]
}

func (s Snapshots) band(k int) []complex128 {
	size := s.Count * s.Sensors
	return s.Data[k*size : (k+1)*size]
}

// Trace returns the trace of the covariance of band k.
func (s Snapshots) Trace(k int) float64 { return hermitian.Norm2(s.band(k)) / float64(s.Count) }

// addCovariance adds weight times the covariance of band k to matrix.
func (s Snapshots) addCovariance(matrix []complex128, k int, weight float64) {
	for j := range s.Count {
		hermitian.AddOuter(matrix, weight/float64(s.Count), s.At(k, j))
	}
}

// Observation is the wavefield in one window.
type Observation struct {
	SensorIDs []string  // the sensor axis of the fields below
	Live      []bool    // false for a sensor that was left out
	Snapshots Snapshots // zero at sensors that are not live
	SNR       []float64 // amplitude over that of the noise before, by band; nil if unknown
}

// Covariance returns R, the mean of yyᴴ over the snapshots y of each band.
func (o *Observation) Covariance() Covariance {
	c := newCovariance(o.Snapshots.Bands, o.Snapshots.Sensors)
	for k := range c.Bands {
		o.Snapshots.addCovariance(c.Band(k), k, 1)
	}
	return c
}

// Vectors returns the single-event steering vectors: the leading eigenvectors
// of the observation's own covariance.
func (o *Observation) Vectors(rank int) Vectors {
	s := o.Snapshots
	v := newVectors(s.Bands, min(max(rank, 1), s.Sensors), s.Sensors)
	for k := range s.Bands {
		if s.Count < s.Sensors {
			s.vectorsByGram(v, k)
			continue
		}
		matrix := make([]complex128, s.Sensors*s.Sensors)
		s.addCovariance(matrix, k, 1)
		values, vectors := hermitian.Eigen(matrix, s.Sensors, v.Rank)
		copy(v.band(k), vectors[:s.Sensors*numericalRank(values[:v.Rank])])
	}
	return v
}

// vectorsByGram fills band k of v by way of YᴴY, which is smaller than YYᴴ
// and whose eigenvectors Y maps on to the other's.
func (s Snapshots) vectorsByGram(v Vectors, k int) {
	gram := make([]complex128, s.Count*s.Count)
	for a := range s.Count {
		for b := range s.Count {
			gram[a*s.Count+b] = hermitian.Dot(s.At(k, a), s.At(k, b))
		}
	}
	rank := min(v.Rank, s.Count)
	values, mixes := hermitian.Eigen(gram, s.Count, rank)
	for r := range numericalRank(values[:rank]) {
		e := v.At(k, r)
		for j := range s.Count {
			for i, y := range s.At(k, j) {
				e[i] += mixes[r*s.Count+j] * y
			}
		}
		hermitian.Scale(1/hermitian.Norm(e), e)
		hermitian.FixPhase(e)
	}
}

// numericalRank counts the descending eigenvalues that are more than rounding error.
func numericalRank(values []float64) int {
	for r, value := range values {
		if value <= emptyBelow*values[0] {
			return r
		}
	}
	return len(values)
}
