package bank_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/matchfield/matchfield/compute/bank"
	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/wave"
)

// addPulse adds a short wavelet that reaches sensor n at centre + n step.
func (s *scene) addPulse(traces []wave.Trace, centre time.Time, stepS, amplitude float64) {
	for n, sensor := range s.plan.Sensors() {
		for i := range traces[n].Samples {
			x := (traces[n].TimeAt(i).Sub(centre).Seconds() - float64(n)*stepS) * math.Pi * 5
			traces[n].Samples[i] += amplitude * math.Copysign(1, sensor.Gain) * (1 - 2*x*x) * math.Exp(-x*x)
		}
	}
}

// searchScene has one template, of a pulse in the middle of its window, and
// traces that hold that pulse at the usual onset and a louder stranger later.
func searchScene(seed uint64) (*scene, []wave.Trace) {
	s := newScene(seed, func(r *recipe.Recipe) {
		r.Estimator, r.WindowS, r.LeadS, r.MaxHz, r.TimeBandwidth, r.Tapers, r.DelaysS = recipe.Multitaper, 2, 1, 9, 2, 3, nil
	})
	record := func() []wave.Trace {
		traces := s.noise(false)
		s.addPulse(traces, onset, 0.01, 15)
		return traces
	}
	members := []field.Member{{Observation: s.observe(record(), onset), Weight: 1}}
	s.bank = must(s.bank.With(bank.Entry{Name: "pulse", Template: must(must(field.NewEnsemble(members, 0)).Template(1))}))
	traces := record()
	s.addPulse(traces, onset.Add(5*time.Second), -0.05, 150)
	return s, traces
}

func TestSearchCentresOnTheKnownArrival(t *testing.T) {
	for seed := range uint64(6) {
		s, traces := searchScene(seed)
		for n := range len(traces) - 3 { // few sensors fit anything
			for i := range 200 {
				traces[n].Samples[i] = math.NaN()
			}
		}
		found := must(s.bank.Search(t.Context(), traces, s.bank.Onsets(traces)))
		if off := found.Sub(onset).Abs(); off > 500*time.Millisecond {
			t.Errorf("seed %d: the onset found is %v off", seed, off)
		}
		later := wave.Cut(traces, wave.Span{From: epoch.Add(3333 * time.Millisecond), To: epoch.Add(time.Minute)})
		if again := must(s.bank.Search(t.Context(), later, s.bank.Onsets(later))); !again.Equal(found) {
			t.Errorf("seed %d: %v became %v when the data began later", seed, found, again)
		}
	}
}

func TestSearchStaysInItsSpan(t *testing.T) {
	s, traces := searchScene(1)
	for _, lengthS := range []float64{0, 0.01, 0.7} {
		span := wave.Span{From: onset.Add(610 * time.Millisecond), To: onset.Add(wave.Seconds(0.61 + lengthS))}
		if found := must(s.bank.Search(t.Context(), traces, span)); found.Before(span.From) || found.After(span.To) {
			t.Errorf("%v lies outside %v", found, span)
		}
	}
}

func TestSearchOfDataCutToOneWindow(t *testing.T) {
	for seed := range seeds(12) {
		s := newScene(seed, nil)
		traces, at := s.noise(true), onset.Add(123*time.Millisecond)
		s.fill(traces, 1, false)
		traces = wave.Cut(traces, s.plan.Span(at))
		if found := must(s.bank.Search(t.Context(), traces, s.bank.Onsets(traces))); found.Sub(at).Abs() > 600*time.Millisecond {
			t.Errorf("seed %d: found %v, want about %v", seed, found, at)
		}
	}
}

func TestSearchCostGrowsWithDataAndNotWithGaps(t *testing.T) {
	s, traces := searchScene(1)
	both := slices.Clone(traces)
	for _, trace := range s.noise(false) {
		trace.Start = trace.Start.AddDate(5, 0, 0)
		both = append(both, trace)
	}
	one, two := s.bank.SearchCost(traces, s.bank.Onsets(traces)), s.bank.SearchCost(both, s.bank.Onsets(both))
	if two < 1.3*one || two > 3*one {
		t.Errorf("one record costs %g, and two, years apart, %g", one, two)
	}
	if found := must(s.bank.Search(t.Context(), both, s.bank.Onsets(both))); found.Sub(onset).Abs() > time.Second {
		t.Errorf("found %v", found)
	}
}

func TestSearchWithNothingToFind(t *testing.T) {
	s, traces := searchScene(1)
	all := s.bank.Onsets(traces)
	if !s.bank.Onsets(traces[:1]).IsZero() {
		t.Error("one sensor has onsets")
	}
	for name, search := range map[string]func() (time.Time, error){
		"empty bank": func() (time.Time, error) { return bank.New(s.plan).Search(t.Context(), traces, all) },
		"no span":    func() (time.Time, error) { return s.bank.Search(t.Context(), traces, wave.Span{}) },
		"dead sensors": func() (time.Time, error) {
			return s.bank.Search(t.Context(), mapSamples(traces, func(float64) float64 { return 0 }), all)
		},
	} {
		if _, err := search(); !errors.Is(err, bank.ErrNoWindow) {
			t.Errorf("%s: %v", name, err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := s.bank.Search(ctx, traces, all); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
}
