package bank_test

import (
	"fmt"
	"maps"
	"math"
	"math/cmplx"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/matchfield/matchfield/compute/bank"
	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/recipe"
)

func TestChangesLeaveEarlierBanksWhole(t *testing.T) {
	s := newScene(5, func(r *recipe.Recipe) { r.Estimator, r.Statistic = recipe.Multitaper, recipe.BandMean })
	traces := s.noise(false)
	s.fill(traces, 50, true)
	banks, contents := []*bank.Bank{s.bank}, []map[string]*field.Template{s.templates}
	for range 60 {
		from := s.IntN(len(banks)) // not only the latest: two banks may grow from one
		b, templates := banks[from], maps.Clone(contents[from])
		name := fmt.Sprint("t", s.IntN(70))
		if s.chance(0.3) {
			b = b.Without(name, "never there")
			delete(templates, name)
		} else {
			templates[name] = s.learn(traces, true)
			b = must(b.With(bank.Entry{Name: name, Template: s.learn(traces, true)}, bank.Entry{Name: name, Template: templates[name]}))
		}
		banks, contents = append(banks, b), append(contents, templates)
	}
	for i, b := range banks {
		s.templates = contents[i]
		if b.Len() != len(s.templates) {
			t.Fatalf("bank %d has %d members, want %d", i, b.Len(), len(s.templates))
		}
		for name := range s.templates {
			if b.Member(name) == nil {
				t.Fatalf("bank %d lacks %s", i, name)
			}
		}
		s.requireScores(t, b, traces)
	}
}

func TestReadersGoOnDuringChanges(t *testing.T) {
	s := newScene(2, func(r *recipe.Recipe) { r.Estimator, r.Statistic = recipe.Multitaper, recipe.Likelihood })
	traces := s.noise(true)
	s.fill(traces, 20, true)
	var readers sync.WaitGroup
	for dead := range 3 {
		w := must(s.plan.Cut(traces[dead:], onset))
		want := must(s.bank.Scores(t.Context(), s.bank.Observe(w)))
		readers.Go(func() {
			for range 10 {
				if got, err := s.bank.Scores(t.Context(), s.bank.Observe(w)); err != nil || !slices.Equal(got, want) {
					t.Errorf("scores changed from %v to %v: %v", want, got, err)
				}
			}
		})
	}
	for b := s.bank; b.Len() > 1; {
		b = must(b.Without(b.Members()[0].Name).With(bank.Entry{Name: "t7", Template: s.templates["t1"]}))
	}
	readers.Wait()
}

func TestLargeBankScoresAlikeOnAnyNumberOfCores(t *testing.T) {
	s := newScene(4, func(r *recipe.Recipe) { r.Estimator, r.Statistic, r.MaxHz = recipe.Filterbank, recipe.Energy, 12 })
	traces := s.noise(false)
	s.fill(traces, 7, false)
	entries := make([]bank.Entry, 10_000)
	for i := range entries {
		entries[i] = bank.Entry{Name: fmt.Sprint(i), Template: s.templates[fmt.Sprint("t", i%7)]}
	}
	b, o := must(bank.New(s.plan).With(entries...)), s.observe(traces, onset)
	few := must(s.bank.Scores(t.Context(), o))
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	for i, got := range must(b.Scores(t.Context(), o)) {
		if got != few[i%7] {
			t.Fatalf("template %d scores %g, and %g in a small bank", i, got, few[i%7])
		}
	}
}

func TestTemplateComesBack(t *testing.T) {
	s := newScene(6, func(r *recipe.Recipe) { r.Statistic = recipe.Likelihood })
	traces := s.noise(false)
	in := s.learn(traces[1:], false)
	b := must(s.bank.With(bank.Entry{Name: "other", Template: s.learn(traces, false)}, bank.Entry{Name: "x", Source: "mine", Template: in, Info: 7}))
	m := b.Member("x")
	out := b.Template(m)
	near := func(a, b complex128) bool { return cmplx.Abs(a-b) < 1e-5 }
	if m.Source != "mine" || m.Info != 7 || !slices.Equal(out.SensorIDs, in.SensorIDs) ||
		!slices.EqualFunc(out.Vectors.Data, in.Vectors.Data, near) || !slices.EqualFunc(out.Ensemble.Data, in.Ensemble.Data, near) {
		t.Errorf("member %+v came back as %v, want %v", m, out, in)
	}
	if b = b.Without("x"); b.Member("x") != nil || b.Template(m) != nil {
		t.Error("a removed template is still there")
	}
}

func TestBadEntriesAreRefusedByName(t *testing.T) {
	s := newScene(1, func(r *recipe.Recipe) { r.Statistic = recipe.Likelihood })
	for want, spoil := range map[string]func(*bank.Entry){
		"no vectors":         func(e *bank.Entry) { e.Template = nil },
		"under this recipe":  func(e *bank.Entry) { e.Template.Vectors.Bands++ },
		"do not make":        func(e *bank.Entry) { e.Template.SensorIDs = e.Template.SensorIDs[1:] },
		"not finite":         func(e *bank.Entry) { e.Template.Vectors.Data[1] = complex(0, math.NaN()) },
		"needs its ensemble": func(e *bank.Entry) { e.Template.Ensemble = field.Covariance{} },
	} {
		e := bank.Entry{Name: "pit", Template: s.learn(s.noise(false), false)}
		spoil(&e)
		if _, err := s.bank.With(e); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), `"pit"`) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
