//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

// An AVX2 vector holds half the lanes, so most AVX2 routines are called twice.
const half = Lanes / 2

// floatBytes converts strides for the assembly.
const floatBytes = 4

func best() Set {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return Go
	case !cpu.X86.HasAVX512F:
		return AVX2
	}
	return AVX512
}

func matMul(c, a, b Matrix, rows, depth, columns int) {
	if active == Go {
		matMulGo(c, a, b, rows, depth, columns)
		return
	}
	const tileRows = 6
	for j := 0; j < columns; {
		tile, width := tileAVX2, Lanes
		if active == AVX512 && columns-j >= 2*Lanes {
			tile, width = tileAVX512, 2*Lanes
		}
		for i := 0; i < rows; i += tileRows {
			tile(&c.Data[i*c.Stride+j], &a.Data[i*a.Stride], &b.Data[j],
				floatBytes*c.Stride, floatBytes*a.Stride, floatBytes*b.Stride, min(rows-i, tileRows), depth)
		}
		j += width
	}
}

func power(dst, panel []Row, y *Snapshots, scale []float32) {
	rowStride := floatBytes * y.Columns()
	switch active {
	case AVX512:
		powerAVX512(&dst[0][0], &panel[0][0], &y.Data[0], &scale[0], rowStride, y.Bands, y.Count, y.Sensors)
	case AVX2:
		for k := range dst { // band by band, so that the second half finds the panel in cache
			for lane := 0; lane < Lanes; lane += half {
				powerAVX2(&dst[k][lane], &panel[2*k*y.Sensors][lane], &y.Data[k*y.Count], &scale[k], rowStride, 1, y.Count, y.Sensors)
			}
		}
	default:
		powerGo(dst, panel, y, scale)
	}
}

func mirrorPower(dst *[2]Row, panel []Row, y *Snapshots) {
	rowStride := floatBytes * y.Columns()
	switch active {
	case AVX512:
		mirrorPowerAVX512(&dst[0][0], &panel[0][0], &y.Data[0], rowStride, y.Bands, y.Count, y.Sensors)
	case AVX2:
		for lane := 0; lane < Lanes; lane += half {
			mirrorPowerAVX2(&dst[0][lane], &panel[0][lane], &y.Data[0], rowStride, y.Bands, y.Count, y.Sensors)
		}
	default:
		mirrorPowerGo(dst, panel, y)
	}
}

func norms(dst, x, weights []float32, rowStride, groupStride int) {
	switch active {
	case AVX512:
		normsAVX512(&dst[0], &x[0], &weights[0], floatBytes*rowStride, floatBytes*groupStride, len(dst)/Lanes, len(weights))
	case AVX2:
		for lane := 0; lane < Lanes; lane += half {
			normsAVX2(&dst[lane], &x[lane], &weights[0], floatBytes*rowStride, floatBytes*groupStride, len(dst)/Lanes, len(weights))
		}
	default:
		normsGo(dst, x, weights, rowStride, groupStride)
	}
}

func inner(dst *[2]Row, p, q []Row, stride, terms int) {
	switch active {
	case AVX512:
		innerAVX512(&dst[0][0], &p[0][0], &q[0][0], floatBytes*Lanes*stride, terms)
	case AVX2:
		for lane := 0; lane < Lanes; lane += half {
			innerAVX2(&dst[0][lane], &p[0][lane], &q[0][lane], floatBytes*Lanes*stride, terms)
		}
	default:
		innerGo(dst, p, q, stride, terms)
	}
}

func combine(dst *Row, x []Row, weights []float32) {
	switch active {
	case AVX512:
		combineAVX512(&dst[0], &x[0][0], &weights[0], len(x))
	case AVX2:
		for lane := 0; lane < Lanes; lane += half {
			combineAVX2(&dst[lane], &x[0][lane], &weights[0], len(x))
		}
	default:
		combineGo(dst, x, weights)
	}
}

func rise(dst *Row, after, before []Row, weights []float32) {
	switch active {
	case AVX512:
		riseAVX512(&dst[0], &after[0][0], &before[0][0], &weights[0], len(weights))
	case AVX2:
		for lane := 0; lane < Lanes; lane += half {
			riseAVX2(&dst[lane], &after[0][lane], &before[0][lane], &weights[0], len(weights))
		}
	default:
		riseGo(dst, after, before, weights)
	}
}

// steps returns how many whole steps of the given size the assembly takes through n elements.
func steps(n, size int) int {
	if active == Go {
		return 0
	}
	return n / size
}

func extent(x []float64) (sum, low, high float64) {
	low, high = x[0], x[0]
	n := steps(len(x), 8)
	if n > 0 {
		sum, low, high = extentAVX2(&x[0], n)
	}
	return extentGo(x[8*n:], sum, low, high)
}

func fold(even, odd []float32, x []float64, mean, scale float64) {
	n := steps(len(x)/2, 4)
	if n > 0 {
		foldAVX2(&even[0], &odd[0], &x[0], &x[len(x)-4], mean, scale, n)
	}
	foldGo(even[4*n:], odd[4*n:], x[4*n:len(x)-4*n], mean, scale)
}

func dot(a []float32, b []float64) (sum float64) {
	n := steps(len(a), 16)
	if n > 0 {
		sum = dotAVX2(&a[0], &b[0], n)
	}
	return sum + dotGo(a[16*n:], b[16*n:])
}
