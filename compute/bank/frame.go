package bank

import (
	"math"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/internal/kernel"
	"github.com/matchfield/matchfield/compute/recipe"
)

// frame holds one window's snapshots in float32, and all the scratch space of
// the goroutine that scores it. The snapshots of a band may be scaled, and each
// turned by a phase common to all sensors: no score depends on either.
type frame struct {
	*shape
	y       *kernel.Snapshots
	live    []float32 // one or zero a sensor
	traces  []float64 // Σ |y|² a band, of the signal times scale
	inverse []float32 // 1/Σ |y|² of y as held; zero for a band without energy
	weights []float32 // of the bands in this window's score; they sum to one, or are all zero

	// Made when a block first asks for them, and emptied with each new window.
	sensorShares, realForm []float32

	estimation
	powers, shares, beams []kernel.Row
	view                  view
}

func newFrame(s *shape) *frame {
	return &frame{
		shape: s, y: kernel.NewSnapshots(s.bands, s.snapshots, s.sensors),
		live: make([]float32, s.sensors), traces: make([]float64, s.bands),
		inverse: make([]float32, s.bands), weights: make([]float32, s.bands),
		powers: kernel.Rows(s.bands), shares: kernel.Rows(s.bands),
	}
}

func (s *shape) takeFrame() *frame { return s.frames.Get().(*frame) }

func (f *frame) release() {
	f.view.block = nil // so that the pool keeps no old bank alive
	f.frames.Put(f)
}

// load takes the snapshots of o, each band at unit energy.
func (f *frame) load(o *field.Observation) {
	for n, live := range o.Live {
		f.live[n] = 0
		if live {
			f.live[n] = 1
		}
	}
	f.scale = 1
	columns := f.y.Columns()
	for k := range f.bands {
		f.traces[k], f.inverse[k] = o.Snapshots.Trace(k)*float64(f.snapshots), 0
		scale := 0.0
		if f.traces[k] > 0 {
			scale, f.inverse[k] = 1/math.Sqrt(f.traces[k]), 1
		}
		for j := range f.snapshots {
			column := f.y.Data[k*f.snapshots+j:]
			for n, v := range o.Snapshots.At(k, j) {
				column[2*n*columns], column[(2*n+1)*columns] = float32(scale*real(v)), float32(scale*imag(v))
			}
		}
	}
	f.weigh()
}

// weigh finishes a new window by setting the bands' weights from their traces.
func (f *frame) weigh() {
	f.sensorShares, f.realForm = f.sensorShares[:0], f.realForm[:0]
	energy := f.recipe.Statistic == recipe.Energy
	weight := func(k int) float64 {
		switch {
		case f.inverse[k] == 0:
			return 0
		case energy:
			return float64(f.bandWeights[k]) * f.traces[k]
		}
		return float64(f.bandWeights[k])
	}
	total := 0.0
	for k := range f.weights {
		total += weight(k)
	}
	clear(f.weights)
	if total > 0 {
		for k := range f.weights {
			f.weights[k] = float32(weight(k) / total)
		}
	}
}

// sharesBySensor returns each sensor's share of a band's energy, as [band][sensor].
func (f *frame) sharesBySensor() kernel.Matrix {
	if len(f.sensorShares) == 0 {
		for k, inverse := range f.inverse {
			for n := range f.sensors {
				re, im := f.y.Sensor(n)
				var sum float32
				for c := k * f.snapshots; c < (k+1)*f.snapshots; c++ {
					sum += re[c]*re[c] + im[c]*im[c]
				}
				f.sensorShares = append(f.sensorShares, sum*inverse)
			}
		}
	}
	return kernel.Matrix{Data: f.sensorShares, Stride: f.sensors}
}

// beamformer returns the real matrix that takes band k of a panel to its beams:
// the real and the imaginary part of e^H y for each snapshot.
func (f *frame) beamformer(k int) kernel.Matrix {
	if len(f.realForm) == 0 {
		for c := range f.bands * f.snapshots {
			for n := range f.sensors {
				re, im := f.y.Sensor(n)
				f.realForm = append(f.realForm, re[c], im[c])
			}
			for n := range f.sensors {
				re, im := f.y.Sensor(n)
				f.realForm = append(f.realForm, im[c], -re[c])
			}
		}
	}
	return kernel.Matrix{Data: f.realForm[4*k*f.snapshots*f.sensors:], Stride: 2 * f.sensors}
}
