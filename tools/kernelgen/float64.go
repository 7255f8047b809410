package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The routines that read float64 are a small part of any workload, and have
// only an AVX2 form. They leave the elements after the last whole step to Go.

// extent reads eight samples a step.
func extent() {
	avx2.begin("extent", "func(x *float64, steps int) (sum, low, high float64)")
	v, x := avx2.v, arg("x")
	sums, lows, highs, samples := v[0:2], v[2:4], v[4:6], v[6:8]
	zero(sums...)
	for _, bound := range v[2:6] {
		build.VBROADCASTSD(at(x, 0), bound)
	}
	repeat("step", arg("steps"), func() {
		for i, sample := range samples {
			build.VMOVUPD(at(x, 32*i), sample)
			build.VADDPD(sample, sums[i], sums[i])
			build.VMINPD(sample, lows[i], lows[i])
			build.VMAXPD(sample, highs[i], highs[i])
		}
		advance(x, 64)
	})
	collapse("sum", build.VADDPD, sums)
	collapse("low", build.VMINPD, lows)
	collapse("high", build.VMAXPD, highs)
	end()
}

// collapse reduces every lane of the vectors by op into the named result.
func collapse(result string, op func(...operand.Op), vectors []reg.VecPhysical) {
	for _, v := range vectors[1:] {
		op(v, vectors[0], vectors[0])
	}
	x, other := vectors[0].AsX(), vectors[1].AsX()
	build.VEXTRACTF128(operand.U8(1), vectors[0], other)
	op(other, x, x)
	build.VUNPCKHPD(x, x, other)
	op(other, x, x)
	build.VMOVSD(x, address(build.Return(result)))
}

// address locates an argument or a result. avo's own Load and Store move floats
// by SSE instructions, which stall among AVX ones.
func address(c gotypes.Component) operand.Mem {
	basic, err := c.Resolve()
	if err != nil {
		panic(err)
	}
	return basic.Addr
}

// fold reads four samples a step from each end; last points at the last four.
func fold() {
	avx2.begin("fold", "func(even, odd *float32, first, last *float64, mean, scale float64, steps int)")
	v := avx2.v
	mean, scale, early, late, out := v[0], v[1], v[2], v[3], v[4]
	build.VBROADCASTSD(address(build.Param("mean")), mean)
	build.VBROADCASTSD(address(build.Param("scale")), scale)
	even, odd, first, last := arg("even"), arg("odd"), arg("first"), arg("last")
	store := func(dst reg.Register) {
		build.VMULPD(scale, out, out)
		build.VCVTPD2PSY(out, out.AsX())
		build.VMOVUPS(out.AsX(), at(dst, 0))
		advance(dst, 16)
	}
	repeat("step", arg("steps"), func() {
		const reversed = 0b00_01_10_11
		build.VMOVUPD(at(first, 0), early)
		build.VPERMPD(operand.U8(reversed), at(last, 0), late)
		build.VSUBPD(mean, early, early)
		build.VSUBPD(mean, late, late)
		build.VADDPD(late, early, out)
		store(even)
		build.VSUBPD(late, early, out)
		store(odd)
		advance(first, 32)
		advance(last, -32)
	})
	end()
}

// dot reads sixteen elements a step.
func dot() {
	avx2.begin("dot", "func(a *float32, b *float64, steps int) (sum float64)")
	sums, wide := avx2.v[:4], avx2.v[4]
	a, b := arg("a"), arg("b")
	zero(sums...)
	repeat("step", arg("steps"), func() {
		for i, sum := range sums {
			build.VCVTPS2PD(at(a, 16*i), wide)
			build.VFMADD231PD(at(b, 32*i), wide, sum)
		}
		advance(a, 64)
		advance(b, 128)
	})
	collapse("sum", build.VADDPD, sums)
	end()
}
