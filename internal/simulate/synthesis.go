package simulate

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/wave"
)

// synthesis builds one event's waveforms in the frequency domain, where delays
// of a fraction of a sample are exact.
type synthesis struct {
	event  Event
	rays   []ray
	guardS float64 // kept before the direct wave, so that nothing wraps round
	stepHz float64

	direct, scattered []complex128 // each field's spectrum, by bin

	fft      *fourier.FFT
	spectrum []complex128
	samples  []float64
}

func newSynthesis(a Array, m *Medium, e Event) *synthesis {
	s := &synthesis{event: e, rays: m.rays(e.Position, e.MechanismDeg)}
	var lastS, moveoutS float64
	for _, r := range s.rays {
		lastS = max(lastS, r.delayS)
		for _, sensor := range a.Sensors {
			moveoutS = max(moveoutS, math.Abs(r.deviation.LeadS(sensor.Offset)))
		}
	}
	s.guardS = max(4/e.CornerHz, 40/a.RateHz) + moveoutS
	length := 64
	for float64(length) < (2*s.guardS+lastS+e.firingS())*a.RateHz {
		length *= 2
	}
	s.stepHz = a.RateHz / float64(length)
	s.fft, s.samples = fourier.NewFFT(length), make([]float64, length)
	s.spectrum = make([]complex128, length/2+1)
	for k := range s.spectrum {
		hz := float64(k) * s.stepHz
		source := e.spectrum(hz) * complex(s.stepHz*antiAlias(hz/a.RateHz), 0)
		direct, scattered := m.shares(hz)
		s.direct = append(s.direct, source*complex(direct, 0))
		s.scattered = append(s.scattered, source*complex(scattered, 0))
	}
	return s
}

// add adds the waveform at an offset to a trace.
func (s *synthesis) add(t wave.Trace, at geo.Offset) {
	arrivalS := s.event.Onset.Sub(t.Start).Seconds() - s.event.Slowness.LeadS(at)
	first := int(math.Floor((arrivalS - s.guardS) * t.SampleRateHz))
	from, to := max(first, 0), min(first+len(s.samples), len(t.Samples))
	if from >= to {
		return
	}
	delayS := arrivalS - float64(first)/t.SampleRateHz

	clear(s.spectrum)
	for _, r := range s.rays {
		phasor, turn := complex(r.amplitude, 0), s.turn(delayS+r.delayS-r.deviation.LeadS(at))
		for k := range s.spectrum {
			s.spectrum[k] += phasor
			phasor *= turn
		}
	}
	phasor, turn := complex(1, 0), s.turn(delayS)
	for k, rays := range s.spectrum {
		s.spectrum[k] = s.direct[k]*phasor + s.scattered[k]*rays
		phasor *= turn
	}

	s.fft.Sequence(s.samples, s.spectrum)
	for i := from; i < to; i++ {
		t.Samples[i] += s.samples[i-first]
	}
}

// turn returns the factor by which a delay's phase advances from one bin to the next.
func (s *synthesis) turn(delayS float64) complex128 {
	return cmplx.Rect(1, -2*math.Pi*s.stepHz*delayS)
}

// antiAlias is the gain of the digitiser's filter at a frequency in cycles a
// sample: flat to 70% of Nyquist, then a cosine down to nothing.
func antiAlias(cycles float64) float64 {
	const pass, nyquist = 0.35, 0.5
	if cycles <= pass {
		return 1
	}
	return (1 + math.Cos(math.Pi*(cycles-pass)/(nyquist-pass))) / 2
}
