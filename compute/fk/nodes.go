package fk

import (
	"context"

	"github.com/matchfield/matchfield/compute/internal/kernel"
	"github.com/matchfield/matchfield/compute/internal/parallel"
	"github.com/matchfield/matchfield/compute/internal/phasor"
)

// Nodes are slownesses along one axis, in pairs of opposite sign. A slice holds
// the positive half: node 2i is nodes[i], and node 2i+1 its negative.
func signedNode(nodes []float64, i int) float64 {
	return nodes[i/2] * float64(1-2*(i%2))
}

// tableRows bounds the north factors held at one time, so that they stay in cache.
const tableRows = 8192

// beamFlops is the work of nodePowers on so many snapshot elements and half nodes.
func beamFlops(elements, east, north int) float64 {
	return 8 * float64(elements) * float64(2*east) * float64(north)
}

// nodePowers returns w's power as [east node][north node]. The length of north
// is a multiple of kernel.Lanes.
//
// A plane wave's elements are products of an east factor and a north factor.
// The east factor goes into the snapshots, and the north factors then act as a
// bank of templates, each of which serves for its negative too.
func (a *Analyzer) nodePowers(ctx context.Context, scratch *kernel.Scratch, w *wavefield, east, north []float64) (kernel.Matrix, error) {
	panels := len(north) / kernel.Lanes
	rows := scratch.Rows(4 * len(east) * panels)
	sums := func(i int) *[2]kernel.Row { return (*[2]kernel.Row)(rows[2*i:]) }
	chunk := min(w.Bands, max(1, tableRows/(2*w.Sensors*panels)))
	table := scratch.Rows(2 * chunk * w.Sensors * panels)
	workers := parallel.Workers(beamFlops(chunk*w.Count*w.Sensors, len(east), len(north)))

	for first := 0; first < w.Bands; first += chunk {
		bands := min(chunk, w.Bands-first)
		panel := func(p int) []kernel.Row { return table[2*bands*w.Sensors*p:][:2*bands*w.Sensors] }
		for p := range panels {
			a.northFactors(panel(p), w, north[p*kernel.Lanes:][:kernel.Lanes], first)
		}
		y := narrow(w, first, bands)
		err := parallel.For(ctx, len(east), workers, func() func(int) {
			plus, minus := kernel.NewSnapshots(bands, w.Count, w.Sensors), kernel.NewSnapshots(bands, w.Count, w.Sensors)
			return func(i int) {
				for n, x := range w.offsets {
					steer(plus, minus, y, n, a.newPhasor(east[i]*x.EastKm, first))
				}
				for p := range panels {
					kernel.MirrorPower(sums(2*i*panels+p), panel(p), plus)
					kernel.MirrorPower(sums((2*i+1)*panels+p), panel(p), minus)
				}
			}
		})
		if err != nil {
			return kernel.Matrix{}, err
		}
	}

	power := scratch.Floats(4 * len(east) * len(north))[:0]
	for i := range len(rows) / 2 {
		pair := sums(i)
		for lane := range kernel.Lanes {
			power = append(power, pair[0][lane], pair[1][lane])
		}
	}
	return kernel.Matrix{Data: power, Stride: 2 * len(north)}, nil
}

// northFactors fills a panel with exp(2πi f s x) for one slowness a lane, from band first on.
func (a *Analyzer) northFactors(panel []kernel.Row, w *wavefield, slownesses []float64, first int) {
	var phasors [kernel.Lanes]phasor.Phasor
	for n, x := range w.offsets {
		for lane := range phasors {
			phasors[lane] = a.newPhasor(slownesses[lane]*x.NorthKm, first)
		}
		for at := 2 * n; at < len(panel); at += 2 * w.Sensors {
			re, im := &panel[at], &panel[at+1]
			for lane := range phasors {
				p := &phasors[lane]
				re[lane], im[lane] = float32(real(p.Value)), float32(imag(p.Value))
				p.Next()
			}
		}
	}
}

// narrow returns some of w's bands in float32.
func narrow(w *wavefield, first, bands int) *kernel.Snapshots {
	y := kernel.NewSnapshots(bands, w.Count, w.Sensors)
	for n := range w.Sensors {
		re, im := y.Sensor(n)
		for column := range bands * w.Count {
			v := w.Data[(first*w.Count+column)*w.Sensors+n]
			re[column], im[column] = float32(real(v)), float32(imag(v))
		}
	}
	return y
}

// steer sets sensor n of plus to y's times the conjugate of the factor, and of minus to y's times the factor.
func steer(plus, minus, y *kernel.Snapshots, n int, factor phasor.Phasor) {
	re, im := y.Sensor(n)
	plusRe, plusIm := plus.Sensor(n)
	minusRe, minusIm := minus.Sensor(n)
	for k := range y.Bands {
		cos, sin := float32(real(factor.Value)), float32(imag(factor.Value))
		for c := k * y.Count; c < (k+1)*y.Count; c++ {
			rc, rs, ic, is := re[c]*cos, re[c]*sin, im[c]*cos, im[c]*sin
			plusRe[c], plusIm[c], minusRe[c], minusIm[c] = rc+is, ic-rs, rc-is, ic+rs
		}
		factor.Next()
	}
}
