package bank

import (
	"math"
	"slices"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/internal/kernel"
	"github.com/matchfield/matchfield/compute/internal/phasor"
	"github.com/matchfield/matchfield/compute/spectral"
)

// estimation is a frame's scratch space for turning samples into snapshots.
type estimation struct {
	means   []float64
	scale   float64 // applied to the signal, to bring its largest sample to one
	originS float64 // the time from t0 to which the snapshots' phases refer

	samples, product, norms []float32
}

// Observe returns what [spectral.Plan.Estimate] does, to float32's precision and many times sooner.
func (b *Bank) Observe(w *spectral.Window) *field.Observation {
	if !b.tabulates(w.Channels) {
		return b.plan.Estimate(w)
	}
	f := b.takeFrame()
	defer f.release()
	f.transform(w.Channels)

	s := field.Snapshots{Bands: b.bands, Count: b.snapshots, Sensors: b.sensors, Data: make([]complex128, b.bands*b.snapshots*b.sensors)}
	columns, p := f.y.Columns(), b.newPhasor(-f.originS)
	for k := range s.Bands {
		for j := range s.Count {
			factor := p.Value * complex(1/f.scale, 0)
			if j%2 == 1 && !b.filterbank() {
				factor *= 1i
			}
			y, column := s.At(k, j), f.y.Data[k*s.Count+j:]
			for n := range y {
				y[n] = factor * complex128(complex(column[2*n*columns], column[(2*n+1)*columns]))
			}
		}
		p.Next()
	}
	return &field.Observation{SensorIDs: b.plan.SensorIDs(), Live: w.Live, Snapshots: s}
}

// tabulates reports whether the channels' tables are of a size worth keeping.
func (s *shape) tabulates(channels []spectral.Channel) bool {
	for i := range channels {
		if s.tableValues(len(channels[i].Samples)) > maxTableValues {
			return false
		}
	}
	return true
}

// estimate makes f the frame of a window, ready to score. It finds the channels' means itself.
func (f *frame) estimate(w *spectral.Window) {
	if !f.tabulates(w.Channels) {
		f.measure(w.Channels)
		for n, mean := range f.means {
			w.Channels[n].Mean = mean
		}
		f.load(f.plan.Estimate(w))
		return
	}
	f.transform(w.Channels)
	f.norms = sized(f.norms, f.y.Columns())
	kernel.ColumnNorms(f.norms, f.y, f.live)
	for k := range f.bands {
		var trace float32
		for _, norm := range f.norms[k*f.snapshots:][:f.snapshots] {
			trace += norm
		}
		const least = 1e-30 // leaves room for the inverse; the largest sample is one
		f.traces[k], f.inverse[k] = float64(trace), 0
		if trace > least {
			f.inverse[k] = 1 / trace
		}
	}
	f.weigh()
}

// sized returns n floats, which are those of buffer if it has enough.
func sized(buffer []float32, n int) []float32 {
	if cap(buffer) < n {
		return kernel.Floats(n)
	}
	return buffer[:n]
}

// measure notes which channels are live, their means and their common scale.
func (f *frame) measure(channels []spectral.Channel) {
	f.means = slices.Grow(f.means[:0], len(channels))[:len(channels)]
	largest := 0.0
	for n := range channels {
		c := &channels[n]
		f.live[n], f.means[n] = 0, 0
		if c.Samples != nil {
			sum, low, high := kernel.Extent(c.Samples)
			f.live[n], f.means[n] = 1, sum/float64(len(c.Samples))
			largest = max(largest, (high-low)*math.Abs(c.Scale))
		}
	}
	if f.scale = 1 / largest; math.IsInf(f.scale, 0) {
		f.scale = 1
	}
}

// transform fills f.y. Each sensor is transformed with phase referred to a time
// of its own, and then turned to that of the first live one, if it differs.
func (f *frame) transform(channels []spectral.Channel) {
	f.measure(channels)
	for first := 0; first < len(channels); {
		c, end := &channels[first], first+1
		for end < len(channels) && channels[end].RateHz == c.RateHz && len(channels[end].Samples) == len(c.Samples) {
			end++
		}
		switch {
		case c.Samples == nil:
			clear(f.y.Data[2*first*f.y.Columns() : 2*end*f.y.Columns()])
		case f.filterbank():
			f.envelopes(channels[first:end], first)
		default:
			f.tapered(channels[first:end], first)
		}
		first = end
	}

	referred := false
	for n := range channels {
		c := &channels[n]
		if c.Samples == nil {
			continue
		}
		originS := c.OffsetS
		if !f.filterbank() {
			originS += float64(len(c.Samples)-1) / 2 / c.RateHz
		}
		if !referred {
			f.originS, referred = originS, true
		} else if originS != f.originS {
			f.turn(n, f.newPhasor(f.originS-originS))
		}
	}
}

// tapered makes the multitaper snapshots of channels that share a rate, the first of which is sensor first.
func (f *frame) tapered(channels []spectral.Channel, first int) {
	length := len(channels[0].Samples)
	table := f.table(tableKey{kind: taperedTable, rateHz: channels[0].RateHz, length: length})
	half, columns := halfOf(length), f.y.Columns()
	f.samples = sized(f.samples, 2*half*len(channels))
	for i := range channels {
		folded := f.samples[2*i*half:]
		kernel.Fold(folded[:half], folded[half:2*half], channels[i].Samples, f.means[first+i], f.scale*channels[i].Scale)
	}
	for part := range 2 {
		kernel.MatMul(
			kernel.Matrix{Data: f.y.Data[(2*first+part)*columns:], Stride: 2 * columns},
			kernel.Matrix{Data: f.samples[part*half:], Stride: 2 * half},
			kernel.Matrix{Data: table[part*half*columns:], Stride: columns},
			len(channels), half, columns)
	}
}

// turn multiplies each band of sensor n by the phasor.
func (f *frame) turn(n int, p phasor.Phasor) {
	re, im := f.y.Sensor(n)
	for k := range f.bands {
		cos, sin := float32(real(p.Value)), float32(imag(p.Value))
		for c := k * f.snapshots; c < (k+1)*f.snapshots; c++ {
			re[c], im[c] = re[c]*cos-im[c]*sin, re[c]*sin+im[c]*cos
		}
		p.Next()
	}
}
