package mseed

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/matchfield/matchfield/compute/wave"
)

// encoding is a code for the form of a record's samples. Both versions share the codes.
type encoding byte

const (
	encodingText    encoding = 0
	encodingInt16   encoding = 1
	encodingInt32   encoding = 3
	encodingFloat32 encoding = 4
	encodingFloat64 encoding = 5
	encodingSteim1  encoding = 10
	encodingSteim2  encoding = 11
	encodingOpaque  encoding = 100
)

// width returns the bytes in a sample, or 0 if that is not fixed.
func (e encoding) width() int {
	switch e {
	case encodingInt16:
		return 2
	case encodingInt32, encodingFloat32:
		return 4
	case encodingFloat64:
		return 8
	default:
		return 0
	}
}

// capacity returns the most samples that a payload of n bytes could hold.
func (e encoding) capacity(n int) int {
	if w := e.width(); w > 0 {
		return n / w
	}
	return n / frameBytes * maxFrameSamples
}

// Record is a run of samples from one channel, not yet decoded.
type Record struct {
	ID           string // canonical
	Start        time.Time
	SampleRateHz float64
	Count        int // of samples

	payload   []byte
	offset    int64
	encoding  encoding
	bigEndian bool
}

// Span returns the time from the first sample to one period after the last.
func (r *Record) Span() wave.Span {
	return wave.Span{From: r.Start, To: r.Start.Add(wave.Seconds(float64(r.Count) / r.SampleRateHz))}
}

// DataBytes returns the size of the encoded samples, which Clone copies.
func (r *Record) DataBytes() int { return len(r.payload) }

// Clone returns a copy of r that stays valid while its Reader moves on.
func (r *Record) Clone() Record {
	clone := *r
	clone.payload = bytes.Clone(r.payload)
	return clone
}

// AppendSamples decodes the record's Count samples onto dst. If they fail their
// check, it returns dst at its old length and a *RecordError.
func (r *Record) AppendSamples(dst []float64) ([]float64, error) {
	grown := slices.Grow(dst, r.Count)[:len(dst)+r.Count]
	var err error
	switch out := grown[len(dst):]; {
	case r.encoding == encodingSteim1 || r.encoding == encodingSteim2:
		err = decodeSteim(out, r.payload, r.encoding, r.bigEndian)
	case r.encoding.width() > 0:
		r.decodeFixed(out)
	default:
		err = fmt.Errorf("encoding %d is not supported; convert the file to Steim, int16, int32, float32 or float64", r.encoding)
	}
	if err != nil {
		return dst, r.fail(err)
	}
	return grown, nil
}

func (r *Record) decodeFixed(out []float64) {
	order := byteOrder(r.bigEndian)
	switch p := r.payload; r.encoding {
	case encodingInt16:
		for i := range out {
			out[i] = float64(int16(order.uint16(p[2*i:])))
		}
	case encodingInt32:
		for i := range out {
			out[i] = float64(int32(order.uint32(p[4*i:])))
		}
	case encodingFloat32:
		for i := range out {
			out[i] = float64(math.Float32frombits(order.uint32(p[4*i:])))
		}
	default:
		for i := range out {
			out[i] = math.Float64frombits(order.uint64(p[8*i:]))
		}
	}
}

// byteOrder is true for big-endian. Unlike binary.ByteOrder, its methods are inlined.
type byteOrder bool

func (big byteOrder) uint16(b []byte) uint16 {
	if big {
		return binary.BigEndian.Uint16(b)
	}
	return binary.LittleEndian.Uint16(b)
}

func (big byteOrder) uint32(b []byte) uint32 {
	if big {
		return binary.BigEndian.Uint32(b)
	}
	return binary.LittleEndian.Uint32(b)
}

func (big byteOrder) uint64(b []byte) uint64 {
	if big {
		return binary.BigEndian.Uint64(b)
	}
	return binary.LittleEndian.Uint64(b)
}

// ErrNotRecord says that the bytes where a record should start are something else.
var ErrNotRecord = errors.New("not a miniSEED record")

// RecordError reports one damaged or unreadable record. Reading can go on after it.
type RecordError struct {
	Offset int64     // of the record's first byte
	ID     string    // empty if unknown
	Start  time.Time // zero if unknown
	Err    error
}

func (e *RecordError) Error() string {
	where := fmt.Sprintf("miniSEED record at byte %d", e.Offset)
	switch {
	case e.ID != "" && !e.Start.IsZero():
		where += fmt.Sprintf(" (%s, %s)", e.ID, e.Start.Format(time.RFC3339Nano))
	case e.ID != "":
		where += " (" + e.ID + ")"
	}
	return where + ": " + e.Err.Error()
}

func (e *RecordError) Unwrap() error { return e.Err }

func (r *Record) fail(err error) error {
	return &RecordError{Offset: r.offset, ID: r.ID, Start: r.Start, Err: err}
}
