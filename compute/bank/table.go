package bank

import (
	"math"
	"math/cmplx"
	"sync"

	"github.com/matchfield/matchfield/compute/internal/kernel"
)

// Bounds on the tables of one plan, in float32 values. A recipe whose table is
// larger is estimated in float64, which needs none.
const (
	maxTableValues  = 2 << 20
	maxCachedValues = 4 << 20
)

type tableKey struct {
	rateHz float64
	length int
}

// tableCache holds the matrices that take samples to snapshots.
// It is emptied when full, so odd rates cannot make it grow.
type tableCache struct {
	mu     sync.RWMutex
	tables map[tableKey][]float32
	values int
}

// tableValues returns the size of the table for windows of a length.
func (s *shape) tableValues(length int) int {
	if s.filterbank() {
		return length * kernel.Pad(2*s.bands)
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

	table = kernel.Floats(s.tableValues(key.length))
	if s.filterbank() {
		s.fillFourier(table, key)
	} else {
		s.fillTapered(table, key)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.tables == nil || c.values+len(table) > maxCachedValues {
		c.tables, c.values = map[tableKey][]float32{}, 0
	}
	c.tables[key], c.values = table, c.values+len(table)
	return table
}

// fillTapered makes the two matrices [half the samples][band, taper] that take
// the even part of a window to the real parts of its snapshots, and the odd
// part to the imaginary parts, with phase referred to the window's middle.
//
// Tapers are even and odd in turn. An odd one would swap the two parts, so its
// snapshots are held divided by i.
func (s *shape) fillTapered(table []float32, key tableKey) {
	tapers, half, columns := s.plan.Basis(key.rateHz).Tapers, halfOf(key.length), kernel.Pad(s.bands*s.snapshots)
	for n := range half {
		re, im := table[n*columns:], table[(half+n)*columns:]
		beforeMiddle, scale := float64(key.length-1)/2-float64(n), 1/float64(key.length)
		if beforeMiddle == 0 {
			scale /= 2 // kernel.Fold counts a middle sample twice
		}
		p := s.newPhasor(beforeMiddle / key.rateHz)
		for k := range s.bands {
			for j, taper := range tapers {
				z := p.value * complex(scale*taper[n], 0)
				if j%2 == 1 {
					z *= -1i
				}
				re[k*s.snapshots+j], im[k*s.snapshots+j] = float32(real(z)), float32(imag(z))
			}
			p.next()
		}
	}
}

// fillFourier makes the matrix [sample][band][real, imaginary] of exp(-2πi f t)/rate, with t from the first sample.
func (s *shape) fillFourier(table []float32, key tableKey) {
	for n := range key.length {
		row, p := table[n*kernel.Pad(2*s.bands):], s.newPhasor(-float64(n)/key.rateHz)
		for k := range s.bands {
			row[2*k], row[2*k+1] = float32(real(p.value)/key.rateHz), float32(imag(p.value)/key.rateHz)
			p.next()
		}
	}
}

// phasor steps exp(2πi f t) through the evenly spaced bands.
type phasor struct{ value, turn complex128 }

func (s *shape) newPhasor(seconds float64) phasor {
	return phasor{cmplx.Rect(1, 2*math.Pi*s.hz[0]*seconds), cmplx.Rect(1, 2*math.Pi*s.recipe.StepHz*seconds)}
}

func (p *phasor) next() { p.value *= p.turn }
