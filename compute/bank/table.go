package bank

import (
	"sync"

	"github.com/matchfield/matchfield/compute/internal/estimator"
	"github.com/matchfield/matchfield/compute/internal/kernel"
	"github.com/matchfield/matchfield/compute/internal/phasor"
)

// Bounds on the tables of one plan, in float32 values. A recipe whose table is
// larger is estimated in float64, which needs none.
const (
	maxTableValues  = 2 << 20
	maxCachedValues = 4 << 20
)

type tableKind int

const (
	taperedTable tableKind = iota
	fourierTable
	lowpassTable
)

type tableKey struct {
	kind    tableKind
	rateHz  float64
	length  int
	offsetS float64 // of the first sample from t0, which only the lowpass depends on
}

// tableCache holds the matrices that take samples to snapshots.
// It is emptied when full, so odd rates cannot make it grow.
type tableCache struct {
	mu     sync.RWMutex
	tables map[tableKey][]float32
	values int
}

// tableValues returns the size of the largest table for windows of a length.
func (s *shape) tableValues(length int) int {
	if s.filterbank() {
		return length * max(kernel.Pad(2*s.bands), estimator.Instants)
	}
	return 2 * halfOf(length) * kernel.Pad(s.bands*s.snapshots)
}

func halfOf(length int) int { return (length + 1) / 2 }

func (s *shape) table(key tableKey) []float32 {
	c := &s.tables
	c.mu.RLock()
	table := c.tables[key]
	c.mu.RUnlock()
	if table != nil {
		return table
	}

	switch key.kind {
	case taperedTable:
		table = s.newTapered(key)
	case fourierTable:
		table = s.newFourier(key)
	case lowpassTable:
		table = s.newLowpass(key)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.tables == nil || c.values+len(table) > maxCachedValues {
		c.tables, c.values = map[tableKey][]float32{}, 0
	}
	c.tables[key], c.values = table, c.values+len(table)
	return table
}

// newTapered makes the two matrices [half the samples][band, taper] that take
// the even part of a window to the real parts of its snapshots, and the odd
// part to the imaginary parts, with phase referred to the window's middle.
//
// Tapers are even and odd in turn. An odd one would swap the two parts, so its
// snapshots are held divided by i.
func (s *shape) newTapered(key tableKey) []float32 {
	table := kernel.Floats(s.tableValues(key.length))
	tapers := estimator.DPSS(key.length, s.recipe.TimeBandwidth, s.recipe.Tapers)
	half, columns := halfOf(key.length), kernel.Pad(s.bands*s.snapshots)
	for n := range half {
		re, im := table[n*columns:], table[(half+n)*columns:]
		beforeMiddle, scale := float64(key.length-1)/2-float64(n), 1/float64(key.length)
		if beforeMiddle == 0 {
			scale /= 2 // kernel.Fold counts a middle sample twice
		}
		p := s.newPhasor(beforeMiddle / key.rateHz)
		for k := range s.bands {
			for j, taper := range tapers {
				z := p.Value * complex(scale*taper[n], 0)
				if j%2 == 1 {
					z *= -1i
				}
				re[k*s.snapshots+j], im[k*s.snapshots+j] = float32(real(z)), float32(imag(z))
			}
			p.Next()
		}
	}
	return table
}

// newFourier makes the matrix [sample][band][real, imaginary] of exp(-2πi f t)/rate, with t from the first sample.
func (s *shape) newFourier(key tableKey) []float32 {
	table := kernel.Floats(key.length * kernel.Pad(2*s.bands))
	for n := range key.length {
		row, p := table[n*kernel.Pad(2*s.bands):], s.newPhasor(-float64(n)/key.rateHz)
		for k := range s.bands {
			row[2*k], row[2*k+1] = float32(real(p.Value)/key.rateHz), float32(imag(p.Value)/key.rateHz)
			p.Next()
		}
	}
	return table
}

// newLowpass makes the matrix [instant][sample] of the filterbank's prototype, centred on each instant.
func (s *shape) newLowpass(key tableKey) []float32 {
	table := make([]float32, 0, estimator.Instants*key.length)
	for j := range estimator.Instants {
		firstS := key.offsetS - float64(j)*s.recipe.WindowS/estimator.Instants
		for n := range key.length {
			table = append(table, float32(estimator.Prototype((firstS+float64(n)/key.rateHz)*s.recipe.StepHz)))
		}
	}
	return table
}

// newPhasor returns exp(2πi f t) at the first band.
func (s *shape) newPhasor(seconds float64) phasor.Phasor {
	return phasor.New(s.hz[0], s.recipe.StepHz, seconds)
}
