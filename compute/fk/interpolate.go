package fk

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/internal/kernel"
)

// maps holds the memory of maps whose peak alone was wanted.
var maps = sync.Pool{New: func() any { return new([]float32) }}

// fillMap sets power to w's map, reusing its memory.
//
// Along each axis the map is a sum of sinusoids, none faster than the top band
// times the array's extent allows. So it is computed at Chebyshev nodes, often
// far fewer than the grid's points, and carried to the grid by two matrix products.
func (a *Analyzer) fillMap(ctx context.Context, power *[]float32, w *wavefield, g Grid) error {
	eastHalf, northHalf := a.halfNodes(w.offsets, g)
	scratch := kernel.TakeScratch()
	defer scratch.Release()
	east, north := newAxis(scratch, g, eastHalf), newAxis(scratch, g, northHalf)
	atNodes, err := a.nodePowers(ctx, scratch, w, east.nodes, north.nodes)
	if err != nil {
		return err
	}
	points := 2*g.steps() + 1
	padded := kernel.Pad(points)
	byEast := scratch.Matrix(points, 2*northHalf)
	kernel.MatMul(byEast, east.weights, atNodes, points, 2*eastHalf, 2*northHalf)

	*power = slices.Grow((*power)[:0], points*padded)[:points*padded]
	kernel.MatMul(kernel.Matrix{Data: *power, Stride: padded}, north.weights, transpose(scratch, byEast), points, 2*northHalf, padded)
	for row := range points {
		copy((*power)[row*points:], (*power)[row*padded:][:points])
	}
	*power = (*power)[:points*points]
	return ctx.Err()
}

// halfNodes returns how many pairs of nodes each axis needs.
func (a *Analyzer) halfNodes(offsets []geo.Offset, g Grid) (east, north int) {
	half := func(coordinate func(geo.Offset) float64) int {
		low, high := math.Inf(1), math.Inf(-1)
		for _, x := range offsets {
			low, high = min(low, coordinate(x)), max(high, coordinate(x))
		}
		// The Chebyshev coefficients of exp(iφt) are the Bessel functions J_m(φ),
		// which fall below 1e-5 this far past m = φ.
		phase := 2 * math.Pi * a.hz[len(a.hz)-1] * (high - low) * float64(g.steps()) * g.StepSKm
		degree := phase + 4.5*math.Cbrt(phase) + 2
		return int(min(math.Ceil(degree/2), float64(g.steps()+1)))
	}
	return half(func(x geo.Offset) float64 { return x.EastKm }),
		kernel.Pad(half(func(x geo.Offset) float64 { return x.NorthKm }))
}

// axis holds nodes, and the weights that carry values at them to a grid's points.
type axis struct {
	nodes   []float64
	weights kernel.Matrix // [point][signed node]
}

// newAxis uses the grid's own points as nodes if there are enough nodes for that.
func newAxis(scratch *kernel.Scratch, g Grid, half int) axis {
	steps := g.steps()
	x := axis{make([]float64, half), scratch.Matrix(2*steps+1, 2*half)}
	row := func(step int) []float32 { return x.weights.Data[(steps+step)*2*half:][:2*half] }
	if half > steps {
		for i := range steps + 1 {
			x.nodes[i] = float64(i) * g.StepSKm
			row(i)[2*i] = 1
			if i > 0 {
				row(-i)[2*i+1] = 1
			}
		}
		return x
	}

	barycentric := make([]float64, half)
	for i := range half {
		sin, cos := math.Sincos(math.Pi * (float64(i) + 0.5) / float64(2*half))
		x.nodes[i], barycentric[i] = cos*float64(steps)*g.StepSKm, sin*float64(1-2*(i%2))
	}
	terms := make([]float64, 2*half)
	for step := range steps + 1 {
		s, total := float64(step)*g.StepSKm, 0.0
		for i, node := range x.nodes {
			gap := s - node
			if gap == 0 {
				gap = 1e-30 * g.StepSKm
			}
			terms[2*i], terms[2*i+1] = barycentric[i]/gap, -barycentric[i]/(s+node)
			total += terms[2*i] + terms[2*i+1]
		}
		positive, negative, scale := row(step), row(-step), 1/total
		for i, term := range terms {
			positive[i], negative[i^1] = float32(term*scale), float32(term*scale)
		}
	}
	return x
}

// transpose pads the rows of its result for kernel.MatMul.
func transpose(scratch *kernel.Scratch, m kernel.Matrix) kernel.Matrix {
	rows := len(m.Data) / m.Stride
	t := scratch.Matrix(m.Stride, kernel.Pad(rows))
	for i := range rows {
		for j, v := range m.Data[i*m.Stride:][:m.Stride] {
			t.Data[j*t.Stride+i] = v
		}
	}
	return t
}
