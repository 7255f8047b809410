package geo

import "math"

// Slowness is a horizontal slowness in s/km. It points toward the source.
type Slowness struct {
	EastSKm, NorthSKm float64
}

// NewSlowness returns the slowness of a wave that comes from backazimuthDeg
// and crosses the ground at velocityKmS.
func NewSlowness(backazimuthDeg, velocityKmS float64) Slowness {
	sin, cos := math.Sincos(backazimuthDeg * radPerDeg)
	return Slowness{EastSKm: sin / velocityKmS, NorthSKm: cos / velocityKmS}
}

// SKm returns the magnitude of s.
func (s Slowness) SKm() float64 { return math.Hypot(s.EastSKm, s.NorthSKm) }

// BackazimuthDeg returns the direction of the source, in [0, 360). A wave of zero slowness has none.
func (s Slowness) BackazimuthDeg() (deg float64, ok bool) {
	if s == (Slowness{}) {
		return 0, false
	}
	return azimuthDeg(s.EastSKm, s.NorthSKm), true
}

// VelocityKmS returns the apparent velocity. A wave of zero slowness has none.
func (s Slowness) VelocityKmS() (kmS float64, ok bool) {
	if s == (Slowness{}) {
		return 0, false
	}
	return 1 / s.SKm(), true
}

// Add returns s + other.
func (s Slowness) Add(other Slowness) Slowness {
	return Slowness{EastSKm: s.EastSKm + other.EastSKm, NorthSKm: s.NorthSKm + other.NorthSKm}
}

// Sub returns s - other.
func (s Slowness) Sub(other Slowness) Slowness {
	return Slowness{EastSKm: s.EastSKm - other.EastSKm, NorthSKm: s.NorthSKm - other.NorthSKm}
}

// LeadS returns how much sooner the wave reaches x than the centroid.
func (s Slowness) LeadS(x Offset) float64 { return s.EastSKm*x.EastKm + s.NorthSKm*x.NorthKm }
