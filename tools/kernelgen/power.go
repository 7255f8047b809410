package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// prefetchBytes is how far ahead of the arithmetic a bank is fetched from memory.
// Processors' own prefetchers stop at each page, which halves the rate of a bank too large for cache.
const prefetchBytes = 12288

// products holds one snapshot's four real sums over the sensors: rr is
// Σ Re e Re y, ri is Σ Re e Im y, and so on. Keeping them apart makes twelve
// independent sums of three snapshots, and gives both e^H y and e^T y.
type products struct{ rr, ii, ri, ir reg.VecPhysical }

// beamLoop is the loop nest over bands, snapshots and sensors.
type beamLoop struct {
	isa
	prefetch  bool
	startBand func()
	reduce    func([]products) // takes up to three snapshots; may use v[12:]
	endBand   func()
}

func (l beamLoop) emit() {
	panel, y, rowStride, sensors := arg("panel"), arg("y"), arg("rowStride"), arg("sensors")
	bandBytes := clone(sensors)
	build.IMUL3Q(operand.U32(2*rowBytes), sensors, bandBytes)
	repeat("band", arg("bands"), func() {
		l.startBand()
		left, done := arg("count"), label("done")
		for size := 3; size > 0; size-- {
			again, smaller := label("snapshots"), label("fewer")
			build.Label(again)
			build.CMPQ(left, operand.I8(size))
			build.JL(operand.LabelRef(smaller))
			l.reduce(l.sum(size, clone(panel), clone(y), rowStride, clone(sensors)))
			advance(y, 4*size)
			build.SUBQ(operand.I8(size), left)
			build.JNZ(operand.LabelRef(again))
			build.JMP(operand.LabelRef(done))
			build.Label(smaller)
		}
		build.Label(done)
		build.ADDQ(bandBytes, panel)
		l.endBand()
	})
}

// sum forms the products of size snapshots.
func (l beamLoop) sum(size int, panel, y, rowStride, sensors reg.Register) []products {
	sums := make([]products, size)
	for j := range sums {
		sums[j] = products{l.v[4*j], l.v[4*j+1], l.v[4*j+2], l.v[4*j+3]}
	}
	zero(l.v[:4*size]...)
	eRe, eIm, yRe, yIm := l.v[12], l.v[13], l.v[14], l.v[15]
	repeat("sensor", sensors, func() {
		build.VMOVUPS(at(panel, 0), eRe)
		build.VMOVUPS(at(panel, rowBytes), eIm)
		if l.prefetch {
			build.PREFETCHT0(at(panel, prefetchBytes))
			build.PREFETCHT0(at(panel, prefetchBytes+rowBytes))
		}
		for j, p := range sums {
			build.VBROADCASTSS(at(y, 4*j), yRe)
			build.VBROADCASTSS(atIndex(y, rowStride, 4*j), yIm)
			build.VFMADD231PS(eRe, yRe, p.rr)
			build.VFMADD231PS(eIm, yRe, p.ir)
			build.VFMADD231PS(eRe, yIm, p.ri)
			build.VFMADD231PS(eIm, yIm, p.ii)
		}
		advance(panel, 2*rowBytes)
		build.LEAQ(operand.Mem{Base: y, Index: rowStride, Scale: 2}, y)
	})
	return sums
}

// squares returns Σ |e^H y|² over the snapshots, or Σ |e^T y|² if mirrored.
func (s isa) squares(sums []products, mirrored bool) reg.VecPhysical {
	total, re, im := s.v[12], s.v[13], s.v[14]
	plus, minus := build.VADDPS, build.VSUBPS
	if mirrored {
		plus, minus = minus, plus
	}
	zero(total)
	for _, p := range sums {
		plus(p.ii, p.rr, re)
		minus(p.ir, p.ri, im)
		build.VFMADD231PS(re, re, total)
		build.VFMADD231PS(im, im, total)
	}
	return total
}

func (s isa) power() {
	s.begin("power", "func(dst, panel, y, scale *float32, rowStride, bands, count, sensors int)")
	dst, scale := arg("dst"), arg("scale")
	beamLoop{
		isa:      s,
		prefetch: true,
		startBand: func() {
			zero(s.v[0])
			build.VMOVUPS(s.v[0], at(dst, 0))
		},
		reduce: func(sums []products) {
			total, factor := s.squares(sums, false), s.v[15]
			build.VBROADCASTSS(at(scale, 0), factor)
			build.VFMADD213PS(at(dst, 0), factor, total)
			build.VMOVUPS(total, at(dst, 0))
		},
		endBand: func() {
			advance(dst, rowBytes)
			advance(scale, 4)
		},
	}.emit()
	end()
}

func (s isa) mirrorPower() {
	s.begin("mirrorPower", "func(dst, panel, y *float32, rowStride, bands, count, sensors int)")
	dst := arg("dst")
	beamLoop{
		isa:       s,
		startBand: func() {},
		reduce: func(sums []products) {
			for row, mirrored := range []bool{false, true} {
				total := s.squares(sums, mirrored)
				build.VADDPS(at(dst, row*rowBytes), total, total)
				build.VMOVUPS(total, at(dst, row*rowBytes))
			}
		},
		endBand: func() {},
	}.emit()
	end()
}
