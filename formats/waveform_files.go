package formats

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"golang.org/x/text/encoding/unicode"

	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats/internal/input"
	"github.com/matchfield/matchfield/formats/mseed"
	"github.com/matchfield/matchfield/formats/sac"
	"github.com/matchfield/matchfield/formats/wavejson"
)

// sink takes the wanted samples: a collector joins them, and a streamer passes them on.
type sink interface {
	// addRecord takes a record, which stays valid only if it is stable.
	addRecord(record *mseed.Record, stable bool, file string) error

	// addPiece takes a trace and its samples for good.
	addPiece(piece wave.Trace) error

	// expect is told of the samples of a piece before they are allocated.
	expect(samples int) error
}

// waveformReader tells the formats of files, reads them, and keeps the accounts.
type waveformReader struct {
	WaveformOptions
	sink    sink
	maxHeld int

	recognised bool
	wanted     map[string]bool // by every id seen
	extent     wave.Span
	samples    int
	warnings   warnings
}

func newWaveformReader(options WaveformOptions) *waveformReader {
	return &waveformReader{WaveformOptions: options, wanted: make(map[string]bool, 24)}
}

// readFile reads a file, or several that were concatenated, whatever their formats.
func (r *waveformReader) readFile(in *input.Cursor, file string) error {
	var records *mseed.Reader
	for {
		var err error
		switch head := in.Peek(headBytes); {
		case len(head) == 0:
			return in.ErrOr(nil)
		case mseed.Detect(head):
			if records == nil {
				records = mseed.NewReader(in)
			}
			err = r.readRecords(records, in.InMemory(), file)
		case sac.Detect(head):
			err = r.readSAC(in, file)
		case head[0] == '{' || bytes.HasPrefix(head, []byte("\ufeff")):
			err = r.readJSON(in, file)
		case in.Offset() == 0 && input.HasUTF16Mark(head):
			in = input.From(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Reader(in))
			continue
		case isPadding(head[0]):
			skipPadding(in)
			continue
		case records != nil:
			err = r.damaged(file, fmt.Errorf("byte %d: a record is damaged or cut off, or this is not miniSEED: %s", in.Offset(), describe(head)))
			if err == nil {
				records.Resync()
			}
		default:
			err = in.ErrOr(unknownWaveform(in.Offset(), head))
		}
		if err != nil {
			return err
		}
		r.recognised = true
	}
}

func unknownWaveform(offset int64, head []byte) error {
	const problem = `not miniSEED, SAC or a JSON waveform ({"traces": [...]})`
	if offset > 0 {
		return fmt.Errorf("from byte %d on, %s: %s", offset, problem, describe(head))
	}
	return fmt.Errorf("%s: %s", problem, describe(head))
}

func isPadding(c byte) bool {
	return c == 0 || c == ' ' || c == '\n' || c == '\r' || c == '\t'
}

// skipPadding passes at least one byte of blank space between files. It stops
// short of the end of a long run, because a record or SAC file may start with such bytes.
func skipPadding(in *input.Cursor) {
	const margin = 8
	b := in.Ahead(1)
	n := slices.IndexFunc(b, func(c byte) bool { return !isPadding(c) })
	if n < 0 {
		n = len(b)
	}
	in.Skip(max(1, n-margin))
}

// readRecords reads miniSEED up to the end, or up to something else.
func (r *waveformReader) readRecords(records *mseed.Reader, stable bool, file string) error {
	for {
		record, err := records.Next()
		if err == nil {
			var keep bool
			if keep, err = r.admit(record.ID, record.Span(), record.Count); keep {
				err = r.sink.addRecord(record, stable, file)
			}
		} else if errors.Is(err, io.EOF) || errors.Is(err, mseed.ErrNotRecord) {
			return nil
		} else if _, ok := errors.AsType[*mseed.RecordError](err); ok {
			err = r.damaged(file, err)
		}
		if err != nil {
			return err
		}
	}
}

// damaged returns err, unless damage is only to be warned of.
func (r *waveformReader) damaged(file string, err error) error {
	if !r.SkipDamaged {
		return err
	}
	r.warnings.add(file, "left out: %v", err)
	return nil
}

func (r *waveformReader) readSAC(in *input.Cursor, file string) error {
	f, err := sac.NewReader(in, r.mayHold)
	if err != nil {
		return err
	}
	if f.Undated {
		r.warnings.add(file, "the SAC file of %s has no reference time, so its times count from 1970-01-01", f.ID)
	}
	whole := wave.Trace{ID: f.ID, Start: f.Start, SampleRateHz: f.SampleRateHz}
	size := pieceSamples
	if in.InMemory() && r.Span.IsZero() {
		size = f.Count // the samples are known to be there, and need no joining
	}
	var buffer []float64
	for done := 0; done < f.Count; done += size {
		piece, n := whole, min(size, f.Count-done)
		piece.Start = whole.TimeAt(done)
		keep, err := r.admit(f.ID, wave.Span{From: piece.Start, To: whole.TimeAt(done + n)}, n)
		if keep {
			err = r.sink.expect(n)
		}
		if err != nil {
			return err
		}
		if !keep && n == f.Count {
			break
		}
		if len(buffer) != n {
			buffer = make([]float64, n)
		}
		if _, err = f.Read(buffer); err == nil && keep {
			piece.Samples, buffer = buffer, nil
			err = r.sink.addPiece(piece)
		}
		if err != nil {
			return err
		}
	}
	return f.Discard()
}

func (r *waveformReader) readJSON(in *input.Cursor, file string) error {
	return wavejson.Read(in, wavejson.Limits{Depth: r.Limits.Depth, MayHold: r.mayHold}, func(piece wave.Trace) error {
		if piece.SampleRateHz == 0 {
			r.warnings.add(file, "left out: %s has a sample rate of 0, as a log has", piece.ID)
			return nil
		}
		keep, err := r.admit(piece.ID, piece.Span(), len(piece.Samples))
		if keep {
			err = r.sink.expect(len(piece.Samples))
		}
		if !keep || err != nil {
			return err
		}
		piece.Samples = slices.Clone(piece.Samples)
		return r.sink.addPiece(piece)
	})
}

// mayHold checks the room that a parser needs to hold one trace whole.
func (r *waveformReader) mayHold(samples int) error {
	if samples > r.maxHeld {
		return input.TooLarge("the trace needs room for %d samples, over the limit of %d; send shorter traces", samples, r.maxHeld)
	}
	return r.Limits.reserve(sampleBytes * samples)
}

// admit notes that the input holds some samples, and reports whether to decode them.
func (r *waveformReader) admit(id string, span wave.Span, count int) (bool, error) {
	wanted, seen := r.wanted[id]
	if !seen {
		if len(r.wanted) == r.Limits.Traces {
			return false, input.TooLarge("there are more channels than the limit of %d; send only the array's", r.Limits.Traces)
		}
		wanted = r.Want == nil || r.Want(id)
		r.wanted[id] = wanted
	}
	r.extent = r.extent.Union(span)
	if !wanted || !r.Span.IsZero() && !r.Span.Overlaps(span) {
		return false, nil
	}
	if count > r.Limits.Samples-r.samples {
		return false, input.TooLarge("with %s the waveform reaches %d samples, over the limit of %d; send a shorter time or fewer channels",
			id, r.samples+count, r.Limits.Samples)
	}
	r.samples += count
	return true, nil
}
