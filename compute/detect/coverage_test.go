package detect_test

import (
	"math"
	"slices"
	"testing"

	"github.com/matchfield/matchfield/compute/detect"
	"github.com/matchfield/matchfield/compute/wave"
)

// overwrite sets the samples from fromS up to toS to v.
func overwrite(traces []wave.Trace, fromS, toS, v float64) {
	for _, t := range wave.Cut(traces, between(fromS, toS)) {
		copy(t.Samples, slices.Repeat([]float64{v}, len(t.Samples)))
	}
}

func shift(traces []wave.Trace, fromS, toS, by float64) {
	for _, t := range wave.Cut(traces, between(fromS, toS)) {
		for i := range t.Samples {
			t.Samples[i] += by
		}
	}
}

func TestDefectsNeitherTriggerNorBlind(t *testing.T) {
	type traces = []wave.Trace
	cases := []struct {
		name   string
		damage func(traces) traces
		live   int // at the second blast
	}{
		{"a gap on all sensors", func(x traces) traces {
			return append(wave.Cut(x, between(0, 150)), wave.Cut(x, between(243, 500))...)
		}, 9},
		{"NaN on all", func(x traces) traces { overwrite(x, 150, 243, math.NaN()); return x }, 9},
		{"zeros in a large offset", func(x traces) traces {
			shift(x, 0, 500, 1<<30)
			overwrite(x, 150, 200, 0)
			overwrite(x, 300, 300.1, 0)
			return x
		}, 9},
		{"a spike on all", func(x traces) traces { overwrite(x, 200, 200.02, 1e5); return x }, 9},
		{"a step on all", func(x traces) traces { shift(x, 200, 500, 1e4); return x }, 9},
		{"a huge spike on one, during an arrival", func(x traces) traces { overwrite(x[:1], 251, 251.02, 1e12); return x }, 8},
		{"a dead channel", func(x traces) traces { overwrite(x[4:5], 0, 500, 3); return x }, 8},
		{"a sensor too slow for the band", func(x traces) traces { x[2].SampleRateHz = 16; return x }, 8},
		{"sensors that come and go", func(x traces) traces {
			for i := range 6 {
				overwrite(x[i:i+1], 120+10*float64(i), 200+17*float64(i), math.NaN())
			}
			return x
		}, 6},
		{"all but three leave for a while", func(x traces) traces { overwrite(x[3:], 300, 340, math.NaN()); return x }, 9},
		{"pieces in any order, twice", func(x traces) traces {
			return slices.Concat(wave.Cut(x, between(250, 500)), wave.Cut(x, between(0, 251)), wave.Cut(x, between(90, 110)))
		}, 9},
	}
	s := newScene()
	d := s.detector(detect.Options{})
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			triggers := scan(d, c.damage(s.record(between(0, 500), threeBlasts...)))
			wantOnly(t, triggers, threeBlasts)
			if got := triggers[1].Sensors; len(got) != c.live {
				t.Errorf("live sensors %v, want %d", got, c.live)
			}
		})
	}
}

func TestClippedArrivalIsReported(t *testing.T) {
	s := newScene()
	traces := s.record(between(0, 200), threeBlasts[0])
	for _, trace := range traces {
		for i, v := range trace.Samples {
			trace.Samples[i] = min(max(v, -60), 60)
		}
	}
	if got := scan(s.detector(detect.Options{}), traces); len(got) != 1 || got[0].Screened != detect.Defective {
		t.Errorf("got %+v, want one trigger screened as defective", got)
	}
}

func TestResultTellsWhatWasScanned(t *testing.T) {
	s := newScene()
	d, traces := s.detector(detect.Options{}), s.record(between(0, 500))
	overwrite(traces[:1], 100, 200, math.NaN())
	overwrite(traces[2:], 300, 350, math.NaN())
	// Every edge costs a window of 3 s.
	r := must(d.Scan(t.Context(), between(-50, 600), traces))
	if math.Abs(r.ScannedS-438) > 1 || math.Abs(r.LiveS[0]-332) > 2 || r.LiveS[1] != r.ScannedS {
		t.Errorf("scanned %g s with sensors live for %v s; want 438 s, and 332 s for the first", r.ScannedS, r.LiveS)
	}
	if r := must(d.Scan(t.Context(), between(1000, 2000), traces)); r.ScannedS != 0 || len(r.Triggers) != 0 {
		t.Errorf("a chunk without data gave %+v", r)
	}
}

func TestQuietCountsAreScanned(t *testing.T) {
	s := newScene()
	traces := s.record(between(0, 500), threeBlasts...)
	for _, trace := range traces {
		for i, v := range trace.Samples {
			trace.Samples[i] = math.Round(0.03 * v) // noise of 0.3 counts
		}
	}
	wantOnly(t, scan(s.detector(detect.Options{}), traces), threeBlasts)
}
