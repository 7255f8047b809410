package bank_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/matchfield/matchfield/compute/bank"
	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/internal/kernel"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/compute/wave"
)

// tolerance is what the package promises against float64, which packages field and spectral define.
const tolerance = 1e-4

var (
	epoch = time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC)
	onset = epoch.Add(10 * time.Second)
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func eachSet(t *testing.T, test func(*testing.T)) {
	for _, set := range kernel.Sets() {
		t.Run(set.String(), func(t *testing.T) {
			defer kernel.Use(set)()
			test(t)
		})
	}
}

// scene is a random array and recipe, with random templates.
type scene struct {
	*rand.Rand
	plan      *spectral.Plan
	templates map[string]*field.Template
	bank      *bank.Bank
}

func (s *scene) chance(p float64) bool { return s.Float64() < p }

func pick[T any](s *scene, choices ...T) T { return choices[s.IntN(len(choices))] }

// newScene draws a recipe of any kind, which change may then fix.
func newScene(seed uint64, change func(*recipe.Recipe)) *scene {
	s := &scene{Rand: rand.New(rand.NewPCG(seed, 0)), templates: map[string]*field.Template{}}
	sensors := make([]geo.Sensor, 5+s.IntN(5))
	for n := range sensors {
		sensors[n] = geo.Sensor{ID: fmt.Sprintf("XX.S%d..SHZ", n), Gain: pick(s, 0, 0, -1, 2.5)}
	}
	r := recipe.Default()
	r.WindowS, r.LeadS, r.MinHz, r.MaxHz, r.StepHz = pick(s, 1, 1.025, 2), 0.3, 2, pick(s, 2.0, 7, 12), 1
	r.Estimator = pick(s, recipe.Multitaper, recipe.Multitaper, recipe.Filterbank)
	r.Statistic = pick(s, recipe.BandMean, recipe.Energy, recipe.Likelihood)
	r.TimeBandwidth, r.Tapers = 3, 1+s.IntN(5)
	if s.chance(0.3) {
		r.DelaysS = map[string]float64{sensors[1].ID: 0.513}
	}
	if change != nil {
		change(&r)
	}
	if s.chance(0.5) {
		for k := range r.Bands() {
			r.BandWeights = append(r.BandWeights, float64((k+1)%3))
		}
	}
	s.plan = must(spectral.NewPlan(r, sensors))
	s.bank = bank.New(s.plan)
	return s
}

// noise returns 20 s from every sensor, all on one sample grid unless uneven.
func (s *scene) noise(uneven bool) []wave.Trace {
	var traces []wave.Trace
	for _, id := range s.plan.SensorIDs() {
		t := wave.Trace{ID: id, Start: epoch, SampleRateHz: 40}
		if uneven {
			t.Start, t.SampleRateHz = epoch.Add(time.Duration(s.IntN(25e6))), pick(s, 40.0, 40, 80, 100)
		}
		t.Samples = make([]float64, int(20*t.SampleRateHz))
		for i := range t.Samples {
			t.Samples[i] = s.NormFloat64()
		}
		traces = append(traces, t)
	}
	return traces
}

func (s *scene) observe(traces []wave.Trace, at time.Time) *field.Observation {
	return s.plan.Estimate(must(s.plan.Cut(traces, at)))
}

// learn makes a template of a few windows. A ragged one may have a higher
// rank, lack sensors or bands, or have a sensor that the plan lacks.
func (s *scene) learn(traces []wave.Trace, ragged bool) *field.Template {
	rank := 1
	if ragged {
		rank = pick(s, 1, 1, 2, 3, 4)
		if s.chance(0.4) {
			traces = slices.Delete(slices.Clone(traces), 1, 2+s.IntN(2))
		}
	}
	var members []field.Member
	for range 1 + s.IntN(3) {
		o := s.observe(traces, onset.Add(wave.Seconds(s.Float64()-0.5)))
		members = append(members, field.Member{Observation: o, Weight: 1})
	}
	t := must(must(field.NewEnsemble(members, 0)).Template(rank))
	if ragged && s.chance(0.3) {
		clear(t.Ensemble.Band(0))
		clear(t.Vectors.Data[:t.Vectors.Rank*t.Vectors.Sensors])
	}
	if ragged && s.chance(0.3) {
		t.SensorIDs = slices.Clone(t.SensorIDs)
		t.SensorIDs[0], t.SensorIDs[2] = t.SensorIDs[2], pick(s, t.SensorIDs[0], "XX.GONE..SHZ")
	}
	return t
}

// fill adds count templates, learnt from traces so that scores span their range.
func (s *scene) fill(traces []wave.Trace, count int, ragged bool) {
	var entries []bank.Entry
	for range count {
		name := fmt.Sprint("t", len(s.templates))
		s.templates[name] = s.learn(traces, ragged)
		entries = append(entries, bank.Entry{Name: name, Source: name, Template: s.templates[name]})
	}
	s.bank = must(s.bank.With(entries...))
}

// requireScores compares the bank's scores of traces with the definition's.
func (s *scene) requireScores(t *testing.T, b *bank.Bank, traces []wave.Trace) {
	t.Helper()
	w := must(s.plan.Cut(traces, onset))
	exact := s.plan.Estimate(w)
	for i, got := range must(b.Scores(t.Context(), b.Observe(w))) {
		m := b.Members()[i]
		if want := s.templates[m.Name].Score(exact, s.plan.Recipe()).Total; !(math.Abs(got-want) <= tolerance) {
			t.Fatalf("%s of rank %d on %v scores %g, want %g; live %v; recipe %+v",
				m.Name, s.templates[m.Name].Vectors.Rank, s.templates[m.Name].SensorIDs, got, want, w.Live, s.plan.Recipe())
		}
	}
}

// mapSamples returns traces with every sample changed.
func mapSamples(traces []wave.Trace, change func(float64) float64) []wave.Trace {
	traces = slices.Clone(traces)
	for n := range traces {
		traces[n].Samples = slices.Clone(traces[n].Samples)
		for i, v := range traces[n].Samples {
			traces[n].Samples[i] = change(v)
		}
	}
	return traces
}

// seeds returns how many scenes to try, given the number for a full run.
func seeds(full uint64) uint64 {
	if testing.Short() {
		return full / 4
	}
	return full
}
