package kernel

import (
	"sync"
	"unsafe"
)

// maxScratch is the most floats that a Scratch keeps between uses, 4 MiB. Larger work can afford to allocate.
const maxScratch = 1 << 20

// Scratch hands out the working memory of one computation, and reuses it for
// the next, to spare the collector. It is for one goroutine.
type Scratch struct {
	buffer []float32
	wanted int
}

var scratches = sync.Pool{New: func() any { return new(Scratch) }}

// TakeScratch returns a Scratch, which the caller releases.
func TakeScratch() *Scratch { return scratches.Get().(*Scratch) }

// Release ends the life of all that s has handed out.
func (s *Scratch) Release() {
	if s.wanted > len(s.buffer) && s.wanted <= maxScratch {
		s.buffer = Floats(s.wanted)
	}
	s.wanted = 0
	scratches.Put(s)
}

// Floats is as the function Floats.
func (s *Scratch) Floats(n int) []float32 {
	from := s.wanted
	if s.wanted += Pad(n); s.wanted > len(s.buffer) {
		return Floats(n)
	}
	floats := s.buffer[from : from+n : from+n]
	clear(floats)
	return floats
}

// Rows is as the function Rows.
func (s *Scratch) Rows(n int) []Row {
	return unsafe.Slice((*Row)(s.Floats(max(n, 1)*Lanes)), n)
}

// Matrix returns a matrix of zeros.
func (s *Scratch) Matrix(rows, columns int) Matrix {
	return Matrix{Data: s.Floats(rows * columns), Stride: columns}
}
