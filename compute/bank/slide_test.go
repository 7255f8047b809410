package bank_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/matchfield/matchfield/compute/bank"
	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/wave"
)

func statistic(t *testing.T, b *bank.Bank, s bank.Stretch, lag int) []float32 {
	t.Helper()
	dst := make([]float32, s.Count*b.Len())
	if err := b.Statistic(t.Context(), dst, s, lag); err != nil {
		t.Fatal(err)
	}
	return dst
}

// requireSliding compares the powers and the statistic of a stretch with the definition's.
func (s *scene) requireSliding(t *testing.T, stretch bank.Stretch, lag int) {
	t.Helper()
	r := s.plan.Recipe()
	r.Statistic = recipe.BandMean
	live := slices.DeleteFunc(slices.Clone(stretch.Traces), func(t wave.Trace) bool { return t.Samples == nil })
	window := func(h int) *field.Observation {
		return s.observe(live, stretch.First.Add(time.Duration(h)*stretch.Hop+wave.Seconds(r.LeadS)))
	}
	statistics, powers := statistic(t, s.bank, stretch, lag), make([]float32, stretch.Count*s.bank.Len()*r.Bands())
	if err := s.bank.Pseudospectrogram(t.Context(), powers, stretch); err != nil {
		t.Fatal(err)
	}
	for h := range stretch.Count {
		now, earlier := window(h), window(h-lag)
		for i, m := range s.bank.Members() {
			at := h*s.bank.Len() + i
			after, before := s.templates[m.Name].Score(now, r).Bands, s.templates[m.Name].Score(earlier, r).Bands
			var want, weights float64
			for k, weight := range r.Weights() {
				if got := float64(powers[at*r.Bands()+k]); !(math.Abs(got-after[k]) <= tolerance) {
					t.Fatalf("P of %s in window %d, band %d is %g, want %g", m.Name, h, k, got, after[k])
				}
				if after[k] > 0 {
					want, weights = want+weight*(math.Pow(10, (after[k]-before[k])*after[k])-1), weights+weight
				}
			}
			if weights > 0 {
				want /= weights
			}
			if got := float64(statistics[at]); !(math.Abs(got-want) <= tolerance) {
				t.Fatalf("the statistic of %s in window %d is %g, want %g", m.Name, h, got, want)
			}
		}
	}
}

func TestSlidingAgreesWithFloat64(t *testing.T) {
	for seed := range seeds(16) {
		s := newScene(seed, nil)
		traces := s.noise(seed%2 == 1)
		s.fill(traces, 1+s.IntN(20), seed%3 > 0)
		traces = mapSamples(traces, func(v float64) float64 { return 1<<30 + 10*v })
		if seed%4 > 1 {
			traces[2].Samples = nil
		}
		if seed%5 == 1 {
			traces[0].SampleRateHz = 39.99998
		}
		stretch := bank.Stretch{Traces: traces, First: onset.Add(-time.Second), Hop: pick[time.Duration](s, 250e6, 131e6), Count: 5}
		lag := pick(s, 2, 9)
		eachSet(t, func(t *testing.T) { s.requireSliding(t, stretch, lag) })
	}
}

func TestStatisticDoesNotDependOnChunking(t *testing.T) {
	for seed := range seeds(12) {
		s := newScene(seed, nil)
		traces := s.noise(true)
		s.fill(traces, 18, true)
		const lag, hop = 4, 137 * time.Millisecond
		first := epoch.Add(5 * time.Second)
		want := statistic(t, s.bank, bank.Stretch{Traces: traces, First: first, Hop: hop, Count: 30}, lag)

		var got []float32
		for h := 0; h < 30; {
			chunk := bank.Stretch{First: first.Add(time.Duration(h) * hop), Hop: hop, Count: min(1+s.IntN(9), 30-h)}
			chunk.Traces = wave.Cut(traces, wave.Span{From: chunk.First.Add(wave.Seconds(-3 - s.Float64())), To: chunk.First.Add(8 * time.Second)})
			got, h = append(got, statistic(t, s.bank, chunk, lag)...), h+chunk.Count
		}
		if !slices.Equal(got, want) {
			t.Errorf("seed %d: chunks differ from the whole", seed)
		}
	}
}

func TestStatisticOfABankThatTakesSeveralPasses(t *testing.T) {
	s := newScene(1, func(r *recipe.Recipe) { r.Estimator, r.Statistic, r.MaxHz = recipe.Multitaper, recipe.BandMean, 12 })
	traces := s.noise(false)
	s.fill(traces, 7, false)
	entries := make([]bank.Entry, 8000)
	for i := range entries {
		entries[i] = bank.Entry{Name: fmt.Sprint(i), Template: s.templates[fmt.Sprint("t", i%7)]}
	}
	stretch := bank.Stretch{Traces: traces, First: onset, Hop: time.Second / 4, Count: 6}
	few := statistic(t, s.bank, stretch, 5)
	for at, got := range statistic(t, must(bank.New(s.plan).With(entries...)), stretch, 5) {
		if h, i := at/len(entries), at%len(entries); got != few[7*h+i%7] {
			t.Fatalf("window %d, template %d has %g, and %g in a small bank", h, i, got, few[7*h+i%7])
		}
	}
}

func TestSilenceHasNoPower(t *testing.T) {
	s := newScene(1, nil)
	traces := s.noise(false)
	s.fill(traces, 9, true)
	stretch := bank.Stretch{Traces: mapSamples(traces, func(float64) float64 { return 5 }), First: onset, Hop: time.Second, Count: 2}
	if got := statistic(t, s.bank, stretch, 1); !slices.Equal(got, make([]float32, len(got))) {
		t.Errorf("the statistic is %v", got)
	}
}

func TestBadStretchesAreRefused(t *testing.T) {
	s := newScene(1, nil)
	s.fill(s.noise(false), 1, false)
	good := func() bank.Stretch {
		return bank.Stretch{Traces: s.noise(false), First: onset, Hop: time.Second, Count: 2}
	}
	for want, spoil := range map[string]func(*bank.Stretch){
		"window -1 needs": func(s *bank.Stretch) { s.First = epoch },
		"window 1 needs":  func(s *bank.Stretch) { s.First, s.Hop = epoch.Add(14*time.Second), 7*time.Second },
		"Nyquist":         func(s *bank.Stretch) { s.Traces[0].SampleRateHz = 4 },
		"a window holds":  func(s *bank.Stretch) { s.Traces[0].SampleRateHz = 1e6 },
		"positive hop":    func(s *bank.Stretch) { s.Hop = 0 },
		"room for 3":      func(s *bank.Stretch) { s.Count = 3 },
	} {
		stretch := good()
		spoil(&stretch)
		if err := s.bank.Statistic(t.Context(), make([]float32, 2), stretch, 1); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := s.bank.Statistic(ctx, make([]float32, 2), good(), 1); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
}
