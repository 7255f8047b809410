package sequence

import (
	"math"
	"math/bits"
	"math/cmplx"
	"math/rand/v2"
	"time"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"

	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/simulate"
)

// diffuse is a Gaussian field of plane waves from a spread of directions, whose
// power changes with time: ambient noise, or all the codas of one phase together.
type diffuse struct {
	slowness  geo.Slowness
	spreadSKm float64   // standard deviation of each component
	peakHz    float64   // of the spectrum, which falls as 1/f² above
	power     []float64 // by sample, in counts squared
}

// excite adds a coda that builds up for a second after onset and then decays.
func (d *diffuse) excite(like wave.Trace, onset time.Time, rms, decayS float64) {
	first := like.Index(onset)
	for i := max(first, 0); i < min(first+int(12*decayS*like.SampleRateHz), len(d.power)); i++ {
		ageS := float64(i-first) / like.SampleRateHz
		amplitude := rms * min(ageS, 1) * math.Exp(-ageS/decayS)
		d.power[i] += amplitude * amplitude
	}
}

// add adds the field to traces. Each frequency of one long transform is a plane
// wave of its own direction, so that any window holds hundreds of them a band.
func (d *diffuse) add(random *rand.Rand, a simulate.Array, traces []wave.Trace) {
	samples := make([]float64, 1<<bits.Len(uint(len(d.power))))
	bins, binHz := len(samples)/2+1, a.RateHz/float64(len(samples))
	source, slowness, spectrum := make([]complex128, bins), make([]geo.Slowness, bins), make([]complex128, bins)
	for k := 1; k < bins-1; k++ {
		f := float64(k) * binHz / d.peakHz
		source[k] = complex(random.NormFloat64(), random.NormFloat64()) * complex(f*f/(1+f*f*f*f), 0)
		slowness[k] = d.slowness.Add(geo.Slowness{EastSKm: d.spreadSKm * random.NormFloat64(), NorthSKm: d.spreadSKm * random.NormFloat64()})
	}
	fft := fourier.NewFFT(len(samples))
	for n, sensor := range a.Sensors {
		for k := range spectrum {
			spectrum[k] = source[k] * cmplx.Rect(1, 2*math.Pi*float64(k)*binHz*slowness[k].LeadS(sensor.Offset))
		}
		fft.Sequence(samples, spectrum)
		rms := floats.Norm(samples, 2) / math.Sqrt(float64(len(samples)))
		for i, power := range d.power {
			traces[n].Samples[i] += samples[i] / rms * math.Sqrt(power)
		}
	}
}
