package catalog

import (
	"context"
	"fmt"
	"reflect"
	"slices"

	"github.com/matchfield/matchfield/compute/bank"
	"github.com/matchfield/matchfield/compute/fk"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/compute/verdict"
	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/store"
)

// batchBytes bounds the float64 numbers that are read at a time, of which the bank keeps only a float32 copy.
const batchBytes = 2 << 20

// Shelf holds what scoring under one recipe needs. It is immutable.
type Shelf struct {
	Recipe string
	Plan   *spectral.Plan
	Bank   *bank.Bank
	Judge  *verdict.Judge
	FK     *fk.Analyzer
}

// Info is what a shelf knows of a template besides its vectors.
type Info struct {
	Revision      int64
	Version       int
	Phase         string
	LabelSlowness geo.Slowness
	Summary       verdict.Summary
}

// InfoOf returns the Info of a member of a shelf's bank.
func InfoOf(m *bank.Member) *Info { return m.Info.(*Info) }

// NewShelf returns a shelf without templates.
func NewShelf(r registry.Recipe, sensors []geo.Sensor) (*Shelf, error) {
	plan, err := spectral.NewPlan(r.Settings, sensors)
	if err != nil {
		return nil, fmt.Errorf("recipe %q: %w", r.Name, err)
	}
	return &Shelf{Recipe: r.Name, Plan: plan, Bank: bank.New(plan), Judge: verdict.NewJudge(plan, nil), FK: fk.New(plan)}, nil
}

// serves reports whether s, which may be nil, was made for these settings and sensors.
func (s *Shelf) serves(settings recipe.Recipe, sensors []geo.Sensor) bool {
	return s != nil && reflect.DeepEqual(s.Plan.Recipe(), settings) && reflect.DeepEqual(s.Plan.Sensors(), settings.Select(sensors))
}

// restock returns the shelf with its templates at the given revisions, which
// are those of the named template or, if that is empty, of all the array's.
func (s *Shelf) restock(ctx context.Context, q store.Queries, array, template string, active []store.Revision) (*Shelf, error) {
	wanted := map[string]bool{}
	var stale, gone []string
	for _, t := range active {
		if t.Recipe != s.Recipe {
			continue
		}
		wanted[t.Name] = true
		if m := s.Bank.Member(t.Name); m == nil || InfoOf(m).Revision != t.Revision {
			stale = append(stale, t.Name)
		}
	}
	for _, m := range s.Bank.Members() {
		if (template == "" || m.Name == template) && !wanted[m.Name] {
			gone = append(gone, m.Name)
		}
	}
	if len(stale)+len(gone) == 0 {
		return s, nil
	}

	b := s.Bank.Without(gone...)
	for names := range slices.Chunk(stale, s.batchSize()) {
		templates, err := q.Scorables(ctx, array, names, s.NeedsEnsembles())
		if err != nil {
			return nil, err
		}
		if b, err = b.With(s.Entries(templates)...); err != nil {
			return nil, err
		}
	}
	return s.Holding(b), nil
}

// NeedsEnsembles reports whether the recipe scores by whole ensembles, not by vectors alone.
func (s *Shelf) NeedsEnsembles() bool { return s.Plan.Recipe().Statistic == recipe.Likelihood }

func (s *Shelf) batchSize() int {
	n := len(s.Plan.Sensors())
	size := 16 * n * len(s.Plan.Frequencies())
	if s.NeedsEnsembles() {
		size *= n
	}
	return max(1, batchBytes/size)
}

// Entries prepares stored templates for a bank of the shelf's plan.
func (s *Shelf) Entries(templates []store.Scorable) []bank.Entry {
	entries := make([]bank.Entry, len(templates))
	for i := range templates {
		t := &templates[i]
		entries[i] = bank.Entry{Name: t.Name, Source: t.Version.Source, Template: &t.Learnt.Field, Info: &Info{
			Revision:      t.Revision,
			Version:       t.Version.Number,
			Phase:         t.Version.Phase,
			LabelSlowness: t.Version.LabelSlowness,
			Summary:       verdict.Summarize(s.Plan, verdict.Values(t.Learnt.Calibration), t.Version.Rank),
		}}
	}
	return entries
}

// Holding returns the shelf with b as its bank, and limits pooled over b's templates.
func (s *Shelf) Holding(b *bank.Bank) *Shelf {
	summaries := make([]verdict.Summary, b.Len())
	for i, m := range b.Members() {
		summaries[i] = InfoOf(m).Summary
	}
	next := *s
	next.Bank, next.Judge = b, verdict.NewJudge(s.Plan, summaries)
	return &next
}
