package wavejson

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"

	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats/internal/input"
	"github.com/matchfield/matchfield/formats/timetext"
)

const (
	pieceSamples = 1 << 16
	maxIDBytes   = 255
)

// fieldNames are a trace's fields, which are all required.
var fieldNames = [...]string{"id", "start", "sample_rate_hz", "samples"}

var buffers = sync.Pool{New: func() any { return new([pieceSamples]float64) }}

// Limits bound the memory that Read uses.
type Limits struct {
	// Depth is the deepest nesting allowed. A waveform needs 4, and zero means 32.
	Depth int

	// MayHold, if set, may refuse room for the samples of a long trace that gives
	// them before its other fields, and so must be held whole.
	MayHold func(samples int) error
}

// Read reads one document from r and calls emit with each trace, or with
// consecutive pieces of a long one. Ids are canonical. The samples are valid only
// during the call. Unknown fields are ignored, and so are traces without samples.
// A trace whose rate is zero, such as a log, is emitted once, without its samples;
// a document that has only those is an error.
func Read(r io.Reader, limits Limits, emit func(wave.Trace) error) error {
	buffer := buffers.Get().(*[pieceSamples]float64)
	defer buffers.Put(buffer)
	d := decoder{scanner: scanner{in: input.From(r), maxDepth: cmp.Or(limits.Depth, 32)}, mayHold: limits.MayHold, emit: emit}
	d.samples = buffer[:0]
	d.literal("\ufeff")

	found := false
	err := d.object(func(key string) error {
		if key != "traces" {
			return d.skip()
		}
		found = true
		return d.sequence('[', ']', d.readTrace)
	})
	if err == nil && !found {
		err = errors.New(`it has no "traces"; send {"traces": [{"id", "start", "sample_rate_hz", "samples"}]}`)
	}
	if err == nil && d.logs > 0 && d.logs == d.traces {
		err = errors.New("every trace has the sample rate 0 Hz, as a log has; give sample_rate_hz")
	}
	if err != nil {
		return fmt.Errorf("JSON waveform: %w", err)
	}
	return nil
}

type decoder struct {
	scanner
	mayHold func(int) error
	emit    func(wave.Trace) error
	traces  int
	logs    int // the traces of rate zero

	// The trace being read.
	header  wave.Trace
	seen    [len(fieldNames)]bool
	emitted int
	samples []float64 // not yet emitted
}

func (d *decoder) readTrace() error {
	d.header, d.seen, d.emitted = wave.Trace{}, [len(fieldNames)]bool{}, 0
	d.traces++
	err := d.object(d.readField)
	if missing := slices.Index(d.seen[:], false); err == nil && missing >= 0 {
		err = fmt.Errorf("%q is missing; a trace needs id, start, sample_rate_hz and samples", fieldNames[missing])
	}
	if err == nil {
		err = d.flush()
	}
	switch {
	case err == nil:
		return nil
	case d.header.ID == "":
		return fmt.Errorf("traces[%d]: %w", d.traces-1, err)
	default:
		return fmt.Errorf("traces[%d] (%s): %w", d.traces-1, d.header.ID, err)
	}
}

func (d *decoder) readField(key string) error {
	field := slices.Index(fieldNames[:], key)
	if field < 0 {
		return d.skip()
	}
	if d.seen[field] {
		return fmt.Errorf("%q is given twice", key)
	}
	d.seen[field] = true
	var err error
	switch key {
	case "id":
		err = d.readID()
	case "start":
		err = d.readStart()
	case "sample_rate_hz":
		d.header.SampleRateHz, _, err = d.number("a number")
	default:
		err = d.sequence('[', ']', d.readSamples)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", key, err)
	}
	return nil
}

func (d *decoder) readID() error {
	text, err := d.text()
	if err != nil {
		return err
	}
	id := wave.CanonicalID(text)
	if id == "" || len(id) > maxIDBytes {
		return fmt.Errorf("%s must have 1 to %d characters, like NO.ARA0..SHZ", input.Quote(text), maxIDBytes)
	}
	d.header.ID = id
	return nil
}

func (d *decoder) readStart() (err error) {
	var text string
	if d.peek() == '"' {
		text, err = d.text()
	} else {
		var digits []byte
		_, digits, err = d.number("a time")
		text = string(digits)
	}
	if err == nil {
		d.header.Start, err = timetext.Parse(text)
	}
	return err
}

// readSamples reads one sample or more, and stops before a comma or the closing bracket.
func (d *decoder) readSamples() error {
	if len(d.samples) == cap(d.samples) {
		if err := d.makeRoom(); err != nil {
			return err
		}
	}
	var n int
	d.samples, n = appendPlainNumbers(d.samples, d.in.Ahead(maxNumberBytes))
	d.in.Skip(n)
	v, err := d.sample()
	d.samples = append(d.samples, v)
	return err
}

// appendPlainNumbers is the fast path: it takes numbers from b for as long as a comma
// follows each and dst has room for one more, and returns the bytes that it used.
func appendPlainNumbers(dst []float64, b []byte) ([]float64, int) {
	used := 0
	for len(dst)+1 < cap(dst) {
		i := used
		for i < len(b) && b[i] <= ' ' && isSpace(b[i]) {
			i++
		}
		v, n := parseNumber(b[i:])
		if i += n; n == 0 || n >= maxNumberBytes || i == len(b) || b[i] != ',' {
			break
		}
		dst, used = append(dst, v), i+1
	}
	return dst, used
}

// makeRoom emits the samples so far if the other fields are known, and else holds more.
func (d *decoder) makeRoom() error {
	if !slices.Contains(d.seen[:], false) {
		return d.flush()
	}
	need := len(d.samples) + len(d.samples)/2
	if d.in.InMemory() { // then the number can be told before any memory is spent
		rest, _, _ := bytes.Cut(d.in.Ahead(0), []byte("]"))
		need = len(d.samples) + 1 + bytes.Count(rest, []byte(","))
	}
	if d.mayHold != nil {
		if err := d.mayHold(need); err != nil {
			return err
		}
	}
	d.samples = append(make([]float64, 0, need), d.samples...)
	return nil
}

func (d *decoder) flush() error {
	piece := d.header
	if piece.SampleRateHz == 0 {
		first := d.emitted == 0
		if d.emitted, d.samples = 1, d.samples[:0]; first {
			d.logs++
			return d.emit(piece)
		}
		return nil
	}
	if err := input.CheckTiming(piece.Start, piece.SampleRateHz, d.emitted+len(d.samples)); err != nil || len(d.samples) == 0 {
		return err
	}
	piece.Start, piece.Samples = piece.TimeAt(d.emitted), d.samples
	d.emitted, d.samples = d.emitted+len(d.samples), d.samples[:0]
	return d.emit(piece)
}
