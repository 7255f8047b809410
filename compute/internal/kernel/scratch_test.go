package kernel

import (
	"slices"
	"testing"
	"unsafe"
)

func TestScratchIsZeroAlignedAndApart(t *testing.T) {
	s := &Scratch{buffer: slices.Repeat([]float32{7}, 100)}
	for round := range 2 { // the first runs out of its buffer
		s.wanted = 0
		for _, n := range []int{1, 17, 32, 200} {
			floats := s.Floats(n)
			if len(floats) != n || slices.Max(floats) != 0 || round > 0 && uintptr(unsafe.Pointer(&floats[0]))%(4*Lanes) != 0 {
				t.Errorf("round %d: %d floats are %v at %p", round, n, floats, floats)
			}
			for i := range floats {
				floats[i] = 7
			}
		}
		s.buffer = Floats(s.wanted)
	}
}
