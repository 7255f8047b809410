package bank_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/matchfield/matchfield/compute/bank"
	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/internal/hermitian"
	"github.com/matchfield/matchfield/compute/recipe"
)

func TestScoresAgreeWithFloat64(t *testing.T) {
	for seed := range seeds(60) {
		s := newScene(seed, nil)
		traces := s.noise(seed%2 == 1)
		s.fill(traces, 1+s.IntN(24), seed%3 > 0)
		eachSet(t, func(t *testing.T) {
			s.requireScores(t, s.bank, traces)
			s.requireScores(t, s.bank, traces[1:])
			s.requireScores(t, s.bank, traces[:3]) // some templates share one sensor with these
		})
	}
}

func TestScoresSurviveOffsetsAndExtremeSizes(t *testing.T) {
	for seed := range seeds(8) {
		s := newScene(seed, nil)
		traces := s.noise(true)
		s.fill(traces, 5, false)
		eachSet(t, func(t *testing.T) {
			s.requireScores(t, s.bank, mapSamples(traces, func(v float64) float64 { return 1<<30 + math.Round(20*v) }))
			for _, size := range []float64{1e-12, 1e-60, 1e60} {
				s.requireScores(t, s.bank, mapSamples(traces, func(v float64) float64 { return size * v }))
			}
		})
	}
}

func TestObserveGivesThePlansSnapshots(t *testing.T) {
	for seed := range seeds(20) {
		s := newScene(seed, nil)
		w := must(s.plan.Cut(s.noise(seed%2 == 1)[seed%3:], onset))
		got, want := s.bank.Observe(w).Snapshots.Data, s.plan.Estimate(w).Snapshots.Data
		for i := range want {
			if !(cmplx.Abs(got[i]-want[i]) <= 1e-6*hermitian.Norm(want)) {
				t.Fatalf("seed %d: element %d is %g, want %g", seed, i, got[i], want[i])
			}
		}
	}
}

func TestRecipeTooLargeForTables(t *testing.T) {
	s := newScene(1, func(r *recipe.Recipe) {
		r.Estimator, r.Statistic, r.WindowS, r.MinHz, r.MaxHz, r.StepHz = recipe.Multitaper, recipe.BandMean, 8, 2, 12, 0.025
		r.TimeBandwidth, r.Tapers = 5, 8
	})
	traces := s.noise(true)
	waves := field.PlaneWave(s.plan.Offsets(), s.plan.Frequencies(), geo.Slowness{})
	s.templates["flat"] = &field.Template{SensorIDs: s.plan.SensorIDs(), Vectors: waves}
	s.bank = must(s.bank.With(bank.Entry{Name: "flat", Template: s.templates["flat"]}))
	s.requireScores(t, s.bank, traces)
	s.requireSliding(t, bank.Stretch{Traces: mapSamples(traces, func(v float64) float64 { return v + 1e6 }), First: onset, Hop: 1e8, Count: 1}, 1)
}

func TestPowersIgnoreTheLikelihood(t *testing.T) {
	s := newScene(3, func(r *recipe.Recipe) { r.Statistic = recipe.Likelihood })
	traces := s.noise(false)
	s.fill(traces, 3, false)
	o, r := s.observe(traces, onset), s.plan.Recipe()
	r.Statistic = recipe.BandMean
	for i, got := range must(s.bank.Powers(t.Context(), o)) {
		if want := s.templates[s.bank.Members()[i].Name].Score(o, r).Total; !(math.Abs(got-want) <= tolerance) {
			t.Errorf("power %d is %g, want %g", i, got, want)
		}
	}
}

func TestScoresRefuseAndStop(t *testing.T) {
	for _, statistic := range []recipe.Statistic{recipe.BandMean, recipe.Likelihood} {
		s := newScene(1, func(r *recipe.Recipe) { r.Statistic = statistic })
		traces := s.noise(false)
		o := s.observe(traces, onset)
		if scores, err := s.bank.Scores(t.Context(), o); err != nil || len(scores) != 0 || s.bank.Rank(scores, 3) != nil {
			t.Errorf("an empty bank gave %v, %v", scores, err)
		}
		s.fill(traces, 1, false)
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		if _, err := s.bank.Scores(ctx, o); !errors.Is(err, context.Canceled) {
			t.Errorf("cancelled: %v", err)
		}
		o.SensorIDs = o.SensorIDs[1:]
		if _, err := s.bank.Scores(t.Context(), o); err == nil {
			t.Error("an observation of another plan was scored")
		}
	}
}

func TestRank(t *testing.T) {
	s := newScene(1, nil)
	template := s.learn(s.noise(false), false)
	var entries []bank.Entry
	byName := map[string]float64{"a1": 0.2, "a2": 0.9, "a3": 0.8, "c1": 0.5, "b1": 0.5, "d1": -1}
	for name := range byName {
		entries = append(entries, bank.Entry{Name: name, Source: name[:1], Template: template})
	}
	b := must(s.bank.With(entries...))
	var scores []float64
	for _, m := range b.Members() {
		scores = append(scores, byName[m.Name])
	}
	for _, c := range []struct {
		got  []bank.Match
		want []string
	}{
		{b.Rank(scores, 0), []string{"a2", "b1", "c1", "d1"}},
		{b.Rank(scores, 2), []string{"a2", "b1"}},
		{b.Best(scores, 3), []string{"a2", "a3", "b1"}},
		{b.Best(scores, 99), []string{"a2", "a3", "b1", "c1", "a1", "d1"}},
	} {
		if !slices.EqualFunc(c.got, c.want, func(m bank.Match, name string) bool { return m.Name == name && m.Score == byName[name] }) {
			t.Errorf("got %v, want %v", c.got, c.want)
		}
	}
}

func TestShortRankingsBeginLongOnes(t *testing.T) {
	s := newScene(1, func(r *recipe.Recipe) { r.Statistic = recipe.BandMean })
	template := s.learn(s.noise(false), false)
	entries, scores := make([]bank.Entry, 500), make([]float64, 500)
	for i := range entries {
		entries[i] = bank.Entry{Name: fmt.Sprint(i), Source: fmt.Sprint(s.IntN(12)), Template: template}
		scores[i] = float64(s.IntN(60)) // with ties
	}
	b := must(s.bank.With(entries...))
	for top := 1; top <= 12; top++ {
		if !slices.Equal(b.Rank(scores, top), b.Rank(scores, 0)[:top]) || !slices.Equal(b.Best(scores, top), b.Best(scores, 0)[:top]) {
			t.Errorf("the top %d differ from the whole ranking's", top)
		}
	}
}

func TestScoreCostGrowsWithTheBank(t *testing.T) {
	for _, statistic := range []recipe.Statistic{recipe.BandMean, recipe.Likelihood} {
		s := newScene(1, func(r *recipe.Recipe) { r.Statistic = statistic })
		traces := s.noise(false)
		s.fill(traces, 16, false)
		one := s.bank.ScoreCost()
		s.fill(traces, 32, false)
		if three := s.bank.ScoreCost(); one <= 0 || three != 3*one {
			t.Errorf("%s: 16 templates cost %g, and 48 cost %g", statistic, one, three)
		}
	}
}
