package mseed

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats/internal/input"
)

const (
	// blockBytes divides the length of every version 2 record.
	blockBytes = 64

	// maxRecordBytes bounds the memory of a Reader. Usual records have 512 to 4096 bytes.
	maxRecordBytes = 16 << 20

	maxCachedIDs = 4096
)

// Detect reports whether head, the first 64 bytes of a file or all of a shorter
// one, starts miniSEED or a full SEED volume.
func Detect(head []byte) bool {
	return isVersion3(head) || isVersion2(head) || isControl(head) || isNoise(head)
}

// Reader reads records one at a time, in memory that does not grow with the input.
type Reader struct {
	in     *input.Cursor
	record Record
	ids    map[string]string // canonical ids by their bytes in a header
}

// NewReader returns a Reader of r. It may read beyond the record that it returns.
func NewReader(r io.Reader) *Reader {
	return &Reader{in: input.From(r), ids: make(map[string]string, 24)}
}

// Next returns the next record that holds samples, which is valid until the next
// call, or io.EOF. It passes over noise, text and empty records, and the control
// headers of full SEED. After a *RecordError, the next call goes on with the record
// that follows. After ErrNotRecord, Resync can look for one.
func (r *Reader) Next() (*Record, error) {
	for {
		r.record = Record{offset: r.in.Offset()}
		var err error
		switch head := r.in.Peek(blockBytes); {
		case len(head) == 0:
			return nil, r.in.ErrOr(io.EOF)
		case isVersion2(head):
			err = r.readVersion2()
		case isVersion3(head):
			err = r.readVersion3()
		case isNoise(head):
			r.skipNoise()
		case isControl(head):
			r.Resync()
		default:
			return nil, r.in.ErrOr(fmt.Errorf("byte %d: %w", r.in.Offset(), ErrNotRecord))
		}
		if err == nil && !r.record.holdsSamples() {
			continue
		}
		if err == nil {
			err = r.record.check()
		}
		if err != nil {
			return nil, r.in.ErrOr(r.record.fail(err))
		}
		return &r.record, nil
	}
}

// Resync moves on, by at least a byte, to the next thing that looks like a data
// record, or to the end.
func (r *Reader) Resync() {
	r.in.Skip(len(r.in.Peek(1)))
	for {
		head := r.in.Peek(blockBytes)
		if len(head) == 0 || isVersion3(head) || len(head) >= v2HeaderBytes && isVersion2(head) {
			return
		}
		r.in.Skip(1)
	}
}

// skipNoise passes the first block of a noise record and the blank ones after it.
func (r *Reader) skipNoise() {
	for block := r.in.Peek(blockBytes); len(block) > 0; {
		r.in.Skip(len(block))
		if block = r.in.Peek(blockBytes); !isBlank(block) {
			return
		}
	}
}

func isBlank(b []byte) bool {
	return len(bytes.TrimLeft(b, " \x00")) == 0
}

// take consumes a record of n bytes.
func (r *Reader) take(n int) ([]byte, error) {
	b := r.in.Peek(n)
	r.in.Skip(len(b))
	if len(b) < n {
		return nil, fmt.Errorf("cut off after %d of %d bytes; fetch the file again, or end it where this record starts", len(b), n)
	}
	return b, nil
}

// abandon leaves a record whose length is unknown, so that reading can go on.
func (r *Reader) abandon(format string, args ...any) error {
	r.Resync()
	return fmt.Errorf(format, args...)
}

// id returns the canonical form of an id, without allocating if it has been seen.
func (r *Reader) id(raw []byte) string {
	if id, ok := r.ids[string(raw)]; ok {
		return id
	}
	key := string(raw)
	id := wave.CanonicalID(strings.ToValidUTF8(key, "?"))
	if len(r.ids) < maxCachedIDs {
		r.ids[key] = id
	}
	return id
}

func (r *Record) holdsSamples() bool {
	return r.Count > 0 && r.SampleRateHz != 0 && r.encoding != encodingText && r.encoding != encodingOpaque
}

// check refuses a header that promises what cannot be, before anyone allocates for it.
func (r *Record) check() error {
	if most := r.encoding.capacity(len(r.payload)); r.Count > most {
		return fmt.Errorf("the header gives %d samples, but its %d bytes of data hold at most %d", r.Count, len(r.payload), most)
	}
	return input.CheckTiming(r.Start, r.SampleRateHz, r.Count)
}

// clock is a time as headers give it.
type clock struct {
	year, day            uint16
	hour, minute, second byte
}

func (c clock) valid() bool {
	return c.year >= input.FirstYear && c.year <= input.LastYear && c.day >= 1 && c.day <= 366 &&
		c.hour < 24 && c.minute < 60 && c.second <= 60
}

func (c clock) time(nanosecond int) time.Time {
	return time.Date(int(c.year), 1, int(c.day), int(c.hour), int(c.minute), int(c.second), nanosecond, time.UTC)
}

func (c clock) String() string {
	return fmt.Sprintf("%04d-%03dT%02d:%02d:%02d", c.year, c.day, c.hour, c.minute, c.second)
}
