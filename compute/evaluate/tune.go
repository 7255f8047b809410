package evaluate

import (
	"context"
	"errors"
	"reflect"

	"github.com/matchfield/matchfield/compute/spectral"
)

// maxCandidates is the most candidates that Tune takes.
const maxCandidates = 64

// Tuning is the outcome of Tune.
type Tuning struct {
	Method     Method    `json:"method"` // of holding events back from the choice
	Candidates []Attempt `json:"candidates"`

	// Recommended did best in the choice, so its score there flatters it. Trust
	// Accuracy, measured on the held-back events; Baseline is that of the first candidate.
	Recommended Candidate `json:"recommended"`
	Accuracy    Score     `json:"accuracy"`
	Baseline    Score     `json:"baseline"`
}

// Attempt is a candidate and its leave-one-out score on the events that made the choice.
type Attempt struct {
	Candidate
	Score
	Skipped string `json:"skipped,omitempty"` // why it could not be tried
}

// Score counts right attributions. An arrival that a recipe cannot use counts as wrong.
type Score struct {
	Correct int `json:"correct"`
	Total   int `json:"total"`
}

// Tune recommends the candidate under which matched field processing attributes
// most events rightly; of equals, the earliest. Every third arrival of each
// source, or those from o.SplitAt on, are held back from that choice.
// There may be up to 64 candidates. Of o it reads SplitAt and Progress.
func Tune(ctx context.Context, data Dataset, candidates []Candidate, o Options) (*Tuning, error) {
	if len(candidates) == 0 || len(candidates) > maxCandidates {
		return nil, invalid("there are %d candidates: give 1 to %d", len(candidates), maxCandidates)
	}
	t, err := newTuner(data, o)
	if err != nil {
		return nil, err
	}
	tuning, best := &Tuning{Method: o.method(Folds)}, -1
	p := o.progress()
	for i, c := range candidates {
		chosen, heldBack, err := t.try(ctx, c, p.nth(i, len(candidates)))
		attempt := Attempt{Candidate: c, Score: chosen}
		if lack, ok := errors.AsType[*InputError](err); ok {
			attempt.Skipped = lack.Detail
		} else if err != nil {
			return nil, err
		} else if chosen.Correct > best {
			best, tuning.Recommended, tuning.Accuracy = chosen.Correct, c, heldBack
		}
		if i == 0 {
			tuning.Baseline = heldBack
		}
		tuning.Candidates = append(tuning.Candidates, attempt)
	}
	if best < 0 {
		return nil, invalid("no candidate could be tried; for %q, %s", candidates[0].Name, tuning.Candidates[0].Skipped)
	}
	p(1)
	return tuning, nil
}

type tuner struct {
	data     Dataset
	heldBack []bool // by arrival

	// How many arrivals could be attributed in the choice and after it, under any recipe.
	choosing, checking int

	last *study // whose snapshots the next candidate may share
}

func newTuner(data Dataset, o Options) (*tuner, error) {
	if err := data.validate(); err != nil {
		return nil, err
	}
	t := &tuner{data: data, heldBack: make([]bool, len(data.Arrivals))}
	var events []*event
	for i, fold := range data.deal(3) {
		t.heldBack[i] = fold == 2
		if !o.SplitAt.IsZero() {
			t.heldBack[i] = !data.Arrivals[i].Onset.Before(o.SplitAt)
		}
		events = append(events, &event{Arrival: data.Arrivals[i], index: i})
	}
	choose, check := t.split(events)
	labels := &training{groups: (&study{data: data}).sort(choose)}
	_, choose = partition(choose, labels.knows)
	_, check = partition(check, labels.knows)
	if t.choosing, t.checking = len(choose), len(check); t.choosing == 0 || t.checking == 0 {
		return nil, invalid("%d arrivals can choose a recipe and %d can check the choice: tuning needs sources with three or more arrivals, on both sides of any split",
			t.choosing, t.checking)
	}
	return t, nil
}

func (t *tuner) split(events []*event) (choose, check []*event) {
	return partition(events, func(e *event) bool { return t.heldBack[e.index] })
}

// try scores a candidate by leave-one-out on the choosing events, and with their templates on the held-back ones.
func (t *tuner) try(ctx context.Context, c Candidate, p progress) (chosen, heldBack Score, err error) {
	chosen.Total, heldBack.Total = t.choosing, t.checking
	s, err := t.study(ctx, c, p.part(0, 0.5))
	if err != nil {
		return chosen, heldBack, err
	}
	choose, _ := t.split(s.events)
	trial, err := s.newTrial(ctx, choose, s.events)
	if err != nil {
		return chosen, heldBack, err
	}
	result, err := trial.run(ctx, MatchedField, p.part(0.5, 1))
	if err != nil {
		return chosen, heldBack, err
	}
	for i, e := range trial.tests {
		switch {
		case result.Predictions[i].Predicted != e.Source:
		case t.heldBack[e.index]:
			heldBack.Correct++
		default:
			chosen.Correct++
		}
	}
	return chosen, heldBack, nil
}

// study reuses the last candidate's snapshots if only the statistic or the rank differs.
func (t *tuner) study(ctx context.Context, c Candidate, p progress) (*study, error) {
	if t.last != nil && c.Rank >= 0 {
		same := t.last.plan.Recipe()
		same.Statistic = c.Recipe.Statistic
		if plan, err := spectral.NewPlan(c.Recipe, t.data.Sensors); err == nil && reflect.DeepEqual(same, plan.Recipe()) {
			t.last.plan, t.last.rank = plan, c.Rank
			return t.last, nil
		}
	}
	t.last = nil // so that two sets of snapshots are never held at once
	s, err := newStudy(ctx, t.data, c.Recipe, Options{Rank: c.Rank}, p)
	if err == nil {
		t.last = s
	}
	return s, err
}
