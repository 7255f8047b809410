package scan

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/matchfield/matchfield/compute/detect"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/simulate/sequence"
)

// Real noise is coherent and full of small events, which simulated defects alone would not show.
func TestDamageToRutfordChangesLittle(t *testing.T) {
	plan, record, err := readRutford(data(t, "rutford"))
	if err != nil {
		t.Fatal(err)
	}
	span := wave.Span{From: rutfordTime(10, 0), To: rutfordTime(15, 0)}
	earlier, later := partition(record.Arrivals, func(a sequence.Arrival) bool { return a.Onset.Before(span.From) })
	reg, err := learn(t.Context(), plan, earlier, func(int) []wave.Trace { return record.Traces })
	if err != nil {
		t.Fatal(err)
	}
	traces := wave.Cut(record.Traces, span)
	clean, err := reg.scan(t.Context(), traces, detect.Options{})
	if err != nil {
		t.Fatal(err)
	}

	random := rand.New(rand.NewPCG(1, 2))
	for range 1000 { // gaps, fills and spikes, which take out a sensor or two most of the time
		samples := traces[random.IntN(len(traces))].Samples
		damage := [][]float64{slices.Repeat([]float64{math.NaN()}, 800), make([]float64, 300), {1e7}}[random.IntN(3)]
		copy(samples[random.IntN(len(samples)):], damage)
	}
	damaged, err := reg.scan(t.Context(), traces, detect.Options{})
	if err != nil {
		t.Fatal(err)
	}

	var before, after tally
	before.add(later, clean, rutfordToleranceS)
	after.add(later, damaged, rutfordToleranceS)
	var fresh census
	fresh.add(slices.DeleteFunc(damaged, func(d detect.Trigger) bool {
		return nearest(len(clean), func(i int) time.Time { return clean[i].Onset }, d.Onset, rutfordToleranceS) >= 0
	}))
	t.Logf("listed events detected: %d before and %d after; %d triggers before; new: %v", before.detected, after.detected, len(clean), fresh)
	if before.detected < 40 || 10*after.detected < 9*before.detected || fresh.attributed > 0 || 20*fresh.triggers > len(clean) {
		t.Error("want 90% of the detections kept, no new attribution, and under 5% new triggers")
	}
}
