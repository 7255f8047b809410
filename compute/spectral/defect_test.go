package spectral_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/compute/wave"
)

// scalings are ways of recording a signal of rms one.
var scalings = map[string]func(float64) float64{
	"floats":                func(v float64) float64 { return v },
	"tiny":                  func(v float64) float64 { return 1e-12 * v },
	"float32":               func(v float64) float64 { return float64(float32(v)) },
	"counts":                func(v float64) float64 { return math.Round(1000 * v) },
	"few counts":            func(v float64) float64 { return math.Round(30 * v) },
	"scaled counts":         func(v float64) float64 { return 1.7e-9 * math.Round(1000*v) },
	"counts with an offset": func(v float64) float64 { return 1<<30 + math.Round(300*v) },
}

func set(samples []float64, value float64) { apply(samples, func(float64) float64 { return value }) }

// defects damage a trace whose window is samples 320 to 440; scale records a value as the trace does.
var defects = []struct {
	name   string
	code   field.Code
	damage func(x []float64, scale func(float64) float64)
}{
	{"NaN", spectral.NotFinite, func(x []float64, _ func(float64) float64) { x[400] = math.NaN() }},
	{"infinity", spectral.NotFinite, func(x []float64, _ func(float64) float64) { x[320] = math.Inf(-1) }},
	{"zeros", spectral.Dead, func(x []float64, _ func(float64) float64) { clear(x) }},
	{"constant", spectral.Dead, func(x []float64, scale func(float64) float64) { set(x, scale(3)) }},
	{"zero fill", spectral.Fill, func(x []float64, _ func(float64) float64) { clear(x[350:362]) }},
	{"zero fill at the start", spectral.Fill, func(x []float64, _ func(float64) float64) { clear(x[:330]) }},
	{"zero fill at the end", spectral.Fill, func(x []float64, _ func(float64) float64) { clear(x[430:]) }},
	{"constant fill", spectral.Fill, func(x []float64, scale func(float64) float64) { set(x[350:380], scale(0.4)) }},
	{"clipping", spectral.Clipped, func(x []float64, scale func(float64) float64) {
		apply(x, func(v float64) float64 { return min(max(v, scale(-1.1)), scale(1.1)) })
	}},
	{"hard clipping", spectral.Clipped, func(x []float64, scale func(float64) float64) {
		apply(x, func(v float64) float64 { return min(max(v, scale(-0.2)), scale(0.2)) })
	}},
	{"clipping on one side", spectral.Clipped, func(x []float64, scale func(float64) float64) {
		apply(x, func(v float64) float64 { return min(v, scale(0.8)) })
	}},
	{"spike", spectral.Spike, func(x []float64, scale func(float64) float64) { x[371] = scale(25) }},
	{"spike at the edge", spectral.Spike, func(x []float64, scale func(float64) float64) { x[320] = scale(-1e6) }},
	{"short fill far off", spectral.Spike, func(x []float64, scale func(float64) float64) { set(x[371:374], scale(-1e3)) }},
}

func expectLeftOut(t *testing.T, what string, plan *spectral.Plan, traces []wave.Trace, code field.Code) {
	t.Helper()
	w, err := plan.Cut(traces, onset)
	if err != nil {
		t.Fatalf("%s: %v", what, err)
	}
	if len(w.Warnings) != 1 || w.Warnings[0].Sensor != "XX.S1..SHZ" || w.Warnings[0].Code != code || w.Live[1] || w.Channels[1].Samples != nil {
		t.Errorf("%s: got %v, want %s on S1", what, w.Warnings, code)
	}
}

func scaled(clean []wave.Trace, scale func(float64) float64) []wave.Trace {
	traces := slices.Clone(clean)
	for i := range traces {
		traces[i].Samples = slices.Clone(traces[i].Samples)
		apply(traces[i].Samples, scale)
	}
	return traces
}

func TestDefectsAreNamed(t *testing.T) {
	sensors := spiral(5)
	plan := newPlan(t, recipe.Default(), sensors)
	for seed := range uint64(5) {
		clean := record(sensors, hum(seed, 2, 8))
		for name, scale := range scalings {
			for _, d := range defects {
				traces := scaled(clean, scale)
				d.damage(traces[1].Samples, scale)
				expectLeftOut(t, fmt.Sprintf("%s in %s, seed %d", d.name, name, seed), plan, traces, d.code)
			}
		}
	}
}

func TestDefectsOnEverySensorAreRefused(t *testing.T) {
	sensors := spiral(5)
	plan, clean := newPlan(t, recipe.Default(), sensors), record(sensors, hum(1, 2, 8))
	for _, d := range defects {
		traces := scaled(clean, scalings["counts"])
		for _, trace := range traces {
			d.damage(trace.Samples, scalings["counts"])
		}
		_, err := plan.Cut(traces, onset)
		// Zeros from the start of every trace are how a noise-free signal begins.
		if _, refused := errors.AsType[*spectral.TooFewError](err); refused == (d.name == "zero fill at the start") {
			t.Errorf("%s: %v", d.name, err)
		}
	}
}

func TestUnusableTracesAreNamed(t *testing.T) {
	sensors, s := spiral(5), hum(1, 2, 8)
	plan := newPlan(t, recipe.Default(), sensors)
	for code, replacement := range map[field.Code][]wave.Trace{
		spectral.Missing: nil,
		spectral.Gap:     {sample(sensors[1], s, 40, -8, 9), sample(sensors[1], s, 40, 1.1, 9)},
		spectral.Nyquist: {sample(sensors[1], s, 16, -8, 20)},
		spectral.BadRate: {{ID: sensors[1].ID, Start: onset, SampleRateHz: 5e4, Samples: make([]float64, 2e5)}},
		spectral.Dead:    {sample(sensors[1], func(t float64) float64 { return 1e-5 * s(t) }, 40, -8, 20)},
	} {
		expectLeftOut(t, string(code), plan, slices.Replace(record(sensors, s), 1, 2, replacement...), code)
	}
}

func ricker(hz float64) signal {
	return func(t float64) float64 {
		a := math.Pi * hz * (t - 1.5)
		return (1 - 2*a*a) * math.Exp(-a*a)
	}
}

func TestCleanSignalsPass(t *testing.T) {
	sensors := spiral(7)
	plan := newPlan(t, recipe.Default(), sensors)
	signals := map[string]signal{
		"hum":            hum(1, 1, 19),
		"swell":          hum(1, 0.05, 0.2),
		"periodic, 3 Hz": func(t float64) float64 { return math.Sin(2 * math.Pi * 3 * t) },
		"periodic, 5 Hz": func(t float64) float64 { return math.Cos(2 * math.Pi * 5 * (t + 0.0125)) },
		"Ricker, 4 Hz":   ricker(4),
		"Ricker, 9 Hz":   ricker(9),
		"Ricker, 13 Hz":  ricker(13),
		"Gaussian":       func(t float64) float64 { return math.Exp(-625 * (t - 1.5) * (t - 1.5)) },
		"sudden onset": func(t float64) float64 {
			if t < 1 {
				return 0
			}
			return math.Exp(-6*(t-1)) * math.Sin(2*math.Pi*7*(t-1))
		},
	}
	for name, s := range signals {
		clean := record(sensors, s)
		for scaling, scale := range scalings {
			rng := rand.New(rand.NewPCG(1, 3)) // here, so that the maps' order cannot change the noise
			for _, noise := range []float64{0, 1e-4, 3e-4, 1e-2} {
				traces := scaled(clean, func(v float64) float64 { return scale(v + noise*rng.NormFloat64()) })
				if w, err := plan.Cut(traces, onset); err != nil {
					t.Errorf("%s in %s, noise %g: %v", name, scaling, noise, err)
				} else if len(w.Warnings) > 0 {
					t.Errorf("%s in %s, noise %g: %v", name, scaling, noise, w.Warnings)
				}
			}
		}
	}
}

func TestQuietCountsPass(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 3))
	for range 20000 {
		rms, memory := 0.4*math.Pow(100, rng.Float64()), []float64{0, 0.9, 0.99}[rng.IntN(3)]
		samples, v := make([]float64, 160), 0.0
		for n := range samples {
			v = memory*v + rms*rng.NormFloat64()
			samples[n] = math.Round(v)
		}
		if code, detail := spectral.Inspect(samples); code != "" {
			t.Errorf("steps of %.1f counts, memory %g: %s: %s", rms, memory, code, detail)
		}
	}
}

func TestSignalsThatOnlySomeSensorsMakeLookDamagedPass(t *testing.T) {
	sensors, steady, rng := spiral(9), hum(1, 2, 8), rand.New(rand.NewPCG(1, 4))
	plan := newPlan(t, recipe.Default(), sensors)
	for name, s := range map[string]signal{
		"an onset at the centre, without noise": func(t float64) float64 { return steady(t) * max(t, 0) * math.Exp(-max(t, 0)) },
		"a band-limited impulse": func(t float64) float64 {
			u := 40 * math.Pi * (t - 1.5000001)
			return math.Sin(u)/u + 1e-3*rng.NormFloat64()
		},
	} {
		for turn := range 12 {
			sin, cos := math.Sincos(float64(turn) * math.Pi / 6)
			turned := slices.Clone(sensors)
			for n, sensor := range sensors {
				x := sensor.Offset
				turned[n].Offset = geo.Offset{EastKm: 1.5 * (cos*x.EastKm - sin*x.NorthKm), NorthKm: 1.5 * (sin*x.EastKm + cos*x.NorthKm)}
			}
			if w := must(plan.Cut(record(turned, s), onset)); len(w.Warnings) > 0 {
				t.Errorf("%s, turn %d: %v", name, turn, w.Warnings)
			}
		}
	}
}

func TestGlitchesOfSeveralSamplesAreSpikes(t *testing.T) {
	sensors := spiral(5)
	for apart := 1; apart <= 8; apart++ {
		traces := scaled(record(sensors, hum(1, 2, 8)), scalings["counts"])
		traces[1].Samples[370], traces[1].Samples[370+apart] = 1e6, -1e6
		expectLeftOut(t, fmt.Sprint(apart, " apart"), newPlan(t, recipe.Default(), sensors), traces, spectral.Spike)
	}
}
