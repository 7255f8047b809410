// Package phasor steps exp(2πi f t) through evenly spaced frequencies, with one
// multiplication in place of a sine and a cosine.
package phasor

import (
	"math"
	"math/cmplx"
)

// Phasor is exp(2πi f t) at one frequency. Its error grows by about 1e-16 a step.
type Phasor struct {
	Value complex128
	turn  complex128
}

// New returns the phasor of a time at firstHz.
func New(firstHz, stepHz, seconds float64) Phasor {
	return Phasor{cmplx.Rect(1, 2*math.Pi*firstHz*seconds), cmplx.Rect(1, 2*math.Pi*stepHz*seconds)}
}

// Next moves p to the next frequency.
func (p *Phasor) Next() { p.Value *= p.turn }
