package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// tileRows rows of two vectors make twelve independent sums, enough to keep
// two FMA units busy, and leave AVX2 four registers for the operands.
const tileRows = 6

// tile multiplies up to tileRows rows of a by two vectors' width of b.
func (s isa) tile() {
	s.begin("tile", "func(c, a, b *float32, cStride, aStride, bStride, rows, depth int)")
	sums, columns, factors := s.v[:12], s.v[12:14], s.v[14:]
	a := rowPointers()
	b, bStride, offset := arg("b"), arg("bStride"), build.GP64()
	build.XORQ(offset, offset)
	zero(sums...)
	repeat("depth", arg("depth"), func() {
		build.VMOVUPS(at(b, 0), columns[0])
		build.VMOVUPS(at(b, s.bytes), columns[1])
		for i, row := range a {
			build.VBROADCASTSS(atIndex(row, offset, 0), factors[i%2])
			build.VFMADD231PS(columns[0], factors[i%2], sums[2*i])
			build.VFMADD231PS(columns[1], factors[i%2], sums[2*i+1])
		}
		build.ADDQ(bStride, b)
		advance(offset, 4)
	})

	c, cStride, rows, done := arg("c"), arg("cStride"), arg("rows"), label("done")
	for i := range tileRows {
		build.VMOVUPS(sums[2*i], at(c, 0))
		build.VMOVUPS(sums[2*i+1], at(c, s.bytes))
		build.ADDQ(cStride, c)
		build.DECQ(rows)
		build.JZ(operand.LabelRef(done))
	}
	build.Label(done)
	end()
}

// rowPointers points at each row of the tile. Rows that a short tile lacks
// repeat its first, so that nothing outside the matrix is read.
func rowPointers() []reg.Register {
	stride, rows := arg("aStride"), arg("rows")
	pointers := []reg.Register{arg("a")}
	for i := 1; i < tileRows; i++ {
		p := build.GP64()
		build.LEAQ(atIndex(pointers[i-1], stride, 0), p)
		build.CMPQ(rows, operand.I8(i))
		build.CMOVQLE(pointers[0], p)
		pointers = append(pointers, p)
	}
	return pointers
}
