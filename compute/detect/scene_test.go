package detect_test

import (
	"context"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/matchfield/matchfield/compute/bank"
	"github.com/matchfield/matchfield/compute/detect"
	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/compute/verdict"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/simulate"
)

var epoch = time.Date(2020, 6, 1, 0, 0, 0, 0, time.UTC)

func at(s float64) time.Time { return epoch.Add(wave.Seconds(s)) }

func between(fromS, toS float64) wave.Span { return wave.Span{From: at(fromS), To: at(toS)} }

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// scene is a simulated array of nine sensors, 3 km across, that watches the sources "east" and "south".
type scene struct {
	recipe  recipe.Recipe
	sensors []geo.Sensor
	ratesHz []float64 // taken by the sensors in turn
}

// blast is an arrival from a source, or from "elsewhere".
type blast struct {
	source string
	onsetS float64
}

var (
	backazimuthsDeg = map[string]float64{"east": 90, "south": 170, "elsewhere": 120}
	medium          = simulate.NewMedium(1, simulate.Scattering{Rays: 16, EqualHz: 7, Exponent: 2, SpreadSKm: 0.08, DelayS: 0.3})
	threeBlasts     = []blast{{"east", 100.11}, {"south", 250.52}, {"east", 431.93}}
)

func newScene() scene {
	sensors := slices.Concat(simulate.Ring("A", 0.5, 3, 0), simulate.Ring("B", 1.5, 6, 20))
	return scene{recipe: recipe.Default(), sensors: sensors, ratesHz: []float64{40}}
}

// record returns one trace a sensor. Each sees the blasts late by its delay and scaled by its gain.
func (s scene) record(span wave.Span, blasts ...blast) []wave.Trace {
	var traces []wave.Trace
	for i, sensor := range s.sensors {
		one := simulate.Array{Sensors: s.sensors[i : i+1], RateHz: s.ratesHz[i%len(s.ratesHz)]}
		trace := one.Noise(1, span, 10)
		for _, b := range blasts {
			one.Add(trace, medium, simulate.Event{
				Onset: at(b.onsetS + s.recipe.DelayS(sensor.ID)), Slowness: geo.NewSlowness(backazimuthsDeg[b.source], 7),
				Amplitude: 2000, CornerHz: 6, Charges: []simulate.Charge{{Amplitude: 1}, {DelayS: 0.3 + 0.2*math.Sin(b.onsetS), Amplitude: 0.6}},
			})
		}
		for j := range trace[0].Samples {
			if sensor.Gain != 0 {
				trace[0].Samples[j] *= sensor.Gain
			}
		}
		traces = append(traces, trace...)
	}
	return traces
}

// detector has a template of each source, from a dozen blasts. Its verdict misses few, so that tests can ask for all.
func (s scene) detector(o detect.Options) *detect.Detector {
	s.recipe.MissRate = 0.001
	plan := must(spectral.NewPlan(s.recipe, s.sensors))
	b := bank.New(plan)
	var summaries []verdict.Summary
	for i, source := range []string{"east", "south"} {
		var members []field.Member
		for n := range 12 {
			onsetS := -1000 - 100*float64(2*n+i)
			observation, _, err := plan.Observe(s.record(between(onsetS-10, onsetS+35), blast{source, onsetS}), at(onsetS))
			members = append(members, field.Member{Observation: must(observation, err), Weight: 1})
		}
		template := must(must(field.NewEnsemble(members, 0)).Template(1))
		summaries = append(summaries, verdict.Summarize(plan, must(verdict.LeaveOneOut(context.Background(), plan, members, 1)), 1))
		b = must(b.With(bank.Entry{Name: source, Source: source, Template: template, Info: summaries[i]}))
	}
	summary := func(m *bank.Member) verdict.Summary { return m.Info.(verdict.Summary) }
	return must(detect.New(b, detect.Limits{Judge: verdict.NewJudge(plan, summaries), Summary: summary}, o))
}

// scan gives each chunk no more than it needs, and joins the results.
func scan(d *detect.Detector, traces []wave.Trace, chunks ...wave.Span) []detect.Trigger {
	if chunks == nil {
		chunks = d.Chunks(wave.Extent(traces), 40)
	}
	var triggers []detect.Trigger
	for _, chunk := range chunks {
		triggers = append(triggers, must(d.Scan(context.Background(), chunk, wave.Cut(traces, d.Needs(chunk)))).Triggers...)
	}
	return triggers
}

// wantOnly checks that the triggers are the blasts, each detected and attributed.
func wantOnly(t *testing.T, triggers []detect.Trigger, blasts []blast) {
	t.Helper()
	const toleranceS = 0.3 // a tenth of the window
	right := func(got detect.Trigger, b blast) bool {
		return got.Screened == "" && got.Verdict.Kind == verdict.Attributed && got.Template.Source == b.source &&
			got.Onset.Sub(at(b.onsetS)).Abs().Seconds() < toleranceS
	}
	if !slices.EqualFunc(triggers, blasts, right) {
		for _, got := range triggers {
			t.Logf("%s at %.3f s: statistic %.2f over %.2f, SNR %.1f, %d sensors, screened %q. %s",
				got.Template.Source, got.Onset.Sub(epoch).Seconds(), got.Statistic, got.Threshold, got.SNR, len(got.Sensors), got.Screened, got.Verdict.Reason())
		}
		t.Fatalf("want just %v, attributed and timed to %g s", blasts, toleranceS)
	}
}
