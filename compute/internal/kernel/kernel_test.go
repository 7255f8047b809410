package kernel

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"
)

// tolerance allows for float32 rounding in sums of a few hundred terms,
// relative to 1 + |want|. Every oracle below works in float64.
const tolerance = 2e-5

// trial hands out operands set between guards. The guards are NaN, so a kernel
// that reads one spoils its result, and one that writes over it is caught.
type trial struct {
	*testing.T
	*rand.Rand
	results []float32
}

func guarded[F float32 | float64](t *trial, n int, draw func() float64) []F {
	guard := 2*Lanes + t.IntN(Lanes) // any alignment
	buffer := slices.Repeat([]F{F(math.NaN())}, n+2*guard)
	for i := range n {
		buffer[guard+i] = F(draw())
	}
	t.Cleanup(func() {
		for _, v := range slices.Concat(buffer[:guard], buffer[guard+n:]) {
			if !math.IsNaN(float64(v)) {
				t.Fatalf("a guard of %d elements was overwritten by %g", n, v)
			}
		}
	})
	return buffer[guard : guard+n : guard+n]
}

func (t *trial) floats(n int) []float32 { return guarded[float32](t, n, t.NormFloat64) }
func (t *trial) unit(n int) []float32   { return guarded[float32](t, n, t.Float64) }
func (t *trial) size(most int) int      { return 1 + t.IntN(most) }

func asRows(x []float32) []Row { return unsafe.Slice((*Row)(x), len(x)/Lanes) }

func (t *trial) snapshots() (y *Snapshots, panel []Row) {
	y = &Snapshots{Bands: t.size(9), Count: t.size(8), Sensors: t.size(20)}
	y.Data = t.floats(2 * y.Sensors * y.Columns())
	return y, asRows(t.floats(2 * y.Bands * y.Sensors * Lanes))
}

func (t *trial) near(got float32, want float64) {
	t.Helper()
	t.results = append(t.results, got)
	if !(math.Abs(float64(got)-want) <= tolerance*(1+math.Abs(want))) {
		t.Fatalf("got %g, want %g", got, want)
	}
}

// eachSet runs check on the same random operands in every instruction set,
// and requires the assembly sets to agree exactly.
func eachSet(t *testing.T, check func(*trial)) {
	results := map[Set][]float32{}
	for _, set := range Sets() {
		t.Run(set.String(), func(t *testing.T) {
			defer Use(set)()
			trial := &trial{T: t, Rand: rand.New(rand.NewPCG(1, 2))}
			for range 100 {
				check(trial)
			}
			results[set] = trial.results
		})
	}
	if wide, ok := results[AVX512]; ok && !slices.Equal(wide, results[AVX2]) {
		t.Error("AVX2 and AVX-512 differ")
	}
}

func TestMatMul(t *testing.T) {
	eachSet(t, func(t *trial) {
		rows, depth, columns := t.size(14), t.size(40), Lanes*t.size(5)
		matrix := func(rows, columns int) Matrix {
			stride := columns + t.IntN(3)
			return Matrix{t.floats((rows-1)*stride + columns), stride}
		}
		c, a, b := matrix(rows, columns), matrix(rows, depth), matrix(depth, columns)
		before := slices.Clone(c.Data)
		MatMul(c, a, b, rows, depth, columns)
		for at, got := range c.Data {
			i, j, want := at/c.Stride, at%c.Stride, 0.0
			if j >= columns {
				t.near(got, float64(before[at]))
				continue
			}
			for k := range depth {
				want += float64(a.Data[i*a.Stride+k]) * float64(b.Data[k*b.Stride+j])
			}
			t.near(got, want)
		}
	})
}

func element(panel []Row, sensors, k, n, lane int) complex128 {
	at := 2 * (k*sensors + n)
	return complex128(complex(panel[at][lane], panel[at+1][lane]))
}

func snapshot(y *Snapshots, n, column int) complex128 {
	re, im := y.Sensor(n)
	return complex128(complex(re[column], im[column]))
}

func squared(z complex128) float64 { return real(z * cmplx.Conj(z)) }

func beamPowers(panel []Row, y *Snapshots, k, lane int) (direct, mirrored float64) {
	for j := range y.Count {
		var a, b complex128
		for n := range y.Sensors {
			e, v := element(panel, y.Sensors, k, n, lane), snapshot(y, n, k*y.Count+j)
			a, b = a+cmplx.Conj(e)*v, b+e*v
		}
		direct, mirrored = direct+squared(a), mirrored+squared(b)
	}
	return direct, mirrored
}

func TestPower(t *testing.T) {
	eachSet(t, func(t *trial) {
		y, panel := t.snapshots()
		dst, scale := asRows(t.floats(y.Bands*Lanes)), t.unit(y.Bands)
		Power(dst, panel, y, scale)
		for k := range dst {
			for lane, got := range dst[k] {
				want, _ := beamPowers(panel, y, k, lane)
				t.near(got, float64(scale[k])*want)
			}
		}
	})
}

func TestMirrorPower(t *testing.T) {
	eachSet(t, func(t *trial) {
		y, panel := t.snapshots()
		dst := (*[2]Row)(asRows(t.unit(2 * Lanes)))
		before := *dst
		MirrorPower(dst, panel, y)
		for lane := range Lanes {
			direct, mirrored := float64(before[0][lane]), float64(before[1][lane])
			for k := range y.Bands {
				a, b := beamPowers(panel, y, k, lane)
				direct, mirrored = direct+a, mirrored+b
			}
			t.near(dst[0][lane], direct)
			t.near(dst[1][lane], mirrored)
		}
	})
}

func TestNorms(t *testing.T) {
	eachSet(t, func(t *trial) {
		y, panel := t.snapshots()
		weights := t.unit(y.Sensors)
		want := func(z func(n int) complex128) (sum float64) {
			for n, weight := range weights {
				sum += float64(weight) * squared(z(n))
			}
			return sum
		}
		byColumn, byBand := t.floats(y.Columns()), t.floats(y.Bands*Lanes)
		ColumnNorms(byColumn, y, weights)
		PanelNorms(asRows(byBand), panel, weights)
		for column, got := range byColumn {
			t.near(got, want(func(n int) complex128 { return snapshot(y, n, column) }))
		}
		for i, got := range byBand {
			t.near(got, want(func(n int) complex128 { return element(panel, y.Sensors, i/Lanes, n, i%Lanes) }))
		}
	})
}

func TestInner(t *testing.T) {
	eachSet(t, func(t *trial) {
		stride, terms := 1+t.size(4), t.size(9)
		size := ((terms-1)*stride + 2) * Lanes
		dst, p, q := (*[2]Row)(asRows(t.floats(2*Lanes))), asRows(t.floats(size)), asRows(t.floats(size))
		Inner(dst, p, q, stride, terms)
		for lane := range Lanes {
			var want complex128
			for i := range terms {
				want += element(p[i*stride:], 1, 0, 0, lane) * cmplx.Conj(element(q[i*stride:], 1, 0, 0, lane))
			}
			t.near(dst[0][lane], real(want))
			t.near(dst[1][lane], imag(want))
		}
	})
}

func TestCombineAndRise(t *testing.T) {
	eachSet(t, func(t *trial) {
		weights := t.unit(t.size(40))
		after, before := asRows(t.unit(len(weights)*Lanes)), asRows(t.unit(len(weights)*Lanes))
		after[0][0], before[0][0], after[0][1], before[0][1] = 1, 0, 0.5, 1 // the extremes of S
		combined, risen := (*Row)(t.floats(Lanes)), (*Row)(t.floats(Lanes))
		Combine(combined, after, weights)
		Rise(risen, after, before, weights)
		for lane := range Lanes {
			var sum, statistic float64
			for k, weight := range weights {
				a, b := float64(after[k][lane]), float64(before[k][lane])
				sum += float64(weight) * a
				statistic += float64(weight) * (math.Pow(10, (a-b)*a) - 1)
			}
			t.near(combined[lane], sum)
			t.near(risen[lane], statistic)
		}
	})
}

func TestExtentAndFoldKeepSmallSignalsOnLargeOffsets(t *testing.T) {
	eachSet(t, func(t *trial) {
		const offset = 1 << 30
		x := guarded[float64](t, t.size(70), func() float64 { return offset + float64(t.IntN(9)) })
		sum, low, high := Extent(x)
		want := 0.0
		for _, v := range x {
			want += v
		}
		if sum != want || low != slices.Min(x) || high != slices.Max(x) {
			t.Fatalf("Extent(%v) = %v, %v, %v", x, sum, low, high)
		}

		even, odd := t.floats((len(x)+1)/2), t.floats((len(x)+1)/2)
		Fold(even, odd, x, offset, 0.25)
		for i := range even {
			t.near(even[i]+odd[i], (x[i]-offset)/2)
			t.near(even[i]-odd[i], (x[len(x)-1-i]-offset)/2)
		}

		x[t.IntN(len(x))] = math.NaN()
		if sum, _, _ := Extent(x); !math.IsNaN(sum) {
			t.Fatalf("a NaN left the sum at %g", sum)
		}
	})
}

func TestDot(t *testing.T) {
	eachSet(t, func(t *trial) {
		a := t.floats(t.IntN(70))
		b, want := guarded[float64](t, len(a), t.NormFloat64), 0.0
		for i := range a {
			want += float64(a[i]) * b[i]
		}
		if got := Dot(a, b); !(math.Abs(got-want) < 1e-12) {
			t.Fatalf("got %g, want %g", got, want)
		}
	})
}

func TestOperandsThatDoNotFitPanic(t *testing.T) {
	y, m := NewSnapshots(2, 3, 4), Matrix{Floats(2 * Lanes), Lanes}
	for name, call := range map[string]func(){
		"MatMul":      func() { MatMul(m, m, m, 3, 2, Lanes) },
		"Power":       func() { Power(Rows(2), Rows(15), y, Floats(2)) },
		"MirrorPower": func() { MirrorPower(new([2]Row), Rows(16), &Snapshots{2, 3, 4, y.Data[1:]}) },
		"ColumnNorms": func() { ColumnNorms(Floats(6), y, Floats(4)) },
		"PanelNorms":  func() { PanelNorms(Rows(2), Rows(16), Floats(5)) },
		"Inner":       func() { Inner(new([2]Row), Rows(6), Rows(5), 4, 2) },
		"Combine":     func() { Combine(new(Row), nil, nil) },
		"Rise":        func() { Rise(new(Row), Rows(2), Rows(1), Floats(2)) },
		"Fold":        func() { Fold(Floats(4), Floats(4), make([]float64, 9), 0, 1) },
		"Dot":         func() { Dot(Floats(16), nil) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("no panic")
				}
			}()
			call()
		})
	}
}

func TestFloatsBeginOnACacheLine(t *testing.T) {
	for n := 1; n < 100; n++ {
		if x := Floats(n); len(x) != n || uintptr(unsafe.Pointer(&x[0]))%64 != 0 {
			t.Fatalf("Floats(%d) has %d elements at %p", n, len(x), x)
		}
	}
}
