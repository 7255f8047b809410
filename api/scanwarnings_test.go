package api_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/apitest"
)

func TestScanNamesFaultySensors(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	_, record := loadMines(s.Client, 6)
	amplify := func(gain float64) func(*wave.Trace) {
		return func(trace *wave.Trace) {
			for i := range trace.Samples {
				trace.Samples[i] *= gain
			}
		}
	}
	for _, fault := range []struct {
		code, words string
		spoil       func(*wave.Trace)
	}{
		{"reversed", "polarity", amplify(-1)},
		{"wrong_gain", "amplitude", amplify(30)},
		{"wrong_clock", "late", func(trace *wave.Trace) { trace.Start = trace.Start.Add(100 * time.Millisecond) }},
		{"never_live", "Nyquist frequency of 10 Hz", func(trace *wave.Trace) { trace.SampleRateHz = 20 }},
	} {
		traces := slices.Clone(record.Traces)
		traces[4].Samples = slices.Clone(traces[4].Samples)
		fault.spoil(&traces[4])
		got := runScan(s.Client, "kola", "", traces).Warnings
		if len(got) != 1 || !hasWarning(got, fault.code, traces[4].ID) || !strings.Contains(got[0].Detail, fault.words) {
			t.Errorf("%s: got the warnings %+v", fault.code, got)
		}
	}
}

// On this array, scattering makes a sound sensor look faulty in about a quarter of the events.
func TestScanBlamesNoSensorByChance(t *testing.T) {
	t.Parallel()
	r := newRing(apitest.New(t).Client)
	r.learn("east", 110, 9)
	r.learn("south", 200, 9)
	for whose, backazimuthDeg := range map[string]float64{"a source's": 200, "a stranger's": 115} {
		if got := runScan(r.Client, "ring", "", r.record(backazimuthDeg, 0, 30)).Warnings; len(got) > 0 {
			t.Errorf("%s events gave the warnings %+v", whose, got)
		}
	}
}
