package formats_test

import (
	"bytes"
	"errors"
	"io"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats"
	"github.com/matchfield/matchfield/formats/internal/fixture"
	"github.com/matchfield/matchfield/formats/wavejson"
)

// allocated returns the bytes that f allocates, freed or not.
func allocated(f func()) int64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return int64(after.TotalAlloc - before.TotalAlloc)
}

// million takes 8 MB once decoded.
var million = wave.Trace{ID: ara0.ID, Start: fixture.Start, SampleRateHz: 40, Samples: make([]float64, 1_000_000)}

func samplesFirst(count int) []byte {
	return []byte(`{"traces":[{"samples":[` + strings.Repeat("0,", count-1) + `0],"id":"S1","start":0,"sample_rate_hz":40}]}`)
}

func TestLimitsRefuseBeforeMemoryIsSpent(t *testing.T) {
	steim := miniSEED(million)
	for _, c := range []struct {
		want   string
		body   []byte
		limits formats.Limits
	}{
		{"bytes, over the limit of 1000", steim, formats.Limits{Bytes: 1000}},
		{"gzip data expand to more than the limit of 8000000", gzipped(make([]byte, 9e6)), formats.Limits{Bytes: 8e6}},
		{"reaches 1000000 samples, over the limit of 999999", steim, formats.Limits{Samples: 999_999}},
		{"reaches 1000000 samples", sacFile(million), formats.Limits{Samples: 999_999}},
		{"room for 1000000 samples", samplesFirst(1e6), formats.Limits{Samples: 999_999}},
		{"more channels than the limit of 1", miniSEED(ara0, ara1), formats.Limits{Traces: 1}},
		{"into 2 traces", miniSEED(part(ara0, 0, 5), part(ara0, 9, 20)), formats.Limits{Traces: 1}},
		{"more records and traces", bytes.Repeat(miniSEED(part(ara0, 0, 1)), 20), formats.Limits{Traces: 1, Samples: 640}},
		{"more files than the limit of 2", form(nil, nil, nil), formats.Limits{Traces: 2}},
		{"nested deeper than the limit of 32", []byte(`{"a":` + strings.Repeat("[", 1e6)), formats.Limits{}},
		{"nested deeper than the limit of 4", gzipped(gzipped(gzipped(gzipped(gzipped(nil))))), formats.Limits{}},
	} {
		var err error
		spent := allocated(func() { _, err = formats.ReadWaveform(c.body, formats.WaveformOptions{Limits: c.limits}) })
		assertError(t, err, c.want)
		if !errors.Is(err, formats.ErrTooLarge) || spent > 2<<20 {
			t.Errorf("%v: spent %d bytes; matches ErrTooLarge: %t", err, spent, errors.Is(err, formats.ErrTooLarge))
		}
	}
}

func TestReserveHearsOfTheMemory(t *testing.T) {
	steim, busy := miniSEED(million), errors.New("busy")
	for name, body := range map[string][]byte{
		"miniSEED": steim, "gzip": gzipped(steim), "twice": slices.Concat(steim, steim),
		"SAC": sacFile(million), "JSON": wavejson.Append(nil, million), "JSON, samples first": samplesFirst(1e6),
	} {
		var reserved int64
		options := formats.WaveformOptions{Limits: formats.Limits{Reserve: func(bytes int64) error { reserved += bytes; return nil }}}
		spent := allocated(func() { fixture.Must(formats.ReadWaveform(body, options)) })
		if ratio := float64(reserved) / float64(spent); ratio < 0.8 || ratio > 1.5 {
			t.Errorf("%s: reserved %d bytes and spent %d", name, reserved, spent)
		}
		options.Limits.Reserve = func(int64) error { return busy }
		var err error
		if spent := allocated(func() { _, err = formats.ReadWaveform(body, options) }); !errors.Is(err, busy) || spent > 2<<20 {
			t.Errorf("%s: refused memory, it spent %d bytes and gave %v", name, spent, err)
		}
	}
}

func TestStreamingHoldsLittle(t *testing.T) {
	for name, file := range map[string][]byte{"miniSEED": miniSEED(million), "SAC": sacFile(million), "JSON": wavejson.Append(nil, million)} {
		live := func() int64 {
			var stats runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&stats)
			return int64(stats.HeapAlloc)
		}
		before, samples := live(), 0
		body := io.MultiReader(bytes.NewReader(file), bytes.NewReader(file), bytes.NewReader(file))
		fixture.Must(formats.StreamWaveform(body, formats.WaveformOptions{}, func(piece wave.Trace) error {
			if samples += len(piece.Samples); samples > 2.8e6 && live()-before > 3<<20 {
				t.Errorf("%s: after %d samples, %d bytes are held", name, samples, live()-before)
			}
			return nil
		}))
		if samples != 3e6 {
			t.Errorf("%s: %d samples", name, samples)
		}
	}
}

func TestGunzip(t *testing.T) {
	for _, body := range [][]byte{[]byte("text"), gzipped([]byte("text"))} {
		if got, err := formats.Gunzip(body, formats.Limits{Bytes: 4}); err != nil || string(got) != "text" {
			t.Errorf("got %q, %v", got, err)
		}
	}
	if _, err := formats.Gunzip(gzipped([]byte("text")), formats.Limits{Bytes: 3}); !errors.Is(err, formats.ErrTooLarge) {
		t.Errorf("got %v", err)
	}
}
