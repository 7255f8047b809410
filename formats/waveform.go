package formats

import (
	"errors"
	"io"
	"slices"

	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats/internal/input"
)

// WaveformOptions say how to read a waveform. The zero value reads all of it.
type WaveformOptions struct {
	// ContentType is needed only for multipart that has text before its first boundary.
	ContentType string

	Limits Limits

	// Span and Want, where set, save the work of decoding records that lie outside
	// the span or whose canonical id is not wanted. Traces may still reach beyond
	// Span. Samples that are passed over are neither checked nor counted against Limits.
	Span wave.Span
	Want func(id string) bool

	// SkipDamaged turns the error for a miniSEED record that is cut off or fails
	// its check into a warning, and leaves a gap where the record was.
	SkipDamaged bool
}

// Waveform is what an input held.
type Waveform struct {
	Traces []wave.Trace // as wave.Join returns them

	// IDs, sorted, and Span cover all the input's samples, wanted or not.
	IDs  []string
	Span wave.Span

	Warnings []string
}

// ReadWaveform reads miniSEED, SAC and JSON waveforms. The result does not refer to body.
func ReadWaveform(body []byte, options WaveformOptions) (Waveform, error) {
	options.Limits = options.Limits.withDefaults()
	if err := options.Limits.checkBytes(body); err != nil {
		return Waveform{}, err
	}
	r := newWaveformReader(options)
	c := newCollector(r)
	defer c.release()
	r.sink, r.maxHeld = c, options.Limits.Samples
	if err := r.read(input.FromBytes(body)); err != nil {
		return Waveform{}, err
	}
	traces, err := c.join()
	if err != nil {
		return Waveform{}, err
	}
	return r.result(traces), nil
}

// StreamWaveform reads what ReadWaveform does, in memory that does not grow with
// the input. It calls emit with pieces of at most 65,536 samples, in the order of the
// input, and returns no Traces. The pieces are emit's to keep, and wave.Join joins
// them. An error may come after pieces have been emitted.
//
// Limits.Bytes and Limits.Samples bound the whole stream, so raise them to suit. A
// SAC file of version 7, or a JSON trace whose samples precede its other fields, has
// to be held whole, and may have 20 million samples.
func StreamWaveform(body io.Reader, options WaveformOptions, emit func(wave.Trace) error) (Waveform, error) {
	options.Limits = options.Limits.withDefaults()
	r := newWaveformReader(options)
	s := &streamer{reader: r, emit: emit}
	r.sink, r.maxHeld = s, min(options.Limits.Samples, maxStreamHeld)
	err := r.read(input.From(meter{r: body, used: new(int64), limit: options.Limits.Bytes, what: "the input has"}))
	if err == nil {
		err = s.flush()
	}
	if err != nil {
		return Waveform{}, err
	}
	return r.result(nil), nil
}

func (r *waveformReader) read(in *input.Cursor) error {
	u := unwrapper{limits: r.Limits, visit: r.readFile}
	if err := u.open(in, "", r.ContentType, 0); err != nil {
		return err
	}
	if !r.recognised {
		return errors.New("the waveform is empty; send miniSEED, SAC or JSON, as with curl --data-binary @FILE")
	}
	return nil
}

func (r *waveformReader) result(traces []wave.Trace) Waveform {
	ids := make([]string, 0, len(r.wanted))
	for id := range r.wanted {
		ids = append(ids, id)
	}
	slices.Sort(ids)
	if len(ids) == 0 {
		r.warnings.add("", "the waveform holds no samples")
	}
	return Waveform{Traces: traces, IDs: ids, Span: r.extent, Warnings: r.warnings.list()}
}
