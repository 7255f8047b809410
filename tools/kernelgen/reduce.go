package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// norms sums weighted squares down the complex rows of each group.
func (s isa) norms() {
	s.begin("norms", "func(dst, x, weights *float32, rowStride, groupStride, groups, rows int)")
	dst, x, rowStride, groupStride := arg("dst"), arg("x"), arg("rowStride"), arg("groupStride")
	total, re, im, weight := s.v[0], s.v[1], s.v[2], s.v[3]
	repeat("group", arg("groups"), func() {
		row, weights := clone(x), arg("weights")
		zero(total)
		repeat("row", arg("rows"), func() {
			build.VMOVUPS(at(row, 0), re)
			build.VMOVUPS(atIndex(row, rowStride, 0), im)
			build.VBROADCASTSS(at(weights, 0), weight)
			build.VMULPS(re, re, re)
			build.VFMADD231PS(im, im, re)
			build.VFMADD231PS(re, weight, total)
			build.LEAQ(operand.Mem{Base: row, Index: rowStride, Scale: 2}, row)
			advance(weights, 4)
		})
		build.VMOVUPS(total, at(dst, 0))
		advance(dst, rowBytes)
		build.ADDQ(groupStride, x)
	})
	end()
}

// inner sums p conj(q) over complex rows, stride bytes apart.
func (s isa) inner() {
	s.begin("inner", "func(dst, p, q *float32, stride, terms int)")
	p, q, stride := arg("p"), arg("q"), arg("stride")
	re, im, pRe, pIm := s.v[0], s.v[1], s.v[2], s.v[3]
	zero(re, im)
	repeat("term", arg("terms"), func() {
		build.VMOVUPS(at(p, 0), pRe)
		build.VMOVUPS(at(p, rowBytes), pIm)
		build.VFMADD231PS(at(q, 0), pRe, re)
		build.VFMADD231PS(at(q, 0), pIm, im)
		build.VFMADD231PS(at(q, rowBytes), pIm, re)
		build.VFNMADD231PS(at(q, rowBytes), pRe, im)
		build.ADDQ(stride, p)
		build.ADDQ(stride, q)
	})
	dst := arg("dst")
	build.VMOVUPS(re, at(dst, 0))
	build.VMOVUPS(im, at(dst, rowBytes))
	end()
}

func (s isa) combine() {
	s.begin("combine", "func(dst, x, weights *float32, rows int)")
	x, weights := arg("x"), arg("weights")
	total, weight := s.v[0], s.v[1]
	zero(total)
	repeat("row", arg("rows"), func() {
		build.VBROADCASTSS(at(weights, 0), weight)
		build.VFMADD231PS(at(x, 0), weight, total)
		advance(x, rowBytes)
		advance(weights, 4)
	})
	build.VMOVUPS(total, at(arg("dst"), 0))
	end()
}

// riseTerms terms of the Taylor series give u = 10^(S/4) - 1 to float32's
// precision for |S| <= 1. Then u(u+2), twice, is 10^S - 1 with no cancellation.
const riseTerms = 8

func (s isa) rise() {
	table := build.GLOBL("riseSeries"+s.name, build.RODATA|build.NOPTR)
	term := 1.0
	for i := range riseTerms {
		term *= math.Ln10 / 4 / float64(i+1)
		build.DATA(4*i, operand.F32(term))
	}
	build.DATA(4*riseTerms, operand.F32(2))

	s.begin("rise", "func(dst, after, before, weights *float32, rows int)")
	for i, v := range s.v[:riseTerms+1] {
		build.VBROADCASTSS(table.Offset(4*i), v)
	}
	series, two := s.v[:riseTerms], s.v[riseTerms]
	total, exponent, u, scratch := s.v[12], s.v[13], s.v[14], s.v[15]
	after, before, weights := arg("after"), arg("before"), arg("weights")
	zero(total)
	repeat("row", arg("rows"), func() {
		build.VMOVUPS(at(after, 0), scratch)
		build.VSUBPS(at(before, 0), scratch, exponent)
		build.VMULPS(scratch, exponent, exponent)
		build.VMOVAPS(series[riseTerms-1], u)
		for i := riseTerms - 2; i >= 0; i-- {
			build.VFMADD213PS(series[i], exponent, u)
		}
		build.VMULPS(exponent, u, u)
		for range 2 {
			build.VADDPS(two, u, scratch)
			build.VMULPS(scratch, u, u)
		}
		build.VBROADCASTSS(at(weights, 0), scratch)
		build.VFMADD231PS(u, scratch, total)
		advance(after, rowBytes)
		advance(before, rowBytes)
		advance(weights, 4)
	})
	build.VMOVUPS(total, at(arg("dst"), 0))
	end()
}
