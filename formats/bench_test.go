package formats_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"testing"

	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats"
	"github.com/matchfield/matchfield/formats/internal/fixture"
	"github.com/matchfield/matchfield/formats/wavejson"
)

// array returns simulated noise on 17 sensors at 40 Hz: counts, times scale.
func array(seconds int, scale float64) (traces []wave.Trace) {
	for i := range 17 {
		trace := fixture.Noise(fmt.Sprintf("NO.AR%02d..SHZ", i), 40*seconds, 300)
		for n := range trace.Samples {
			trace.Samples[n] *= scale
		}
		traces = append(traces, trace)
	}
	return traces
}

func BenchmarkReadWaveform(b *testing.B) {
	fractions := wavejson.Append(nil, array(10, math.Pi/1000)...)
	for _, c := range []struct {
		name string
		body []byte
		span wave.Span
	}{
		{name: "steim2/10s", body: miniSEED(array(10, 1)...)},
		{name: "steim2/100s", body: miniSEED(array(100, 1)...)},
		{name: "steim2/1h", body: miniSEED(array(3600, 1)...)},
		{name: "steim2/4s-of-1h", body: miniSEED(array(3600, 1)...), span: part(ara0, 400, 560).Span()},
		{name: "json-counts/10s", body: wavejson.Append(nil, array(10, 1)...)},
		{name: "json-fractions/10s", body: fractions},
		{name: "json-fractions/100s", body: wavejson.Append(nil, array(100, math.Pi/1000)...)},
	} {
		b.Run(c.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				fixture.Must(formats.ReadWaveform(c.body, formats.WaveformOptions{Span: c.span}))
			}
		})
	}
	b.Run("json-fractions/10s-by-encoding-json", func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			var body struct{ Traces []struct{ Samples []float64 } }
			fixture.Must(0, json.Unmarshal(fractions, &body))
		}
	})
}

func BenchmarkStreamWaveform(b *testing.B) {
	body := miniSEED(array(3600, 1)...)
	b.SetBytes(int64(len(body)))
	for b.Loop() {
		fixture.Must(formats.StreamWaveform(bytes.NewReader(body), formats.WaveformOptions{}, func(wave.Trace) error { return nil }))
	}
}
