package detect

import (
	"math"
	"math/bits"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/matchfield/matchfield/compute/wave"
)

// lanczosLobes is the half-length, in samples, of the kernel that brings a slower sensor to the beam's rate.
const lanczosLobes = 6

// beam returns the empirically steered beam, in the recipe's band, over as much
// of span as all the live sensors cover, less a quarter of a window at each end.
func (s steering) beam(span wave.Span) wave.Trace {
	for _, c := range s.channels {
		covered := c.trace.Span()
		span = wave.Span{From: clampTime(span.From, covered), To: clampTime(span.To, covered)}
	}
	out := wave.Trace{Start: span.From, SampleRateHz: s.rateHz}
	n, edge := out.Index(span.To), int(s.grid.window.Seconds()*s.rateHz/4)
	if n <= 2*edge+1 {
		return out
	}
	// The padding keeps the filters' tails from wrapping round.
	x := make([]float64, 1<<bits.Len(uint(n+4*edge)))
	fft := fourier.NewFFT(len(x))
	sum, spectrum := make([]complex128, len(x)/2+1), make([]complex128, len(x)/2+1)
	r, binHz := s.plan.Recipe(), s.rateHz/float64(len(x))
	for _, c := range s.channels {
		lateS := resample(x[:n], c.trace, out)
		fade(x[:n], edge/2)
		fft.Coefficients(spectrum, x)
		for bin, y := range spectrum {
			hz := float64(bin) * binHz
			e := c.at((hz - r.MinHz) / r.StepHz)
			sum[bin] += y * cmplx.Rect(e.size*c.scale, -e.phase-2*math.Pi*hz*lateS)
		}
	}
	low, high := max(r.MinHz-r.StepHz/2, r.MinHz/2), s.topHz()+r.StepHz/2
	for bin := range sum {
		sum[bin] *= bandPass(float64(bin)*binHz, low, high) / complex(float64(len(x)), 0)
	}
	out.Start, out.Samples = out.TimeAt(edge), fft.Sequence(x, sum)[edge:n-edge]
	return out
}

// bandPass is the response of third-order Butterworth high- and low-pass
// filters. They are causal, so that they put nothing ahead of an onset.
func bandPass(hz, low, high float64) complex128 {
	if hz == 0 {
		return 0
	}
	butterworth := func(s complex128) complex128 { return 1 / ((s + 1) * (s*s + s + 1)) }
	return butterworth(complex(0, hz/high)) * butterworth(complex(0, -low/hz))
}

// resample fills dst with t at the rate of grid, from about grid's start, less
// its first value. It returns how much later than grid's times those samples are.
func resample(dst []float64, t, grid wave.Trace) (lateS float64) {
	first := t.Index(grid.Start)
	sample := func(i int) float64 { return t.Samples[min(max(first+i, 0), len(t.Samples)-1)] }
	base, step := sample(0), t.SampleRateHz/grid.SampleRateHz
	for i := range dst {
		position := float64(i) * step
		nearest := math.Round(position)
		if math.Abs(position-nearest) < 1e-3 {
			dst[i] = sample(int(nearest)) - base
			continue
		}
		var sum, weights float64
		for j := int(position) - lanczosLobes + 1; j <= int(position)+lanczosLobes; j++ {
			u := math.Pi * (position - float64(j))
			w := math.Sin(u) * math.Sin(u/lanczosLobes) / (u * u)
			sum, weights = sum+w*(sample(j)-base), weights+w
		}
		dst[i] = sum / weights
	}
	return t.TimeAt(first).Sub(grid.Start).Seconds()
}

// fade brings both ends of x, which starts at zero, smoothly to zero, so that
// strong long-period noise does not ring in the band where it is cut.
func fade(x []float64, length int) {
	last := len(x) - 1
	slope := x[last] / float64(last)
	for i := range x {
		x[i] -= slope * float64(i)
	}
	for i := range length {
		w := 0.5 - 0.5*math.Cos(math.Pi*float64(i)/float64(length))
		x[i] *= w
		x[last-i] *= w
	}
}
