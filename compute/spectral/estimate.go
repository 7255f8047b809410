package spectral

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/internal/estimator"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/wave"
)

// Instants is the number of times in a window at which the filterbank samples each band's envelope.
const Instants = estimator.Instants

// maxSNR stands for the ratio to noise that is exactly zero.
const maxSNR = 1e12

// Estimate returns the snapshots of a window that p cut. It leaves the SNR unknown.
func (p *Plan) Estimate(w *Window) *field.Observation {
	o := &field.Observation{SensorIDs: p.ids, Live: w.Live}
	if p.recipe.Estimator == recipe.Filterbank {
		o.Snapshots = p.transform(w.Channels, Instants, p.lowpasses)
	} else {
		o.Snapshots = p.transform(w.Channels, p.tapers, p.taperings)
	}
	return o
}

// snr returns, by band, the amplitude in w over that in a window as long just
// before it, on the sensors sound in both. With too few of those it returns nil.
//
// Both are multitaper estimates under either estimator, since the
// filterbank's long lowpass would leak the arrival into its own noise.
func (p *Plan) snr(traces []wave.Trace, w *Window) []float64 {
	signal, noise := make([]Channel, len(p.ids)), make([]Channel, len(p.ids))
	p.cut(signal, traces, w.Onset, estimator.Window, 0)
	before := p.cut(noise, traces, w.Onset, estimator.Window, -p.recipe.WindowS)
	sound := 0
	for i := range signal {
		if w.Live[i] && len(signal[i].Samples) > int(2*p.timeBandwidth) && before[i].code == "" && noise[i].RateHz == signal[i].RateHz {
			sound++
		} else {
			signal[i], noise[i] = Channel{}, Channel{}
		}
	}
	if sound < p.MinLive() {
		return nil
	}
	s, n := p.transform(signal, p.tapers, p.taperings), p.transform(noise, p.tapers, p.taperings)
	snr := make([]float64, len(p.hz))
	for k := range snr {
		if energy := s.Trace(k); energy > 0 {
			snr[k] = min(math.Sqrt(energy/n.Trace(k)), maxSNR)
		}
	}
	return snr
}

// weighting makes one snapshot: scale times the sum of weights[n] x[first+n] exp(-2πi f t).
type weighting struct {
	first   int
	weights []float64
	scale   float64
}

// taperings returns the multitaper estimator's weightings for c.
func (p *Plan) taperings(c Channel) []weighting {
	rows := make([]weighting, p.tapers)
	for j, taper := range p.slepians(len(c.Samples)) {
		rows[j] = weighting{weights: taper, scale: 1 / float64(len(taper))}
	}
	return rows
}

// lowpasses returns the filterbank's weightings for c: the prototype, centred on each instant.
func (p *Plan) lowpasses(c Channel) []weighting {
	reachS := estimator.MarginS(&p.recipe)
	rows := make([]weighting, Instants)
	for j := range rows {
		centreS := float64(j)*p.recipe.WindowS/Instants - c.OffsetS
		last := min(int((centreS+reachS)*c.RateHz)+1, len(c.Samples))
		first := min(max(int((centreS-reachS)*c.RateHz), 0), last)
		weights := make([]float64, last-first)
		for n := range weights {
			weights[n] = estimator.Prototype((float64(first+n)/c.RateHz - centreS) * p.recipe.StepHz)
		}
		rows[j] = weighting{first: first, weights: weights, scale: 1 / c.RateHz}
	}
	return rows
}

// transform shifts each band of each channel to zero frequency and sums it under count weightings.
func (p *Plan) transform(channels []Channel, count int, weigh func(Channel) []weighting) field.Snapshots {
	s := field.Snapshots{Bands: len(p.hz), Count: count, Sensors: len(channels)}
	s.Data = make([]complex128, s.Bands*s.Count*s.Sensors)
	var rows []weighting
	var re, im []float64
	var last Channel
	for i, c := range channels {
		if c.Samples == nil {
			continue
		}
		// Sensors nearly always share a sample grid, and so their weightings.
		if c.RateHz != last.RateHz || c.OffsetS != last.OffsetS || len(c.Samples) != len(last.Samples) {
			rows, last = weigh(c), c
			re, im = make([]float64, len(c.Samples)), make([]float64, len(c.Samples))
		}
		for k, f := range p.hz {
			c.demodulate(re, im, f)
			for j, row := range rows {
				end := row.first + len(row.weights)
				s.At(k, j)[i] = complex(row.scale*floats.Dot(row.weights, re[row.first:end]), row.scale*floats.Dot(row.weights, im[row.first:end]))
			}
		}
	}
	return s
}

// demodulate sets re and im to the channel's signal times exp(-2πi f t). The
// phasor is turned a sample at a time, which drifts by under 1e-10 in the longest window.
func (c Channel) demodulate(re, im []float64, f float64) {
	phasor, turn := cmplx.Rect(c.Scale, -2*math.Pi*f*c.OffsetS), cmplx.Rect(1, -2*math.Pi*f/c.RateHz)
	re, im = re[:len(c.Samples)], im[:len(c.Samples)]
	for n, v := range c.Samples {
		v -= c.Mean
		re[n], im[n] = v*real(phasor), v*imag(phasor)
		phasor *= turn
	}
}
