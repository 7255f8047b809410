package kernel

import "math"

// ColumnNorms sets dst[column] to Σ weights[n] |y[n][column]|² over the sensors.
func ColumnNorms(dst []float32, y *Snapshots, weights []float32) {
	y.check()
	need(len(dst) == y.Columns() && len(weights) == y.Sensors)
	norms(dst, y.Data, weights, y.Columns(), Lanes)
}

// PanelNorms sets dst[band][lane] to Σ weights[n] |e[n]|² over the sensors.
func PanelNorms(dst, panel []Row, weights []float32) {
	need(len(panel) > 0 && len(panel) == 2*len(dst)*len(weights))
	norms(Flat(dst), Flat(panel), weights, Lanes, 2*Lanes*len(weights))
}

// normsGo takes Lanes outputs from each group of x. Within a group, real and
// imaginary rows alternate, rowStride elements apart.
func normsGo(dst, x, weights []float32, rowStride, groupStride int) {
	for i := range dst {
		first := i/Lanes*groupStride + i%Lanes
		var sum float32
		for n, weight := range weights {
			re, im := x[first+2*n*rowStride], x[first+(2*n+1)*rowStride]
			sum += weight * (re*re + im*im)
		}
		dst[i] = sum
	}
}

// Inner sets the real and imaginary rows of dst to Σ p conj(q), lane by lane.
// Each term of p and q is a real row and an imaginary row, and terms begin stride rows apart.
func Inner(dst *[2]Row, p, q []Row, stride, terms int) {
	need(terms > 0 && stride > 0 && min(len(p), len(q)) >= (terms-1)*stride+2)
	inner(dst, p, q, stride, terms)
}

func innerGo(dst *[2]Row, p, q []Row, stride, terms int) {
	*dst = [2]Row{}
	for at := 0; at < terms*stride; at += stride {
		for lane := range Lanes {
			dst[0][lane] += p[at][lane]*q[at][lane] + p[at+1][lane]*q[at+1][lane]
			dst[1][lane] += p[at+1][lane]*q[at][lane] - p[at][lane]*q[at+1][lane]
		}
	}
}

// Combine sets dst[lane] to Σ weights[k] x[k][lane].
func Combine(dst *Row, x []Row, weights []float32) {
	need(len(x) > 0 && len(x) == len(weights))
	combine(dst, x, weights)
}

func combineGo(dst *Row, x []Row, weights []float32) {
	*dst = Row{}
	for k, weight := range weights {
		for lane := range dst {
			dst[lane] += weight * x[k][lane]
		}
	}
}

// Rise sets dst[lane] to Σ weights[k] (10^S - 1), where S = (after - before) after
// at [k][lane]. After and before lie in [0, 1].
func Rise(dst *Row, after, before []Row, weights []float32) {
	need(len(after) > 0 && len(after) == len(weights) && len(before) == len(weights))
	rise(dst, after, before, weights)
}

func riseGo(dst *Row, after, before []Row, weights []float32) {
	*dst = Row{}
	for k, weight := range weights {
		for lane := range dst {
			s := (after[k][lane] - before[k][lane]) * after[k][lane]
			dst[lane] += weight * float32(math.Expm1(math.Ln10*float64(s)))
		}
	}
}
