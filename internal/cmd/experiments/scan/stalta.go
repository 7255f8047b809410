package scan

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/wave"
)

// The classical detector: the band is the one that Kværna et al. found best at KKAR.
const (
	staS, ltaS           = 1, 30
	beamLowHz, beamTopHz = 2, 4
	staDeadS             = 6 // as for the matched field's window of 4 s
)

// planeBeam delays, sums and band-passes traces that share a start and a length, one a sensor.
func planeBeam(traces []wave.Trace, sensors []geo.Sensor, s geo.Slowness) wave.Trace {
	beam, n := traces[0], 1
	for n < len(beam.Samples) {
		n *= 2
	}
	fft, x, sum := fourier.NewFFT(n), make([]float64, n), make([]complex128, n/2+1)
	butterworth := func(s complex128) complex128 { return 1 / ((s + 1) * (s*s + s + 1)) }
	for i, t := range traces {
		copy(x, t.Samples)
		for k, y := range fft.Coefficients(nil, x)[1:] {
			hz := float64(k+1) * t.SampleRateHz / float64(n)
			filter := butterworth(complex(0, hz/beamTopHz)) * butterworth(complex(0, -beamLowHz/hz))
			sum[k+1] += y * filter * cmplx.Rect(1, -2*math.Pi*hz*s.LeadS(sensors[i].Offset))
		}
	}
	beam.Samples = fft.Sequence(nil, sum)[:len(beam.Samples)]
	return beam
}

// staLTA returns the peaks of the beam's mean amplitude in the second ahead over that in the half minute behind.
func staLTA(beam wave.Trace) []alarm {
	short, long, dead := int(staS*beam.SampleRateHz), int(ltaS*beam.SampleRateHz), int(staDeadS*beam.SampleRateHz)
	sums := make([]float64, len(beam.Samples)+1)
	for i, x := range beam.Samples {
		sums[i+1] = sums[i] + math.Abs(x)
	}
	ratio := make([]float64, len(sums))
	for i := long; i+short < len(sums); i++ {
		ratio[i] = (sums[i+short] - sums[i]) / (sums[i] - sums[i-long]) * ltaS / staS
	}
	var alarms []alarm
	for i := long; i+dead < len(ratio); i++ {
		if ratio[i] > max(1, ratio[i-1], ratio[i+1]) && ratio[i] == slices.Max(ratio[i-dead:i+dead]) {
			alarms = append(alarms, alarm{beam.TimeAt(i), ratio[i]})
		}
	}
	return alarms
}
