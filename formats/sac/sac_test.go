package sac_test

import (
	"bytes"
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/formats/internal/fixture"
	"github.com/matchfield/matchfield/formats/sac"
)

type (
	floats = map[int]float32
	ints   = map[int]int32
)

var noise = fixture.Noise("no.ara0..shz", 5000, 100)

func read(file []byte) (h sac.Header, samples []float64, err error) {
	r, err := sac.NewReader(bytes.NewReader(file), nil)
	if err != nil {
		return h, nil, err
	}
	for block := make([]float64, 4500); ; {
		n, err := r.Read(block)
		if samples = append(samples, block[:n]...); errors.Is(err, io.EOF) {
			return r.Header, samples, nil
		} else if err != nil {
			return h, nil, err
		}
	}
}

func TestHeaders(t *testing.T) {
	const delta, b, latitude, longitude = 1 / 39.9999999, 86399.1234567, 69.534889123, 25.505806123
	exact := floats{0: delta, 5: b, 31: latitude, 32: longitude}
	footer := &[22]float64{0: delta, 1: b, 18: longitude, 19: latitude}
	for name, c := range map[string]struct {
		file fixture.SAC
		want func(*sac.Header)
	}{
		"little-endian":  {fixture.SAC{}, func(*sac.Header) {}},
		"big-endian":     {fixture.SAC{BigEndian: true}, func(*sac.Header) {}},
		"B":              {fixture.SAC{Floats: floats{5: -10.1}}, func(h *sac.Header) { h.Start = h.Start.Add(-10100 * time.Millisecond) }},
		"B undefined":    {fixture.SAC{Floats: floats{5: -12345}}, func(*sac.Header) {}},
		"delta off":      {fixture.SAC{Floats: floats{0: 0.040000003}}, func(h *sac.Header) { h.SampleRateHz = 25 }},
		"odd rate":       {fixture.SAC{Floats: floats{0: 1 / 39.99998}}, func(h *sac.Header) { h.SampleRateHz = 39.99998 }},
		"round period":   {fixture.SAC{Floats: floats{0: 3}}, func(h *sac.Header) { h.SampleRateHz = 1.0 / 3 }},
		"undated":        {fixture.SAC{Ints: ints{70: -12345}}, func(h *sac.Header) { h.Start, h.Undated = time.Unix(0, 0), true }},
		"half a place":   {fixture.SAC{Floats: floats{31: 69.5}}, func(*sac.Header) {}},
		"stale footer":   {fixture.SAC{Footer: &[22]float64{0: 0.01, 1: 500}}, func(*sac.Header) {}},
		"widened footer": {fixture.SAC{Footer: &[22]float64{0: float64(float32(0.025))}}, func(*sac.Header) {}},
		"place": {fixture.SAC{Floats: floats{31: 69.5349, 32: 25.5058, 33: 403, 58: 180}}, func(h *sac.Header) {
			h.Position, h.ElevationM, h.Reversed = &geo.Point{LatitudeDeg: 69.5349, LongitudeDeg: 25.5058}, 403, true
		}},
		"version 7": {fixture.SAC{BigEndian: true, Floats: exact, Footer: footer}, func(h *sac.Header) {
			h.SampleRateHz, h.Start = 39.9999999, h.Start.Add(86399123456700)
			h.Position = &geo.Point{LatitudeDeg: latitude, LongitudeDeg: longitude}
		}},
	} {
		want := sac.Header{ID: "NO.ARA0..SHZ", Start: fixture.Start, SampleRateHz: 40, Count: 5000}
		c.want(&want)
		c.file.Trace = noise
		got, samples, err := read(c.file.Bytes())
		if diff := cmp.Diff(want, got); err != nil || diff != "" || !slices.Equal(samples, noise.Samples) {
			t.Errorf("%s: %v\n%s", name, err, diff)
		}
	}
}

func TestErrors(t *testing.T) {
	with := func(f floats, i ints) []byte { return fixture.SAC{Trace: noise, Floats: f, Ints: i}.Bytes() }
	for want, file := range map[string][]byte{
		"not a binary SAC file":                         with(nil, ints{76: 5}),
		"header cut off after 400 of 632":               with(nil, nil)[:400],
		"NO.ARA0..SHZ: cut off after 4999 of the 5000":  with(nil, nil)[:632+4*5000-1],
		"cut off after 5000 of the 2000000000 samples":  with(nil, ints{79: 2e9}),
		"footer cut off after 0 of 176":                 with(nil, ints{76: 7}),
		"npts is -1":                                    with(nil, ints{79: -1}),
		"unevenly spaced":                               with(nil, ints{105: 0}),
		"no time series":                                with(nil, ints{85: 2}),
		"nzhour is 24":                                  with(nil, ints{72: 24}),
		"the start 0007-06-30T06:30:31Z is outside the": with(nil, ints{70: 7}),
		"delta is undefined":                            with(floats{0: -12345}, nil),
		"b is NaN":                                      with(floats{5: float32(math.NaN())}, nil),
	} {
		if _, _, err := read(file); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzReader(f *testing.F) {
	short := fixture.Noise("NO.ARA0..SHZ", 3, 100)
	f.Add(fixture.SAC{Trace: short}.Bytes())
	f.Add(fixture.SAC{Trace: short, BigEndian: true, Footer: &[22]float64{0.025}}.Bytes())
	f.Fuzz(func(t *testing.T, file []byte) {
		if h, samples, err := read(file); err == nil && (len(samples) != h.Count || !(h.SampleRateHz > 0)) {
			t.Fatalf("%d samples under %+v", len(samples), h)
		}
	})
}
