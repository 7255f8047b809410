package detect_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/matchfield/matchfield/compute/detect"
	"github.com/matchfield/matchfield/compute/wave"
)

// inRecords cuts traces into records of so many samples, each stamped with its true time and the nominal 40 Hz.
func inRecords(traces []wave.Trace, samples int) (records []wave.Trace) {
	for _, t := range traces {
		for from := 0; from < len(t.Samples); from += samples {
			records = append(records, wave.Trace{ID: t.ID, Start: t.TimeAt(from), SampleRateHz: 40, Samples: t.Samples[from:min(from+samples, len(t.Samples))]})
		}
	}
	return records
}

func TestSeamsNeitherTriggerNorBlind(t *testing.T) {
	s := newScene()
	d := s.detector(detect.Options{})
	s.ratesHz = []float64{40.004, 39.996, 40.002, 39.998, 40.001}
	truth := s.record(between(0, 500), threeBlasts...)
	want := must(d.Scan(t.Context(), between(0, 500), truth))

	jittered, random := inRecords(truth, 7), rand.New(rand.NewPCG(1, 2))
	for i := range jittered {
		jittered[i].Start = jittered[i].Start.Add(wave.Seconds(0.001 * random.Float64()))
	}
	for name, records := range map[string][]wave.Trace{"drift": inRecords(truth, 200), "drift and jitter": jittered} {
		t.Run(name, func(t *testing.T) {
			traces := wave.Join(records)
			got := must(d.Scan(t.Context(), between(0, 500), traces))
			wantOnly(t, got.Triggers, threeBlasts)
			for i, trigger := range got.Triggers {
				if math.Abs(trigger.Score-want.Triggers[i].Score) > 0.01 {
					t.Errorf("blast %d scores %.3f, want %.3f", i, trigger.Score, want.Triggers[i].Score)
				}
			}
			if !reflect.DeepEqual(got.LiveS, want.LiveS) {
				t.Errorf("sensors are live for %v s, want %v", got.LiveS, want.LiveS)
			}
			if !reflect.DeepEqual(got.Triggers, scan(d, traces, between(0, 99.9), between(99.9, 384), between(384, 500))) {
				t.Error("the triggers depend on the chunks")
			}
		})
	}
}
