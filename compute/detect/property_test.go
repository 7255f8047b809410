package detect_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/matchfield/matchfield/compute/bank"
	"github.com/matchfield/matchfield/compute/detect"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/compute/wave"
)

func oneOf[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// oddScene has as few as two sensors, one band, and three samples in a window.
func oddScene(random *rand.Rand) scene {
	s := newScene()
	s.sensors = s.sensors[:oneOf(random, 2, 3, 9)]
	s.ratesHz = []float64{oneOf(random, 20.0, 40), oneOf(random, 10.0, 20, 50)}
	r := &s.recipe
	r.Estimator, r.WindowS = oneOf(random, recipe.Multitaper, recipe.Filterbank), oneOf(random, 0.15, 0.3, 1)
	r.LeadS, r.MinHz, r.StepHz = oneOf(random, -1.0, 0, 1)*r.WindowS, oneOf(random, 0.5, 8), oneOf(random, 1.0, 4)
	r.Tapers, r.TimeBandwidth = 1, 1
	return s
}

func TestAnyRecipeOnAnyDataGivesSoundTriggers(t *testing.T) {
	if testing.Short() {
		t.Skip("slow under the race detector, and no more concurrent than the other tests")
	}
	total := 0
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 0))
		s := oddScene(random)
		plan := must(spectral.NewPlan(s.recipe, s.sensors))
		b := must(bank.New(plan).With(detect.PlaneWave(plan, "east", geo.NewSlowness(90, 7))))
		d := must(detect.New(b, detect.Limits{}, detect.Options{HopS: s.recipe.WindowS / oneOf(random, 1, 2.7), Threshold: oneOf(random, 0, 1e-3)}))
		traces := s.record(between(0, 40), blast{"east", 20})
		for range random.IntN(8) {
			fromS := 40 * random.Float64()
			overwrite(traces[random.IntN(len(traces)):], fromS, fromS+oneOf(random, 0.05, 2), oneOf(random, 0, 1e99, -1e300, math.NaN(), math.Inf(1)))
		}

		triggers := scan(d, traces, between(0, 40))
		total += len(triggers)
		for i, got := range triggers {
			numbers := []float64{got.Statistic, got.Threshold, got.Score, got.SNR}
			if slices.ContainsFunc(numbers, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }) || i > 0 && got.Onset.Before(triggers[i-1].Onset) {
				t.Errorf("seed %d: trigger %d is %+v", seed, i, got)
			}
		}
		cut := at(40 * random.Float64())
		if !reflect.DeepEqual(triggers, scan(d, traces, wave.Span{From: at(0), To: cut}, wave.Span{From: cut, To: at(40)})) {
			t.Errorf("seed %d: the triggers depend on the chunks", seed)
		}
		if e := evidence(d, traces, between(0, 40), 7); slices.Contains(slices.Concat(e.BeamMax, e.Statistic), float32(math.Inf(1))) {
			t.Errorf("seed %d: the evidence is infinite", seed)
		}
	}
	if total < 100 {
		t.Errorf("only %d triggers were checked", total)
	}
}
