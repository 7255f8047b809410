//go:build !amd64 || purego

package kernel

func best() Set { return Go }

func matMul(c, a, b Matrix, rows, depth, columns int)       { matMulGo(c, a, b, rows, depth, columns) }
func power(dst, panel []Row, y *Snapshots, scale []float32) { powerGo(dst, panel, y, scale) }
func mirrorPower(dst *[2]Row, panel []Row, y *Snapshots)    { mirrorPowerGo(dst, panel, y) }
func norms(dst, x, weights []float32, rowStride, groupStride int) {
	normsGo(dst, x, weights, rowStride, groupStride)
}
func inner(dst *[2]Row, p, q []Row, stride, terms int)      { innerGo(dst, p, q, stride, terms) }
func combine(dst *Row, x []Row, weights []float32)          { combineGo(dst, x, weights) }
func rise(dst *Row, after, before []Row, weights []float32) { riseGo(dst, after, before, weights) }

func extent(x []float64) (sum, low, high float64)                { return extentGo(x, 0, x[0], x[0]) }
func fold(even, odd []float32, x []float64, mean, scale float64) { foldGo(even, odd, x, mean, scale) }
func dot(a []float32, b []float64) float64                       { return dotGo(a, b) }
