package formats_test

import (
	"bytes"
	"math"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats"
)

// stream reads body by StreamWaveform, in short reads, and joins the pieces.
func stream(body []byte, options formats.WaveformOptions) (formats.Waveform, error) {
	var pieces []wave.Trace
	w, err := formats.StreamWaveform(iotest.HalfReader(bytes.NewReader(body)), options, func(piece wave.Trace) error {
		pieces = append(pieces, piece)
		return nil
	})
	w.Traces = wave.Join(pieces)
	return w, err
}

// readBothWays reads body whole and as a stream, and checks that the two agree.
func readBothWays(t *testing.T, body []byte, options formats.WaveformOptions) formats.Waveform {
	t.Helper()
	whole, err := formats.ReadWaveform(body, options)
	if err != nil {
		t.Fatalf("ReadWaveform: %v", err)
	}
	streamed, err := stream(body, options)
	if err != nil {
		t.Fatalf("StreamWaveform: %v", err)
	}
	assertTraces(t, streamed.Traces, whole.Traces)
	if !slices.Equal(streamed.IDs, whole.IDs) || streamed.Span != whole.Span {
		t.Errorf("the stream held %v in %v, the whole %v in %v", streamed.IDs, streamed.Span, whole.IDs, whole.Span)
	}
	return whole
}

func assertTraces(t *testing.T, got, want []wave.Trace) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%d traces, want %d", len(got), len(want))
	}
	same := func(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }
	for i, w := range want {
		g := got[i]
		if g.ID != w.ID || !g.Start.Equal(w.Start) || g.SampleRateHz != w.SampleRateHz || !slices.EqualFunc(g.Samples, w.Samples, same) {
			t.Fatalf("got %s from %v, %d samples at %v Hz; want %s from %v, %d at %v, and the same values",
				g.ID, g.Start, len(g.Samples), g.SampleRateHz, w.ID, w.Start, len(w.Samples), w.SampleRateHz)
		}
	}
}
