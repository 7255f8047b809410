package seam

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/matchfield/matchfield/compute/wave"
)

const (
	lobes = 6 // half the length of the Lanczos kernel, in samples

	// precision, in periods, is the error of time that is not worth a new kernel.
	precision = 1e-3
)

// Even returns one trace that covers all the chain's samples, on the grid of its longest trace.
func (c Chain) Even() wave.Trace {
	if len(c) == 1 {
		return c[0]
	}
	grid := slices.MaxFunc(c, func(a, b wave.Trace) int { return len(a.Samples) - len(b.Samples) })
	last := c[len(c)-1]
	from := math.Floor(c[0].Start.Sub(grid.Start).Seconds()*grid.SampleRateHz + precision)
	to := math.Ceil(last.TimeAt(len(last.Samples)-1).Sub(grid.Start).Seconds()*grid.SampleRateHz - precision)
	grid.Start, grid.Samples = grid.TimeAt(int(from)), make([]float64, int(to-from)+1)
	c.Resample(grid)
	return grid
}

// Resample sets the samples of dst, which has about the chain's rate, to the signal at their times.
// Those that fall on a recorded sample take its value. A period or two may lie beyond the chain's ends.
func (c Chain) Resample(dst wave.Trace) {
	x := c.padded()
	var k kernel
	i, first := 0, 0 // the next sample of dst, and the index in the chain of t's first
	for n, t := range c {
		end := len(dst.Samples)
		if n+1 < len(c) {
			end = min(end, dst.Index(c[n+1].Start))
		}
		start, step := float64(first)+dst.Start.Sub(t.Start).Seconds()*t.SampleRateHz, t.SampleRateHz/dst.SampleRateHz
		for ; i < end; i++ {
			dst.Samples[i] = k.at(x, min(max(pad+start+float64(i)*step, lobes), float64(len(x)-1-lobes)))
		}
		first += len(t.Samples)
	}
}

const pad = lobes + 2

// padded returns the samples with pad more at each end, mirrored through the end so as to keep its slope.
func (c Chain) padded() []float64 {
	n := c.Len()
	x := c.appendSamples(make([]float64, pad, n+2*pad))[:n+2*pad]
	first, last := pad, pad+n-1
	for i := 1; i <= pad; i++ {
		x[first-i], x[last+i] = 2*x[first]-x[min(first+i, last)], 2*x[last]-x[max(last-i, first)]
	}
	return x
}

// kernel interpolates. It keeps its weights, since all the samples of a trace need much the same.
type kernel struct {
	fraction float64
	weights  [2 * lobes]float64
}

// at returns x at a fractional index.
func (k *kernel) at(x []float64, position float64) float64 {
	whole := int(position + precision)
	fraction := position - float64(whole)
	if fraction < precision {
		return x[whole]
	}
	if k.fraction == 0 || math.Abs(fraction-k.fraction) > precision {
		k.set(fraction)
	}
	var sum float64
	for j, v := range x[whole+1-lobes:][:2*lobes] {
		sum += k.weights[j] * (v - x[whole]) // so that a large offset costs no precision
	}
	return x[whole] + sum
}

func (k *kernel) set(fraction float64) {
	k.fraction = fraction
	for j := range k.weights {
		u := math.Pi * (fraction - float64(j+1-lobes))
		k.weights[j] = math.Sin(u) * math.Sin(u/lobes) / (u * u)
	}
	floats.Scale(1/floats.Sum(k.weights[:]), k.weights[:])
}
