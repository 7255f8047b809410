package formats_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"log"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats"
	"github.com/matchfield/matchfield/formats/internal/fixture"
	"github.com/matchfield/matchfield/formats/wavejson"
)

var (
	ara0 = fixture.Noise("NO.ARA0..SHZ", 900, 300)
	ara1 = fixture.Noise("NO.ARA1..SHZ", 900, 300)
)

func sacFile(t wave.Trace) []byte { return fixture.SAC{Trace: t}.Bytes() }

func part(t wave.Trace, from, to int) wave.Trace {
	t.Start, t.Samples = t.TimeAt(from), t.Samples[from:to]
	return t
}

func TestEveryFormGivesTheSameTraces(t *testing.T) {
	both, text := miniSEED(ara1, ara0), wavejson.Append(nil, ara0, ara1)
	version7 := fixture.SAC{Trace: ara0, BigEndian: true, Footer: &[22]float64{0.025}}.Bytes()
	for name, body := range map[string][]byte{
		"miniSEED":           both,
		"padded miniSEED":    slices.Concat(miniSEED(ara0), make([]byte, 70_000), miniSEED(ara1), []byte("\r\n")),
		"shuffled, repeated": miniSEED(part(ara0, 400, 900), ara1, part(ara0, 0, 450), ara1),
		"JSON":               slices.Concat([]byte("\n "), text, []byte("\n")),
		"UTF-16 JSON":        utf16(text),
		"SAC":                slices.Concat(version7, sacFile(ara1)),
		"three formats":      slices.Concat(miniSEED(part(ara0, 0, 400)), sacFile(ara1), wavejson.Append(nil, part(ara0, 400, 900))),
		"gzip":               gzipped(both),
		"two gzip members":   slices.Concat(gzipped(both[:700]), gzipped(both[700:])),
		"multipart":          form(gzipped(version7), nil, miniSEED(ara1)),
		"no last newline":    bytes.TrimSpace(form(both)),
		"bare line feeds":    bytes.TrimSpace(bytes.ReplaceAll(form(text), []byte("\r"), nil)),
		"gzipped multipart":  gzipped(form(text)),
	} {
		t.Run(name, func(t *testing.T) {
			w := readBothWays(t, body, formats.WaveformOptions{})
			assertTraces(t, w.Traces, []wave.Trace{ara0, ara1})
			if w.Warnings != nil || w.Span != ara0.Span() {
				t.Errorf("span %v, warnings %q", w.Span, w.Warnings)
			}
		})
	}
	preamble := slices.Concat([]byte("This is MIME.\r\n"), form(both))
	assertTraces(t, readBothWays(t, preamble, formats.WaveformOptions{ContentType: formType}).Traces, []wave.Trace{ara0, ara1})
}

func TestOnlyWhatIsWantedIsDecoded(t *testing.T) {
	long := fixture.Noise(ara0.ID, 140_000, 300)
	window := part(long, 70_000, 70_160)
	options := formats.WaveformOptions{
		Span:   window.Span(),
		Want:   func(id string) bool { return id == long.ID },
		Limits: formats.Limits{Samples: 70_000},
	}
	other := ara1
	other.Start = window.Start
	for _, body := range [][]byte{miniSEED(long, other), slices.Concat(sacFile(other), sacFile(long)), wavejson.Append(nil, long, other)} {
		w := readBothWays(t, body, options)
		assertTraces(t, wave.Cut(w.Traces, window.Span()), []wave.Trace{window})
		if !slices.Equal(w.IDs, []string{ara0.ID, ara1.ID}) || w.Span != long.Span() {
			t.Errorf("the body is said to hold %v in %v", w.IDs, w.Span)
		}
	}
}

func TestWaveformErrorsNameTheCause(t *testing.T) {
	file := miniSEED(ara0)
	for want, body := range map[string][]byte{
		"the waveform is empty":                   nil,
		"use --data-binary @FILE":                 []byte("@event.mseed"),
		"XML or HTML":                             []byte("<html>404</html>"),
		"zip archive":                             []byte("PK\x03\x04"),
		"from byte 4232 on, not miniSEED":         append(sacFile(ara0), "more"...),
		"cut off after 88 of 512 bytes":           file[:600],
		"byte 512: a record is damaged or cut":    file[:515],
		"cut off after 899 of the 900 samples":    sacFile(ara0)[:4230],
		"gzip data are damaged or incomplete":     gzipped(file)[:900],
		`file "1": cut off`:                       form(file)[:900],
		"multipart body is cut off":               form(file)[:20],
		`file "2": miniSEED record at byte 512 (`: form(file, withFailedCheck(file)),
	} {
		_, err := formats.ReadWaveform(body, formats.WaveformOptions{})
		assertError(t, err, want)
		_, err = stream(body, formats.WaveformOptions{})
		assertError(t, err, want)
		if errors.Is(err, formats.ErrTooLarge) {
			t.Errorf("%v is taken for too large", err)
		}
	}
}

// withFailedCheck changes the last sample that the second record states.
func withFailedCheck(file []byte) []byte {
	file = bytes.Clone(file)
	file[512+64+11]++
	return file
}

func TestNoCutOfAWrapperPassesForWhole(t *testing.T) {
	short := part(ara0, 0, 10)
	for _, body := range [][]byte{gzipped(miniSEED(short)), form(miniSEED(short), wavejson.Append(nil, short))} {
		for n := range len(body) - len("\r\n") {
			if _, err := formats.ReadWaveform(body[:n], formats.WaveformOptions{}); err == nil {
				t.Errorf("%d of %d bytes were read without an error", n, len(body))
			}
		}
	}
}

func TestSkipDamagedLeavesGapsAndWarns(t *testing.T) {
	last := miniSEED(ara1)
	body := slices.Concat(withFailedCheck(miniSEED(ara0)), []byte("stray"), last, last[:100])
	w := readBothWays(t, body, formats.WaveformOptions{SkipDamaged: true})
	if len(w.Traces) != 3 || len(w.Warnings) != 3 {
		t.Fatalf("%d traces, with warnings %q", len(w.Traces), w.Warnings)
	}
	resumed := ara0.Index(w.Traces[1].Start)
	assertTraces(t, w.Traces, []wave.Trace{part(ara0, 0, len(w.Traces[0].Samples)), part(ara0, resumed, 900), ara1})
}

func TestOverlapsThatDisagreeAreWarnedOf(t *testing.T) {
	other := part(ara1, 400, 900)
	other.ID = ara0.ID
	w := fixture.Must(formats.ReadWaveform(wavejson.Append(nil, other, ara0), formats.WaveformOptions{}))
	assertTraces(t, w.Traces, []wave.Trace{ara0})
	if len(w.Warnings) != 1 || !strings.Contains(w.Warnings[0], "NO.ARA0..SHZ has overlapping data that disagree between 2007-06-30T06:30:41.425Z") {
		t.Errorf("warnings %q", w.Warnings)
	}
}

func TestCallersErrorsComeBack(t *testing.T) {
	broken := fmt.Errorf("connection lost: %w", io.EOF)
	options := formats.WaveformOptions{SkipDamaged: true}
	for _, body := range [][]byte{miniSEED(ara0), sacFile(ara0), wavejson.Append(nil, ara0), gzipped(miniSEED(ara0)), form(miniSEED(ara0))} {
		for _, n := range []int{0, 3, 512, 700, 1024} {
			r := io.MultiReader(bytes.NewReader(body[:n]), iotest.ErrReader(broken))
			if _, err := formats.StreamWaveform(r, options, func(wave.Trace) error { return nil }); !errors.Is(err, broken) {
				t.Errorf("a reader that fails at byte %d gave %v", n, err)
			}
		}
		if _, err := formats.StreamWaveform(bytes.NewReader(body), options, func(wave.Trace) error { return broken }); !errors.Is(err, broken) {
			t.Errorf("a failing callback gave %v", err)
		}
	}
}

func FuzzWaveform(f *testing.F) {
	short := part(ara0, 0, 8)
	text := wavejson.Append(nil, short, part(ara0, 4, 12))
	for _, seed := range [][]byte{miniSEED(short), sacFile(short), text, gzipped(text), form(text, miniSEED(short))} {
		f.Add(seed, false)
	}
	f.Fuzz(func(t *testing.T, body []byte, skipDamaged bool) {
		options := formats.WaveformOptions{SkipDamaged: skipDamaged, Limits: formats.Limits{Bytes: 1 << 20, Samples: 1 << 16}}
		whole, err := formats.ReadWaveform(body, options)
		streamed, streamErr := stream(body, options)
		if (err == nil) != (streamErr == nil) || !slices.Equal(whole.IDs, streamed.IDs) {
			t.Fatalf("whole: %v, %v; streamed: %v, %v", whole.IDs, err, streamed.IDs, streamErr)
		}
		for _, trace := range whole.Traces {
			if !slices.Contains(whole.IDs, trace.ID) || len(trace.Samples) == 0 {
				t.Fatalf("%q has %d samples; the ids are %q", trace.ID, len(trace.Samples), whole.IDs)
			}
		}
	})
}

func ExampleReadWaveform() {
	body := `{"traces": [
		{"id": "no.ara0.--.shz", "start": "2007-181:06.30.31.425", "sample_rate_hz": 40, "samples": [1, null]},
		{"id": "NO.ARA0..SHZ", "start": "2007-06-30T06:30:31.475Z", "sample_rate_hz": 40, "samples": [3]}]}`
	w, err := formats.ReadWaveform([]byte(body), formats.WaveformOptions{})
	if err != nil {
		log.Fatal(err)
	}
	for _, t := range w.Traces {
		fmt.Println(t.ID, t.Start.Format(time.RFC3339Nano), t.Samples)
	}
	// Output: NO.ARA0..SHZ 2007-06-30T06:30:31.425Z [1 NaN 3]
}

func TestJSONTraceWithoutARateIsLeftOut(t *testing.T) {
	const (
		log    = `{"id": "XX.A..LOG", "start": "2020-01-01", "sample_rate_hz": 0, "samples": [72, 105]}`
		signal = `{"id": "XX.A..SHZ", "start": "2020-01-01", "sample_rate_hz": 40, "samples": [1, 2]}`
	)
	w := readBothWays(t, []byte(`{"traces": [`+log+`,`+signal+`]}`), formats.WaveformOptions{})
	if len(w.Traces) != 1 || len(w.Warnings) != 1 || !strings.Contains(w.Warnings[0], "XX.A..LOG") {
		t.Errorf("got %+v", w)
	}
	if _, err := formats.ReadWaveform([]byte(`{"traces": [`+log+`]}`), formats.WaveformOptions{}); err == nil || !strings.Contains(err.Error(), "sample rate 0 Hz") {
		t.Errorf("a log alone gave %v", err)
	}
}
