package formats

import (
	"cmp"
	"io"

	"github.com/matchfield/matchfield/formats/internal/input"
)

// ErrTooLarge matches, by errors.Is, the error for input over a limit.
var ErrTooLarge = input.ErrTooLarge

// Limits bound what one input may cost. A field left at zero takes its default.
type Limits struct {
	Bytes   int64 // of the input, and of what its gzip expands to; 256 MiB
	Samples int   // decoded, at 8 bytes each; 64 Mi
	Traces  int   // after joining, those that abut as one; also sensor ids, files and a station file's epochs; 100,000
	Depth   int   // of nesting in XML and JSON; 32

	// Reserve, if set, is told of memory before it is allocated, and ends the
	// reading by returning an error. Small buffers are not counted.
	Reserve func(bytes int64) error
}

func (l Limits) withDefaults() Limits {
	return Limits{
		Bytes:   cmp.Or(l.Bytes, 256<<20),
		Samples: cmp.Or(l.Samples, 64<<20),
		Traces:  cmp.Or(l.Traces, 100_000),
		Depth:   cmp.Or(l.Depth, 32),
		Reserve: l.Reserve,
	}
}

func (l Limits) reserve(bytes int) error {
	if l.Reserve == nil || bytes == 0 {
		return nil
	}
	return l.Reserve(int64(bytes))
}

func (l Limits) checkBytes(body []byte) error {
	if int64(len(body)) > l.Bytes {
		return input.TooLarge("the input has %d bytes, over the limit of %d; send less at a time", len(body), l.Bytes)
	}
	return nil
}

// meter fails once more than limit bytes have been read through all the meters that share used.
type meter struct {
	r     io.Reader
	used  *int64
	limit int64
	what  string
}

func (m meter) Read(p []byte) (int, error) {
	n, err := m.r.Read(p)
	if *m.used += int64(n); *m.used > m.limit {
		return 0, input.TooLarge("%s more than the limit of %d bytes; send less at a time", m.what, m.limit)
	}
	return n, err
}
