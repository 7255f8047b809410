package simulate

import (
	"math"
	"math/cmplx"
	"time"

	"github.com/matchfield/matchfield/compute/geo"
)

// Event is one arrival of one phase at an array.
type Event struct {
	Onset    time.Time    // of the direct wave at the array's centroid
	Slowness geo.Slowness // of the direct wave

	// Position and MechanismDeg decide the scattered field. The sources of one
	// medium share a frame for Position; its origin does not matter.
	Position     geo.Offset
	MechanismDeg float64

	Amplitude float64  // counts at the peak of a unit charge, before scattering and the anti-alias filter
	CornerHz  float64  // where the spectrum peaks; it must be positive
	Charges   []Charge // the firing pattern; nil is one unit charge
}

// Charge is one pulse of a firing pattern.
type Charge struct {
	DelayS, Amplitude float64
}

// spectrum returns the source's Fourier transform in count seconds: the ground
// velocity of Brune's pulse, (1 - ωt) exp(-ωt), once for each charge.
func (e Event) spectrum(hz float64) complex128 {
	pole := complex(e.CornerHz, hz)
	pulse := complex(0, e.Amplitude*hz/(2*math.Pi)) / (pole * pole)
	if e.Charges == nil {
		return pulse
	}
	var firing complex128
	for _, c := range e.Charges {
		firing += cmplx.Rect(c.Amplitude, -2*math.Pi*hz*c.DelayS)
	}
	return pulse * firing
}

// firingS returns the delay of the last charge.
func (e Event) firingS() float64 {
	last := 0.0
	for _, c := range e.Charges {
		last = max(last, c.DelayS)
	}
	return last
}
