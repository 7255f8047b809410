package evaluate

import (
	"fmt"
	"math"
	"math/bits"
	"math/cmplx"
	"time"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/dsp/window"

	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/compute/wave"
)

// correlator computes multichannel waveform correlations in a recipe's band.
// Like the paper, it takes twice the recipe's window. It works on spectra with
// common bins, so sensors may differ in rate and in sampling instants.
type correlator struct {
	plans       []*spectral.Plan // the doubled window, then the recipe's own for short waveforms
	periodS     float64          // of the transform; the rest of it is zeros
	first, last int              // the band's bins
}

// maxBins bounds the size of the transforms.
const maxBins = 1 << 14

// bandSpectrum holds an event's Fourier coefficients in the band.
type bandSpectrum struct {
	sensors [][]complex128 // nil for a sensor that is left out
	energy  []float64      // by sensor
}

func newCorrelator(plan *spectral.Plan, sensors []geo.Sensor) (*correlator, error) {
	r := plan.Recipe()
	r.Estimator = recipe.Multitaper // which cuts the bare window
	c := &correlator{periodS: 4 * r.WindowS}
	c.first = max(1, int(math.Round(r.MinHz*c.periodS)))
	c.last = max(c.first, int(math.Round(r.MaxHz*c.periodS)))
	if c.last > maxBins {
		return nil, fmt.Errorf("a window of %g s up to %g Hz is too long to correlate: keep their product under %d", r.WindowS, r.MaxHz, maxBins/4)
	}

	r.TimeBandwidth, r.Tapers = 1, 1
	own, err := spectral.NewPlan(r, sensors)
	r.WindowS, r.LeadS = 2*r.WindowS, r.LeadS+r.WindowS/2
	if doubled, tooLong := spectral.NewPlan(r, sensors); tooLong == nil {
		c.plans = append(c.plans, doubled)
	}
	c.plans = append(c.plans, own)
	return c, err
}

// spectrum returns an event's spectrum, which has no sensors if no window can be cut.
func (c *correlator) spectrum(traces []wave.Trace, onset time.Time) *bandSpectrum {
	sensors := len(c.plans[0].Sensors())
	s := &bandSpectrum{make([][]complex128, sensors), make([]float64, sensors)}
	for _, plan := range c.plans {
		w, err := plan.Cut(traces, onset)
		if err != nil {
			continue
		}
		fft := fourier.NewFFT(1)
		for n, channel := range w.Channels {
			if w.Live[n] {
				s.sensors[n] = c.transform(fft, channel)
				s.energy[n] = real(cmplxs.Dot(s.sensors[n], s.sensors[n]))
			}
		}
		break
	}
	return s
}

func (c *correlator) transform(fft *fourier.FFT, channel spectral.Channel) []complex128 {
	const taperedShare = 0.2
	padded := make([]float64, max(int(math.Round(c.periodS*channel.RateHz)), len(channel.Samples)))
	for i, x := range channel.Samples {
		padded[i] = (x - channel.Mean) * channel.Scale / channel.RateHz
	}
	window.Tukey{Alpha: taperedShare}.Transform(padded[:len(channel.Samples)])
	if fft.Len() != len(padded) {
		fft.Reset(len(padded))
	}
	all, band := fft.Coefficients(nil, padded), make([]complex128, c.last-c.first+1)
	for k := c.first; k <= c.last && k < len(all); k++ {
		band[k-c.first] = all[k] * cmplx.Rect(1, -2*math.Pi*float64(k)/c.periodS*channel.OffsetS)
	}
	return band
}

// against returns a function that gives the largest absolute correlation of a
// with a reference, over all lags and normalised on the sensors that they share.
func (c *correlator) against(a *bandSpectrum) func(reference *bandSpectrum) float64 {
	// Eight or more lags to the shortest period, and a parabola through the peak.
	fft := fourier.NewFFT(1 << bits.Len(uint(8*c.last-1))) //nolint:gosec // last is positive
	cross, lags := make([]complex128, fft.Len()/2+1), make([]float64, fft.Len())
	return func(b *bandSpectrum) float64 {
		clear(cross)
		var energyA, energyB float64
		for n, x := range a.sensors {
			if y := b.sensors[n]; x != nil && y != nil {
				energyA, energyB = energyA+a.energy[n], energyB+b.energy[n]
				for k := range x {
					cross[c.first+k] += x[k] * cmplx.Conj(y[k])
				}
			}
		}
		if energyA == 0 || energyB == 0 {
			return noScore
		}
		// The real transform counts each bin twice, once for its negative frequency.
		return min(1, absolutePeak(fft.Sequence(lags, cross))/(2*math.Sqrt(energyA)*math.Sqrt(energyB)))
	}
}

// absolutePeak returns the largest magnitude of a smooth periodic function, given its samples.
func absolutePeak(x []float64) float64 {
	best := 0
	for i := range x {
		if math.Abs(x[i]) > math.Abs(x[best]) {
			best = i
		}
	}
	before, at, after := x[(best+len(x)-1)%len(x)], x[best], x[(best+1)%len(x)]
	if curvature := before - 2*at + after; curvature != 0 {
		at -= (after - before) * (after - before) / (8 * curvature)
	}
	return math.Abs(at)
}
