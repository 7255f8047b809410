package evaluate

import (
	"context"
	"errors"
	"slices"

	"github.com/matchfield/matchfield/compute/recipe"
)

// Method names the way in which events were held out.
type Method string

// The methods.
const (
	LeaveOneOut Method = "leave_one_out"
	TimeSplit   Method = "time_split"
	Folds       Method = "folds"
)

func (o Options) method(otherwise Method) Method {
	if o.SplitAt.IsZero() {
		return otherwise
	}
	return TimeSplit
}

// Report is the outcome of Run.
type Report struct {
	Method      Method                 `json:"method"`
	Classifiers map[Classifier]*Result `json:"classifiers"`
	Skipped     map[Classifier]string  `json:"skipped"`  // with the reason
	Unusable    []Omission             `json:"unusable"` // the recipe cannot be applied to their waveforms
	Untested    []Omission             `json:"untested"` // nothing else taught their source
}

// Run attributes each tested arrival to the source that scores best, by each classifier.
func Run(ctx context.Context, data Dataset, r recipe.Recipe, o Options) (*Report, error) {
	const observing = 0.3 // of the work
	p := o.progress()
	s, err := newStudy(ctx, data, r, o, p.part(0, observing))
	if err != nil {
		return nil, err
	}
	train, test, err := s.split(o)
	if err != nil {
		return nil, err
	}
	t, err := s.newTrial(ctx, train, test)
	if err != nil {
		return nil, err
	}
	report := &Report{
		Method: o.method(LeaveOneOut), Unusable: s.unusable, Untested: t.untested,
		Classifiers: map[Classifier]*Result{}, Skipped: map[Classifier]string{},
	}
	chosen := slices.DeleteFunc(Classifiers(), func(c Classifier) bool {
		return len(o.Classifiers) > 0 && !slices.Contains(o.Classifiers, c)
	})
	for i, c := range chosen {
		result, err := t.run(ctx, c, p.part(observing, 1).nth(i, len(chosen)))
		if lack, ok := errors.AsType[*InputError](err); ok {
			report.Skipped[c] = lack.Detail
			continue
		} else if err != nil {
			return nil, err
		}
		report.Classifiers[c] = result
	}
	p(1)
	return report, nil
}

// trial is a training and the events that test it.
type trial struct {
	*study
	*training
	tests    []*event
	untested []Omission
}

func (s *study) newTrial(ctx context.Context, train, test []*event) (*trial, error) {
	learnt, err := s.train(ctx, train)
	if err != nil {
		return nil, err
	}
	if len(learnt.sources) < 2 {
		return nil, invalid("telling sources apart takes templates of at least two, and the usable arrivals give %d: add arrivals of another source",
			len(learnt.sources))
	}
	t := &trial{study: s, training: learnt, untested: []Omission{}}
	for _, e := range test {
		if learnt.knows(e) {
			t.tests = append(t.tests, e)
		} else {
			t.untested = append(t.untested, Omission{e.ID, "no other arrival trains a template of " + e.Source})
		}
	}
	if len(t.tests) == 0 {
		return nil, invalid("no arrival can be tested, for none has another of its source to learn from: add more arrivals of each source")
	}
	return t, nil
}

// scorer returns an event's scores by source, once for each draw of a classifier
// that involves chance. A source that cannot be scored has noScore.
type scorer func(ctx context.Context, e *event) ([][]float64, error)

// run evaluates one classifier. An InputError says what it lacks.
func (t *trial) run(ctx context.Context, c Classifier, p progress) (*Result, error) {
	score, err := t.scorer(ctx, c)
	if err != nil {
		return nil, err
	}
	outcomes := make([][]outcome, len(t.tests))
	err = p.each(ctx, len(t.tests), func(ctx context.Context, i int) error {
		draws, err := score(ctx, t.tests[i])
		for _, scores := range draws {
			outcomes[i] = append(outcomes[i], newOutcome(scores, t.sources, t.tests[i].Source))
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return newResult(t.sources, t.tests, outcomes), nil
}

func (t *trial) scorer(ctx context.Context, c Classifier) (scorer, error) {
	switch c {
	case PlaneWave:
		return t.planeWave()
	case CalibratedPlaneWave:
		return t.calibratedPlaneWave(ctx)
	case Correlation:
		return t.correlation(ctx)
	default:
		return t.matchedField(), nil
	}
}
