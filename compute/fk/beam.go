package fk

import (
	"math"

	"github.com/matchfield/matchfield/compute/geo"
)

// samePositionKm is a millimetre: the components of one station are no further apart.
const samePositionKm = 1e-6

// point is a slowness in beam widths along a beam's two axes.
type point [2]float64

func (u point) norm() float64 { return math.Hypot(u[0], u[1]) }

// beam describes the main lobe of an array's response. Near its top the
// response is exp(-(2πf σ s)²), where σ is the spread of the sensors along s,
// which gives a half-power width along each principal axis of the array.
// Measured in these widths, every array's beam is round and of the same size.
type beam struct {
	sin, cos float64    // of the angle from east to the array's long axis
	widthSKm [2]float64 // along and across it; zero across a line of sensors
}

// newBeam reports false if the sensors share one position.
func newBeam(offsets []geo.Offset, hz float64) (beam, bool) {
	var ee, en, nn float64
	for _, x := range centred(offsets) {
		ee += x.EastKm * x.EastKm / float64(len(offsets))
		en += x.EastKm * x.NorthKm / float64(len(offsets))
		nn += x.NorthKm * x.NorthKm / float64(len(offsets))
	}
	mean, radius := (ee+nn)/2, math.Hypot((ee-nn)/2, en)
	long, short := math.Sqrt(mean+radius), math.Sqrt(max(0, mean-radius))
	if !(long > samePositionKm) {
		return beam{}, false
	}
	var b beam
	b.sin, b.cos = math.Sincos(math.Atan2(2*en, ee-nn) / 2)
	b.widthSKm[0] = math.Sqrt(math.Ln2) / (math.Pi * hz * long)
	const thinnest = 1e-3 // of the long axis; less is the rounding of a line's coordinates
	if short > thinnest*long {
		b.widthSKm[1] = b.widthSKm[0] * long / short
	}
	return b, true
}

// onLine reports whether the beam is a ridge that crosses a whole grid of that side.
func (b beam) onLine(sideSKm float64) bool {
	const elongation = 30
	return b.widthSKm[1] == 0 || b.widthSKm[1] > max(sideSKm, elongation*b.widthSKm[0])
}

// lobesWithin returns about how many separate chances of a peak a grid of that side gives.
func (b beam) lobesWithin(sideSKm float64) float64 {
	const perWidth = 3
	lobes := 1.0
	for _, width := range b.widthSKm {
		if width > 0 {
			lobes *= 1 + perWidth*sideSKm/width
		}
	}
	return lobes
}

func centred(offsets []geo.Offset) []geo.Offset {
	var mean geo.Offset
	for _, x := range offsets {
		mean.EastKm += x.EastKm / float64(len(offsets))
		mean.NorthKm += x.NorthKm / float64(len(offsets))
	}
	out := make([]geo.Offset, len(offsets))
	for n, x := range offsets {
		out[n] = geo.Offset{EastKm: x.EastKm - mean.EastKm, NorthKm: x.NorthKm - mean.NorthKm}
	}
	return out
}

// widths converts a slowness, dropping a component that the array cannot measure.
func (b beam) widths(s geo.Slowness) point {
	u := point{(b.cos*s.EastSKm + b.sin*s.NorthSKm) / b.widthSKm[0]}
	if b.widthSKm[1] > 0 {
		u[1] = (b.cos*s.NorthSKm - b.sin*s.EastSKm) / b.widthSKm[1]
	}
	return u
}

func (b beam) slowness(u point) geo.Slowness {
	along, across := u[0]*b.widthSKm[0], u[1]*b.widthSKm[1]
	return geo.Slowness{EastSKm: b.cos*along - b.sin*across, NorthSKm: b.sin*along + b.cos*across}
}

// BeamWidthSKm returns the half-power width of the array's beam along the
// direction in which it is narrowest, at the root-mean-square frequency of the
// bands. It is infinite if the sensors share one position.
func (a *Analyzer) BeamWidthSKm() float64 {
	b, ok := newBeam(a.offsets, a.rmsHz)
	if !ok {
		return math.Inf(1)
	}
	return b.widthSKm[0]
}
