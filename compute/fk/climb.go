package fk

import (
	"math"
	"math/cmplx"

	"github.com/matchfield/matchfield/compute/internal/phasor"
)

// The climb's settings. Lengths are in beam widths.
const (
	longestStep = 0.3 // stays on the lobe
	closeEnough = 1e-4
	mostTries   = 30
)

// slope is the power at a point, with its first and second derivatives.
type slope struct {
	at         point
	power      float64
	x, y       float64
	xx, xy, yy float64
}

// climb finds the nearest maximum of w, which is in beam widths, by Newton's
// method. A step that loses power, or leaves the region allowed, is halved.
func (a *Analyzer) climb(w *wavefield, start point, allowed func(point) bool) slope {
	here := a.slopeAt(w, start)
	step := here.newtonStep()
	for try := 0; try < mostTries && step.norm() > closeEnough; try++ {
		if to := (point{here.at[0] + step[0], here.at[1] + step[1]}); allowed(to) {
			if there := a.slopeAt(w, to); there.power >= here.power {
				here, step = there, there.newtonStep()
				continue
			}
		}
		step = point{step[0] / 2, step[1] / 2}
	}
	return here
}

// newtonStep leads to the top of the local quadratic. Where that has no top, its
// curvature is first lowered until it has, which turns the step toward the gradient.
func (s slope) newtonStep() point {
	const flattest = 1e-6
	shift := max(0, (s.xx+s.yy)/2+math.Hypot((s.xx-s.yy)/2, s.xy)+flattest)
	xx, yy := s.xx-shift, s.yy-shift
	det := xx*yy - s.xy*s.xy
	step := point{(s.xy*s.y - yy*s.x) / det, (s.xy*s.x - xx*s.y) / det}
	if length := step.norm(); length > longestStep {
		return point{step[0] * longestStep / length, step[1] * longestStep / length}
	}
	return step
}

// slopeAt differentiates the beam b = Σ exp(-iω u·x) y through its moments in
// the sensors' coordinates: ∂b/∂u = -iω Σ x exp(-iω u·x) y, and so on.
func (a *Analyzer) slopeAt(w *wavefield, u point) slope {
	phasors := make([]phasor.Phasor, w.Sensors)
	for n, x := range w.offsets {
		phasors[n] = a.newPhasor(-u[0]*x.EastKm-u[1]*x.NorthKm, 0)
	}
	s := slope{at: u}
	for k, f := range a.hz {
		omega := 2 * math.Pi * f
		for j := range w.Count {
			var b, bx, by, bxx, bxy, byy complex128
			for n, v := range w.At(k, j) {
				x, y := w.offsets[n].EastKm, w.offsets[n].NorthKm
				v *= phasors[n].Value
				vx, vy := times(x, v), times(y, v)
				b, bx, by = b+v, bx+vx, by+vy
				bxx, bxy, byy = bxx+times(x, vx), bxy+times(y, vx), byy+times(y, vy)
			}
			c := cmplx.Conj(b)
			s.power += real(c * b)
			s.x += 2 * omega * imag(c*bx)
			s.y += 2 * omega * imag(c*by)
			s.xx += 2 * omega * omega * real(cmplx.Conj(bx)*bx-c*bxx)
			s.xy += 2 * omega * omega * real(cmplx.Conj(bx)*by-c*bxy)
			s.yy += 2 * omega * omega * real(cmplx.Conj(by)*by-c*byy)
		}
		for n := range phasors {
			phasors[n].Next()
		}
	}
	return s
}

func times(x float64, z complex128) complex128 { return complex(x*real(z), x*imag(z)) }

// newPhasor returns exp(2πi f t) at a band.
func (a *Analyzer) newPhasor(seconds float64, band int) phasor.Phasor {
	return phasor.New(a.hz[band], a.stepHz, seconds)
}
