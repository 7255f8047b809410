package formats_test

import (
	"bytes"
	"compress/gzip"
	"math"
	"mime/multipart"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/unicode"

	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats"
	"github.com/matchfield/matchfield/formats/internal/fixture"
	"github.com/matchfield/matchfield/formats/mseed"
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

func gzipped(data []byte) []byte {
	var b bytes.Buffer
	z := gzip.NewWriter(&b)
	fixture.Must(z.Write(data))
	fixture.Must(0, z.Close())
	return b.Bytes()
}

const formType = "multipart/form-data; boundary=cut-here"

// form returns a multipart body whose files are named 1, 2 and so on.
func form(files ...[]byte) []byte {
	var b bytes.Buffer
	w := multipart.NewWriter(&b)
	fixture.Must(0, w.SetBoundary("cut-here"))
	for i, file := range files {
		fixture.Must(fixture.Must(w.CreateFormFile("file", strconv.Itoa(i+1))).Write(file))
	}
	fixture.Must(0, w.Close())
	return b.Bytes()
}

func utf16(text []byte) []byte {
	return fixture.Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(text))
}

func miniSEED(traces ...wave.Trace) []byte {
	return fixture.Must(mseed.Append(nil, traces...))
}

func assertError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want %q", err, want)
	}
}
