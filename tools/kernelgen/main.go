// Kernelgen writes the amd64 assembly of compute/internal/kernel. Run it with
//
//	go generate ./compute/internal/kernel
//
// Each routine here is specified by a plain Go loop in that package, whose
// wrappers check every bound: the assembly checks none, and its counts are never zero.
// Strides are in bytes.
package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// rowBytes is the size of one row of a panel: 16 float32 lanes, a cache line.
const rowBytes = 64

// isa is an instruction set. Both sets get the same operations in the same
// order on each lane, so their results are the same bit for bit.
type isa struct {
	name  string
	bytes int // of a vector
	v     []reg.VecPhysical
}

// Vector registers are assigned by hand: the tiles use all 16 that AVX2 has,
// and an allocator could reach for the upper 16, which need AVX-512.
var (
	avx2 = isa{"AVX2", 32, []reg.VecPhysical{
		reg.Y0, reg.Y1, reg.Y2, reg.Y3, reg.Y4, reg.Y5, reg.Y6, reg.Y7,
		reg.Y8, reg.Y9, reg.Y10, reg.Y11, reg.Y12, reg.Y13, reg.Y14, reg.Y15,
	}}
	avx512 = isa{"AVX512", 64, []reg.VecPhysical{
		reg.Z0, reg.Z1, reg.Z2, reg.Z3, reg.Z4, reg.Z5, reg.Z6, reg.Z7,
		reg.Z8, reg.Z9, reg.Z10, reg.Z11, reg.Z12, reg.Z13, reg.Z14, reg.Z15,
	}}
)

func main() {
	build.ConstraintExpr("amd64,!purego")
	for _, set := range []isa{avx2, avx512} {
		set.tile()
		set.power()
		set.mirrorPower()
		set.norms()
		set.inner()
		set.combine()
		set.rise()
	}
	extent()
	fold()
	dot()
	build.Generate()
}

func (s isa) begin(name, signature string) {
	build.TEXT(name+s.name, build.NOSPLIT, signature)
	build.Pragma("noescape")
}

func end() {
	build.VZEROUPPER()
	build.RET()
}

// arg loads an integer or pointer argument.
func arg(name string) reg.Register {
	return build.Load(build.Param(name), build.GP64())
}

func clone(r reg.Register) reg.Register {
	c := build.GP64()
	build.MOVQ(r, c)
	return c
}

func at(base reg.Register, offset int) operand.Mem {
	return operand.Mem{Base: base, Disp: offset}
}

func atIndex(base, index reg.Register, offset int) operand.Mem {
	return operand.Mem{Base: base, Index: index, Scale: 1, Disp: offset}
}

func advance(pointer reg.Register, bytes int) {
	build.ADDQ(operand.I32(bytes), pointer)
}

func zero(vectors ...reg.VecPhysical) {
	for _, v := range vectors {
		build.VXORPS(v.AsX(), v.AsX(), v.AsX())
	}
}

var labels int

// label returns a name that no other label has.
func label(stem string) string {
	labels++
	return fmt.Sprintf("%s%d", stem, labels)
}

// repeat runs body count times, using count up.
func repeat(stem string, count reg.Register, body func()) {
	top := label(stem)
	build.Label(top)
	body()
	build.DECQ(count)
	build.JNZ(operand.LabelRef(top))
}
