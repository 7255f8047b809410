package fk

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/internal/hermitian"
)

// wavefield is what every kind of analysis reduces to: snapshots y of the usable
// sensors, scaled so that the power at slowness s is the plain sum, over bands
// and snapshots, of |Σ_n exp(-2πi f s·x_n) y_n|².
type wavefield struct {
	offsets []geo.Offset
	field.Snapshots
	oneWindow bool // it is one window against plane waves, whose power in noise is known
}

func (a *Analyzer) newWavefield(offsets []geo.Offset, count int) *wavefield {
	return &wavefield{offsets: centred(offsets), Snapshots: field.Snapshots{
		Bands: len(a.hz), Count: count, Sensors: len(offsets),
		Data: make([]complex128, len(a.hz)*count*len(offsets)),
	}}
}

func (w *wavefield) band(k int) []complex128 {
	size := w.Count * w.Sensors
	return w.Data[k*size:][:size]
}

// inWidths returns the wavefield with its offsets changed so that s·x takes s in beam widths.
func (w *wavefield) inWidths(b beam) *wavefield {
	along, across := b.slowness(point{1, 0}), b.slowness(point{0, 1})
	offsets := make([]geo.Offset, len(w.offsets))
	for n, x := range w.offsets {
		offsets[n] = geo.Offset{EastKm: along.LeadS(x), NorthKm: across.LeadS(x)}
	}
	return &wavefield{offsets: offsets, Snapshots: w.Snapshots}
}

// locate returns the index and the position of each sensor that is the array's and passes keep.
func (a *Analyzer) locate(ids []string, keep func(n int) bool) (indices []int, offsets []geo.Offset) {
	for n, id := range ids {
		if x, ok := a.positions[id]; ok && keep(n) {
			indices, offsets = append(indices, n), append(offsets, x)
		}
	}
	return indices, offsets
}

// weigh scales the bands as the statistic asks. Band k is measured against
// traces[k], and takes no part if that is zero.
func (a *Analyzer) weigh(w *wavefield, traces []float64) *wavefield {
	shares, total := make([]float64, len(traces)), 0.0
	for k, trace := range traces {
		if trace > 0 {
			shares[k] = a.weights[k]
			if !a.energy {
				shares[k] /= trace
			}
			total += shares[k] * trace
		}
	}
	for k, share := range shares {
		if share > 0 {
			share = math.Sqrt(share / total)
		}
		hermitian.Scale(share, w.band(k))
	}
	return w
}

// againstPlaneWaves weighs snapshots for steering vectors whose elements have modulus 1/√N.
func (a *Analyzer) againstPlaneWaves(w *wavefield) *wavefield {
	traces := make([]float64, w.Bands)
	for k := range traces {
		traces[k] = float64(w.Sensors) * hermitian.Norm2(w.band(k))
	}
	return a.weigh(w, traces)
}

func (a *Analyzer) observed(o *field.Observation) *wavefield {
	live, offsets := a.locate(o.SensorIDs, func(n int) bool { return o.Live[n] })
	w := a.newWavefield(offsets, o.Snapshots.Count)
	w.oneWindow = true
	for k := range w.Bands {
		for j := range w.Count {
			hermitian.Gather(w.At(k, j), o.Snapshots.At(k, j), live)
		}
	}
	return a.againstPlaneWaves(w)
}

// relative multiplies each snapshot by the conjugate of each of t's vectors,
// cut to the sensors that t and o share.
func (a *Analyzer) relative(o *field.Observation, t *field.Template) *wavefield {
	var inTemplate []int
	live, offsets := a.locate(o.SensorIDs, func(n int) bool {
		i := slices.Index(t.SensorIDs, o.SensorIDs[n])
		if i >= 0 && o.Live[n] {
			inTemplate = append(inTemplate, i)
		}
		return i >= 0 && o.Live[n]
	})
	sensors, rank := len(live), t.Vectors.Rank
	w := a.newWavefield(offsets, rank*o.Snapshots.Count)
	if sensors == 0 {
		return w
	}
	vectors, y, traces := make([]complex128, rank*sensors), make([]complex128, sensors), make([]float64, w.Bands)
	for k := range w.Bands {
		for r := range rank {
			hermitian.Gather(vectors[r*sensors:], t.Vectors.At(k, r), inTemplate)
		}
		hermitian.Orthonormalize(vectors, sensors)
		if hermitian.Norm2(vectors) == 0 {
			continue
		}
		for j := range o.Snapshots.Count {
			hermitian.Gather(y, o.Snapshots.At(k, j), live)
			traces[k] += hermitian.Norm2(y)
			for r := range rank {
				z := w.At(k, j*rank+r)
				for n, e := range vectors[r*sensors:][:sensors] {
					z[n] = cmplx.Conj(e) * y[n]
				}
			}
		}
	}
	return a.weigh(w, traces)
}

// learnt returns snapshots whose covariance is t's ensemble, or else t's vectors.
func (a *Analyzer) learnt(t *field.Template) *wavefield {
	known, offsets := a.locate(t.SensorIDs, func(int) bool { return true })
	if len(t.Ensemble.Data) == 0 {
		w := a.newWavefield(offsets, t.Vectors.Rank)
		for k := range w.Bands {
			for r := range w.Count {
				hermitian.Gather(w.At(k, r), t.Vectors.At(k, r), known)
			}
		}
		return a.againstPlaneWaves(w)
	}
	n := len(known)
	w, matrix, rank := a.newWavefield(offsets, n), make([]complex128, n*n), 1
	for k := range w.Bands {
		for i, row := range known {
			hermitian.Gather(matrix[i*n:], t.Ensemble.Band(k)[row*t.Ensemble.Sensors:], known)
		}
		rank = max(rank, factor(w.band(k), matrix, n))
	}
	// A few arrivals on many sensors leave most of the snapshots zero.
	trimmed := a.newWavefield(offsets, rank)
	for k := range w.Bands {
		copy(trimmed.band(k), w.band(k))
	}
	return a.againstPlaneWaves(trimmed)
}
