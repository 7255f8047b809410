package simulate

import (
	"math"
	"math/rand/v2"

	"github.com/matchfield/matchfield/compute/geo"
)

// Scattering describes the statistics of a medium.
type Scattering struct {
	Rays int // scattered plane waves

	// The scattered field is (f/EqualHz)^Exponent times the direct wave in amplitude.
	EqualHz, Exponent float64

	SpreadSKm float64 // standard deviation of each slowness component about the direct wave's
	DelayS    float64 // mean of the exponentially distributed delays behind the direct wave

	// A ray's delay swings by ±WanderS as the source moves, over a distance
	// drawn log-uniformly between the two scales. Short scales tell neighbouring
	// sources apart and blur a wide one; long scales tell districts apart.
	WanderS                float64
	MinScaleKm, MaxScaleKm float64
}

// Medium is the scattering between a region and one array, for one phase.
// The nil Medium carries the direct wave alone.
type Medium struct {
	scattering Scattering
	scatterers []scatterer
}

type scatterer struct {
	deviation   geo.Slowness
	delayS      float64
	radiation   [2]float64 // amplitudes under mechanisms of 0° and 90°
	eastPerKm   float64    // wavenumber of the delay's swing
	northPerKm  float64
	swingOrigin float64
}

// ray is one plane wave of an event, relative to the direct wave.
type ray struct {
	deviation         geo.Slowness
	delayS, amplitude float64
}

// NewMedium draws a medium.
func NewMedium(seed uint64, s Scattering) *Medium {
	random := newRandom(seed, "medium")
	m := &Medium{scattering: s, scatterers: make([]scatterer, s.Rays)}
	for j := range m.scatterers {
		// Scales are stratified, so that every seed has its share of each.
		share := (float64(j) + random.Float64()) / float64(s.Rays)
		perKm := 0.0
		if s.MinScaleKm > 0 {
			perKm = 1 / (s.MinScaleKm * math.Pow(s.MaxScaleKm/s.MinScaleKm, share))
		}
		east, north := direction(random)
		first, second := direction(random)
		m.scatterers[j] = scatterer{
			deviation:   geo.Slowness{EastSKm: s.SpreadSKm * random.NormFloat64(), NorthSKm: s.SpreadSKm * random.NormFloat64()},
			delayS:      s.DelayS * random.ExpFloat64(),
			radiation:   [2]float64{first, second},
			eastPerKm:   east * perKm,
			northPerKm:  north * perKm,
			swingOrigin: 2 * math.Pi * random.Float64(),
		}
	}
	return m
}

// rays returns the scattered waves of a source, with unit energy in all.
// Mechanisms 90° apart excite uncorrelated scattered fields.
func (m *Medium) rays(position geo.Offset, mechanismDeg float64) []ray {
	if m == nil {
		return nil
	}
	sin, cos := math.Sincos(mechanismDeg * math.Pi / 180)
	rays := make([]ray, len(m.scatterers))
	energy := 0.0
	for j, s := range m.scatterers {
		swing := math.Sin(s.eastPerKm*position.EastKm + s.northPerKm*position.NorthKm + s.swingOrigin)
		rays[j] = ray{s.deviation, s.delayS + m.scattering.WanderS*(1+swing), cos*s.radiation[0] + sin*s.radiation[1]}
		energy += rays[j].amplitude * rays[j].amplitude
	}
	for j := range rays {
		rays[j].amplitude /= math.Sqrt(energy)
	}
	return rays
}

// shares returns the amplitudes of the direct and the scattered field. Their
// squares sum to one: scattering moves energy and makes none.
func (m *Medium) shares(hz float64) (direct, scattered float64) {
	if m == nil || len(m.scatterers) == 0 {
		return 1, 0
	}
	ratio := math.Pow(hz/m.scattering.EqualHz, m.scattering.Exponent)
	direct = 1 / math.Hypot(1, ratio)
	return direct, ratio * direct
}

// direction draws a unit vector.
func direction(random *rand.Rand) (x, y float64) {
	return math.Sincos(2 * math.Pi * random.Float64())
}
