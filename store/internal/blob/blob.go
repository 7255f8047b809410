// Package blob encodes the binary values that the store keeps.
//
// Every value starts with its format version, one byte. Counts are unsigned
// varints and floats are little-endian IEEE 754 doubles. A released version is
// decoded for ever: a new layout takes a new number.
package blob

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
)

const version = 1

var errDamaged = errors.New("a stored value is damaged: its length does not fit its header")

func header(counts ...int) []byte {
	b := []byte{version}
	for _, n := range counts {
		b = binary.AppendUvarint(b, uint64(n))
	}
	return b
}

func appendFloats(b []byte, values ...float64) []byte {
	for _, v := range values {
		b = binary.LittleEndian.AppendUint64(b, math.Float64bits(v))
	}
	return b
}

func floatAt(b []byte, i int) float64 {
	return math.Float64frombits(binary.LittleEndian.Uint64(b[8*i:]))
}

// reader consumes a value. After its first failure it yields only zeros.
type reader struct {
	rest []byte
	err  error
}

func open(b []byte) *reader {
	switch {
	case len(b) == 0:
		return &reader{err: errDamaged}
	case b[0] != version:
		return &reader{err: fmt.Errorf("a stored value has format version %d, which is newer than this binary: upgrade matchfield", b[0])}
	}
	return &reader{rest: b[1:]}
}

func (r *reader) fail() {
	r.rest = nil
	if r.err == nil {
		r.err = errDamaged
	}
}

// count reads a number of things that each take at least a byte of what is left.
func (r *reader) count() int {
	v, n := binary.Uvarint(r.rest)
	if n <= 0 || v > uint64(len(r.rest)-n) {
		r.fail()
		return 0
	}
	r.rest = r.rest[n:]
	return int(v)
}

func (r *reader) varint() int64 {
	v, n := binary.Varint(r.rest)
	if n <= 0 {
		r.fail()
		return 0
	}
	r.rest = r.rest[n:]
	return v
}

func (r *reader) bytes(n int) []byte {
	if n < 0 || n > len(r.rest) {
		r.fail()
		return nil
	}
	b := r.rest[:n]
	r.rest = r.rest[n:]
	return b
}

func (r *reader) floats(n int) []float64 {
	b := r.bytes(8 * n)
	values := make([]float64, len(b)/8)
	for i := range values {
		values[i] = floatAt(b, i)
	}
	return values
}

func (r *reader) close() error {
	if len(r.rest) > 0 {
		r.fail()
	}
	return r.err
}
