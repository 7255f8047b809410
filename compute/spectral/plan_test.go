package spectral_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/compute/wave"
)

func TestScoresIgnoreGainOrderAndTimeOrigin(t *testing.T) {
	for seed := range uint64(12) {
		rng, r, sensors := rand.New(rand.NewPCG(seed, 2)), withEstimator(estimators[seed%2]), spiral(5)
		plan, traces := newPlan(t, r, sensors), record(sensors, hum(seed, 2, 8))
		template := learn(t, 1, observe(t, plan, traces, onset.Add(-time.Second)))
		want := template.Score(observe(t, plan, traces, onset), r).Total

		shift, scale := time.Duration(rng.Int64N(int64(1e6*time.Hour))), math.Pow(10, -12*rng.Float64())
		for i := range traces {
			sensors[i].Gain = 1e3 * rng.NormFloat64()
			traces[i].Start = traces[i].Start.Add(-shift)
			floats.Scale(scale*sensors[i].Gain, traces[i].Samples)
		}
		rng.Shuffle(len(traces), func(i, j int) { traces[i], traces[j] = traces[j], traces[i] })
		rng.Shuffle(len(sensors), func(i, j int) { sensors[i], sensors[j] = sensors[j], sensors[i] })
		near(t, string(r.Estimator), template.Score(observe(t, newPlan(t, r, sensors), traces, onset.Add(-shift)), r).Total, want, 1e-10)
	}
}

func TestUnevenDataScoreAsCleanData(t *testing.T) {
	sensors, s := spiral(6), hum(1, 2, 8)
	for _, estimator := range estimators {
		r := withEstimator(estimator)
		plan := newPlan(t, r, sensors)
		span := plan.Span(onset)
		template := learn(t, 1, observe(t, plan, record(sensors, hum(2, 2, 8)), onset))
		want := template.Score(observe(t, plan, record(sensors, s), onset), r).Total

		for name, remake := range map[string]func(i int, clean wave.Trace) []wave.Trace{
			"off the grid": func(i int, _ wave.Trace) []wave.Trace {
				return []wave.Trace{sample(sensors[i], s, 40, -8+0.0043*float64(i), 20)}
			},
			"mixed rates": func(i int, _ wave.Trace) []wave.Trace {
				return []wave.Trace{sample(sensors[i], s, []float64{40, 80, 100, 39.99998}[i%4], -8, 20)}
			},
			"cut to the window, give or take a sample": func(i int, clean wave.Trace) []wave.Trace {
				from, to := clean.Index(span.From)+i%2, clean.Index(span.To)+i%3-1
				if estimator == recipe.Filterbank {
					to++ // its span is closed
				}
				clean.Start, clean.Samples = clean.TimeAt(from), clean.Samples[from:to]
				return []wave.Trace{clean}
			},
			"a large offset": func(_ int, clean wave.Trace) []wave.Trace {
				apply(clean.Samples, func(v float64) float64 { return 1<<30 + v })
				return []wave.Trace{clean}
			},
			"other stretches and channels": func(i int, clean wave.Trace) []wave.Trace {
				return []wave.Trace{sample(sensors[i], s, 40, -90, 5), clean, sample(sensors[i], s, 40, 90, 5), sample(geo.Sensor{ID: "X"}, s, 1, 0, 5)}
			},
		} {
			var traces []wave.Trace
			for i, clean := range record(sensors, s) {
				traces = append(traces, remake(i, clean)...)
			}
			near(t, string(estimator)+", "+name, template.Score(observe(t, plan, traces, onset), r).Total, want, 0.01)
		}
	}
}

func TestDelaysJoinDistantArrays(t *testing.T) {
	sensors := spiral(4)
	for _, estimator := range estimators {
		r, traces := withEstimator(estimator), record(sensors, hum(1, 2, 8))
		plan := newPlan(t, r, sensors)
		clean := observe(t, plan, traces, onset)
		template := learn(t, 1, clean)

		r.DelaysS = map[string]float64{"XX.S3*": 20.013}
		traces[3].Start = traces[3].Start.Add(wave.Seconds(20.013))
		delayed := newPlan(t, r, sensors)
		near(t, "score", template.Score(observe(t, delayed, traces, onset), r).Total, template.Score(clean, r).Total, 1e-9)
		near(t, "growth of the span", delayed.Span(onset).To.Sub(plan.Span(onset).To).Seconds(), 20.013, 1e-9)
	}
}

func TestSNR(t *testing.T) {
	sensors, noise, arrival := spiral(4), hum(1, 1, 9), hum(2, 2, 3)
	traces := record(sensors, func(t float64) float64 { return noise(t) + 10*arrival(t)*min(max(t-0.3, 0), 1) })
	for _, estimator := range estimators {
		r := withEstimator(estimator)
		r.MinSNR = 2
		plan := newPlan(t, r, sensors)
		snr := observe(t, plan, wave.Cut(traces, plan.SpanWithNoise(onset)), onset).SNR
		if snr[1] < 10 || snr[18] > 2 || snr[18] < 0.5 {
			t.Errorf("%s: SNR is %.1f in the arrival's band and %.1f outside it", estimator, snr[1], snr[18])
		}
	}
	r := recipe.Default()
	r.MinSNR = 2
	plan := newPlan(t, r, sensors)
	o, warnings, err := plan.Observe(wave.Cut(traces, plan.Span(onset)), onset)
	if err != nil || o.SNR != nil || len(warnings) != 1 || warnings[0].Code != spectral.NoNoise {
		t.Errorf("with no noise before the window: %v, %v", warnings, err)
	}
}

func TestRefusalsShowWhatWasSentAndNeeded(t *testing.T) {
	sensors := spiral(5)
	plan, traces := newPlan(t, recipe.Default(), sensors), record(sensors, hum(1, 2, 8))
	for name, c := range map[string]struct {
		traces []wave.Trace
		onset  time.Time
		target any
		shows  []string
	}{
		"no traces":    {nil, onset, new(*spectral.NoMatchError), []string{"none", "XX.S0..SHZ"}},
		"other ids":    {record([]geo.Sensor{{ID: "YY.A..BHZ"}}, math.Sin), onset, new(*spectral.NoMatchError), []string{"YY.A..BHZ", "XX.S4..SHZ"}},
		"an hour late": {traces, onset.Add(time.Hour), new(*spectral.SpanError), []string{"11:59:52Z", "12:00:12Z", "13:00:00Z", "13:00:03Z"}},
		"over the end": {traces, onset.Add(10 * time.Second), new(*spectral.SpanError), []string{"12:00:13Z"}},
		"the year one": {traces, time.Time{}, new(*spectral.SpanError), []string{"0001-01-01"}},
		"two sensors":  {traces[:2], onset, new(*spectral.TooFewError), []string{"need 3", "XX.S2..SHZ (missing)"}},
	} {
		_, err := plan.Cut(c.traces, c.onset)
		if !errors.As(err, c.target) || slices.ContainsFunc(c.shows, func(s string) bool { return !strings.Contains(err.Error(), s) }) {
			t.Errorf("%s: got %T %[2]v, want it to show %q", name, err, c.shows)
		}
	}
}

func TestNewPlanRefusesSelectionsThatMiss(t *testing.T) {
	one, misspelt := recipe.Default(), recipe.Default()
	one.Sensors, misspelt.DelaysS = []string{"XX.S1*"}, map[string]float64{"XY.*": 1}
	for want, r := range map[string]recipe.Recipe{"sensors": one, "delays_s": misspelt, "window_s": {}} {
		_, err := spectral.NewPlan(r, spiral(4))
		if e, ok := errors.AsType[*recipe.FieldError](err); !ok || e.Field != want {
			t.Errorf("got %v, want an error in %s", err, want)
		}
	}
}

func TestTapersAreSharedAndBounded(t *testing.T) {
	plan := newPlan(t, recipe.Default(), spiral(2))
	bases := make([]*float64, 4)
	var group sync.WaitGroup
	for i := range bases {
		group.Go(func() { bases[i] = &plan.Tapers(120)[0][0] })
	}
	group.Wait()
	if len(slices.Compact(bases)) != 1 {
		t.Error("one window length has several sets of tapers")
	}
	if testing.Short() {
		return
	}
	for _, length := range []int{120_000, 120_001, 120_002} {
		plan.Tapers(length)
	}
	if &plan.Tapers(120)[0][0] == bases[0] {
		t.Error("the cache kept everything")
	}
}

func BenchmarkWindow(b *testing.B) {
	sensors := spiral(17)
	traces := record(sensors, hum(1, 2, 12))
	r := recipe.Default()
	r.WindowS, r.MinHz, r.MaxHz, r.StepHz = 4, 2.5, 12.5, 0.3125
	plan := newPlan(b, r, sensors)
	b.Run("cut", func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			if _, err := plan.Cut(traces, onset); err != nil {
				b.Fatal(err)
			}
		}
	})
	o := observe(b, plan, traces, onset)
	template := learn(b, 1, o)
	b.Run("check", func(b *testing.B) {
		for b.Loop() {
			template.CheckSensors(o, plan.Frequencies())
		}
	})
	for _, r.Estimator = range estimators {
		plan := newPlan(b, r, sensors)
		b.Run(string(r.Estimator), func(b *testing.B) {
			for b.Loop() {
				observe(b, plan, traces, onset)
			}
		})
	}
}
