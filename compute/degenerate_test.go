package compute_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/matchfield/matchfield/compute/bank"
	"github.com/matchfield/matchfield/compute/cluster"
	"github.com/matchfield/matchfield/compute/detect"
	"github.com/matchfield/matchfield/compute/diagnose"
	"github.com/matchfield/matchfield/compute/evaluate"
	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/fk"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/compute/verdict"
	"github.com/matchfield/matchfield/compute/wave"
)

// setup is an array, a recipe and a record of six arrivals, from two sources in turn.
type setup struct {
	sensors   []geo.Sensor
	recipe    recipe.Recipe
	rank      int
	amplitude float64
	absent    func(arrival, sensor int) bool
}

var start = time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC)

const arrivals, apartS, rateHz = 6, 12, 40

func onset(i int) time.Time { return start.Add(wave.Seconds(apartS * (float64(i) + 0.5))) }

func source(i int) string { return []string{"a", "b"}[i%2] }

func newSetup() *setup {
	s := &setup{recipe: recipe.Default(), rank: 1, amplitude: 1, absent: func(int, int) bool { return false }}
	s.recipe.WindowS, s.recipe.LeadS, s.recipe.StepHz = 2, 0.5, 1
	for n := range 5 {
		sin, cos := math.Sincos(2.4 * float64(n))
		s.sensors = append(s.sensors, geo.Sensor{ID: fmt.Sprint("S", n), Offset: geo.Offset{EastKm: sin, NorthKm: cos}})
	}
	return s
}

// record gives each source a delay of its own at each sensor, whatever the sensor's position.
func (s *setup) record() []wave.Trace {
	random := rand.New(rand.NewPCG(1, 2))
	var pieces []wave.Trace
	for i := range arrivals {
		for n, sensor := range s.sensors {
			t := wave.Trace{ID: sensor.ID, Start: start.Add(wave.Seconds(float64(i * apartS))), SampleRateHz: rateHz}
			for at := range apartS * rateHz {
				u := (float64(at)/rateHz - apartS/2 - 0.5 - 0.15*math.Sin(float64(n*(2+i%2)))) * 5 * math.Pi
				t.Samples = append(t.Samples, s.amplitude*((1-2*u*u)*math.Exp(-u*u)+0.01*random.NormFloat64()))
			}
			if !s.absent(i, n) {
				pieces = append(pieces, t)
			}
		}
	}
	return wave.Join(pieces)
}

func (s *setup) eachSensor(change func(n int, sensor *geo.Sensor)) {
	for n := range s.sensors {
		change(n, &s.sensors[n])
	}
}

func (s *setup) gain(gain float64) { s.eachSensor(func(_ int, x *geo.Sensor) { x.Gain = gain }) }

var degenerate = map[string]func(*setup){
	"ordinary":    func(*setup) {},
	"two sensors": func(s *setup) { s.sensors = s.sensors[:2] },
	"collinear":   func(s *setup) { s.eachSensor(func(_ int, x *geo.Sensor) { x.Offset.NorthKm = x.Offset.EastKm }) },
	"coincident":  func(s *setup) { s.eachSensor(func(_ int, x *geo.Sensor) { x.Offset = geo.Offset{} }) },
	"live sensors coincident": func(s *setup) {
		s.eachSensor(func(n int, x *geo.Sensor) { x.Offset = geo.Offset{EastKm: float64(n / 4)} })
		s.absent = func(arrival, sensor int) bool { return sensor == 4 && arrival > 0 }
	},
	"ids in lower case":    func(s *setup) { s.eachSensor(func(_ int, x *geo.Sensor) { x.ID = strings.ToLower(x.ID) }) },
	"one band":             func(s *setup) { s.recipe.MinHz, s.recipe.MaxHz = 5, 5 },
	"one band, huge step":  func(s *setup) { s.recipe.MinHz, s.recipe.MaxHz, s.recipe.StepHz = 5, 5, 1e308 },
	"a band next to 0 Hz":  func(s *setup) { s.recipe.MinHz = 1e-6 },
	"only a band at 0 Hz":  func(s *setup) { s.recipe.MinHz, s.recipe.MaxHz = 1e-300, 1e-300 },
	"one taper":            func(s *setup) { s.recipe.Tapers, s.recipe.TimeBandwidth = 1, 0.5 },
	"a taper a sample":     func(s *setup) { s.recipe.WindowS, s.recipe.LeadS, s.recipe.Tapers = 0.2, 0, 8 },
	"one weighted band":    func(s *setup) { s.recipe.BandWeights = []float64{0, 0, 0, 1e100, 0, 0, 0} },
	"empty bands":          func(s *setup) { s.recipe.MaxHz, s.recipe.MinSNR = 18, 3 },
	"rank over the array":  func(s *setup) { s.rank = 9 },
	"rank over those live": func(s *setup) { s.rank, s.absent = 4, func(i, n int) bool { return i > 1 && n < 2 } },
	"ragged":               func(s *setup) { s.rank, s.absent = 2, func(i, n int) bool { return (i+n)%5 < 2 } },
	"tiny samples":         func(s *setup) { s.amplitude = 1e-90 },
	"huge samples":         func(s *setup) { s.amplitude = 1e90 },
	"huge samples and weights": func(s *setup) {
		s.gain(1e-30)
		s.amplitude, s.recipe.BandWeights = 1e90, slices.Repeat([]float64{1e100}, 7)
	},
	"vanishing samples": func(s *setup) { s.amplitude = 1e-157 },
	"tiny gains":        func(s *setup) { s.gain(1e-200) },
	"huge gains":        func(s *setup) { s.gain(1e157) },
	"one tiny gain":     func(s *setup) { s.sensors[1].Gain = 1e-310 },
	"a gain of NaN":     func(s *setup) { s.sensors[1].Gain = math.NaN() },
	"an offset of NaN":  func(s *setup) { s.sensors[1].Offset.EastKm = math.NaN() },
}

// refused lists the setups that must draw an error, and a word of it. The rest must work.
var refused = map[string]string{
	"only a band at 0 Hz": "min_hz", "one band, huge step": "step_hz", "vanishing samples": "dead", "tiny gains": "gain", "huge gains": "gain",
	"one tiny gain": "gain", "a gain of NaN": "gain", "an offset of NaN": "offset",
}

// At the edges of what a recipe and an array may be, every package must give
// finite numbers or an error that names the cause.
func TestDegenerateSetups(t *testing.T) {
	kinds := []struct {
		recipe.Estimator
		recipe.Statistic
	}{{recipe.Multitaper, recipe.BandMean}, {recipe.Multitaper, recipe.Likelihood}, {recipe.Filterbank, recipe.Energy}}
	for name, change := range degenerate {
		for _, kind := range kinds {
			t.Run(fmt.Sprint(name, kind), func(t *testing.T) {
				t.Parallel()
				s := newSetup()
				s.recipe.Estimator, s.recipe.Statistic = kind.Estimator, kind.Statistic
				change(s)
				err := s.exercise(t)
				if word := refused[name]; (err != nil) != (word != "") || err != nil && !strings.Contains(err.Error(), word) {
					t.Errorf("got error %v, want one about %q", err, word)
				}
			})
		}
	}
}

// finite returns a function that fails the test on an error, or on a value with a NaN or an infinity in it.
func finite(t *testing.T, what string) func(any, error) {
	return func(value any, err error) {
		t.Helper()
		if err == nil {
			_, err = json.Marshal(value)
		}
		if err != nil && !errors.Is(err, fk.ErrNoAperture) {
			t.Errorf("%s: %v", what, err)
		}
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func (s *setup) exercise(t *testing.T) error {
	plan, err := spectral.NewPlan(s.recipe, s.sensors)
	if err != nil {
		return err
	}
	ctx, traces, members := t.Context(), s.record(), map[string][]field.Member{}
	var observed []cluster.Arrival
	for i := range arrivals {
		o, _, err := plan.Observe(traces, onset(i))
		if err != nil {
			return err
		}
		members[source(i)] = append(members[source(i)], field.Member{Observation: o, Weight: 1})
		observed = append(observed, cluster.Arrival{Observation: o, Label: source(i)})
	}
	b, templates, summaries := bank.New(plan), map[string]*field.Template{}, map[string]verdict.Summary{}
	for name, own := range members {
		templates[name] = must(must(field.NewEnsemble(own, s.recipe.MinSNR)).Template(s.rank))
		summaries[name] = verdict.Summarize(plan, must(verdict.LeaveOneOut(ctx, plan, own, s.rank)), s.rank)
		b = must(b.With(bank.Entry{Name: name, Source: name, Template: templates[name]}))
		finite(t, "coherence")(diagnose.InterBandCoherence(ctx, own))
		finite(t, "co-array")(diagnose.CoArray(plan, templates[name], 0))
	}

	analyzer, judge := fk.New(plan), verdict.NewJudge(plan, []verdict.Summary{summaries["a"], summaries["b"]})
	o := b.Observe(must(plan.Cut(traces, onset(arrivals-1))))
	for _, m := range b.Rank(must(b.Scores(ctx, o)), 0) {
		template := templates[m.Name]
		score, offset := template.Score(observed[arrivals-1].Observation, s.recipe), analyzer.Offset(o, template)
		if !(math.Abs(m.Score-score.Total) < 1e-4) {
			t.Errorf("the bank scores %g, and the definition %g", m.Score, score.Total)
		}
		v := judge.Decide([]verdict.Candidate{{Summary: summaries[m.Name], Score: m.Score, OffsetSKm: offset.Slowness.SKm(), Sensors: score.Sensors}})
		finite(t, "verdict")([]any{v, offset, template.CheckSensors(o, plan.Frequencies()), diagnose.Concentration(template)}, nil)
		finite(t, "fit")(analyzer.Fit(ctx, template, analyzer.DefaultGrid()))
		finite(t, "relative FK")(analyzer.RelativeMap(ctx, o, template, fk.Grid{MaxSKm: 0.2, StepSKm: 0.02}))
	}
	finite(t, "FK")(analyzer.Peak(ctx, o, analyzer.DefaultGrid()))
	finite(t, "widths")(diagnose.HalfPowerWidths(plan.Offsets(), plan.Frequencies()), nil)
	finite(t, "search")(b.Search(ctx, traces, b.Onsets(traces)))
	finite(t, "clustering")(cluster.Run(ctx, observed, cluster.Options{}))
	b = must(b.With(detect.PlaneWave(plan, "plane", geo.NewSlowness(90, 8))))
	finite(t, "scan")(must(detect.New(b, detect.Limits{}, detect.Options{})).Scan(ctx, wave.Extent(traces), traces))
	finite(t, "evaluation")(evaluate.Run(ctx, s.dataset(traces), s.recipe, evaluate.Options{Rank: s.rank}))
	finite(t, "open set")(evaluate.OpenSet(ctx, s.dataset(traces), s.recipe, evaluate.Options{Rank: s.rank}))
	return nil
}

func (s *setup) dataset(traces []wave.Trace) evaluate.Dataset {
	data := evaluate.Dataset{Sensors: s.sensors, Load: func(context.Context, int) ([]wave.Trace, error) { return traces, nil }}
	for i := range arrivals {
		data.Arrivals = append(data.Arrivals, evaluate.Arrival{ID: fmt.Sprint(i), Source: source(i), Onset: onset(i), Weight: 1})
	}
	return data
}

// A panic on a goroutine of the library's own would end the process, and no caller could prevent it.
func TestPanicsReachTheCaller(t *testing.T) {
	s := newSetup()
	traces := s.record()
	o, _, err := must(spectral.NewPlan(s.recipe, s.sensors)).Observe(traces, onset(0))
	observed, broken := slices.Repeat([]cluster.Arrival{{Observation: must(o, err)}}, 8), func(float64) { panic("broken") }
	for name, run := range map[string]func(){
		"cluster": func() { must(cluster.Run(t.Context(), observed, cluster.Options{Progress: broken})) },
		"evaluate": func() {
			must(evaluate.Run(t.Context(), s.dataset(traces), s.recipe, evaluate.Options{Progress: broken}))
		},
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if p := recover(); !strings.Contains(fmt.Sprint(p), "broken") {
					t.Errorf("recovered %v", p)
				}
			}()
			run()
		})
	}
}
