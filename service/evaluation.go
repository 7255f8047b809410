package service

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/matchfield/matchfield/compute/evaluate"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/internal/fault"
)

// EvaluationParams asks for classifiers to be cross-validated.
type EvaluationParams struct {
	Recipe      string                `json:"recipe"`
	Classifiers []evaluate.Classifier `json:"classifiers,omitempty"` // all, if empty
	SplitAt     time.Time             `json:"split_at,omitzero"`     // zero for leave-one-out
	Rank        int                   `json:"rank,omitempty"`
	VelocityKmS float64               `json:"velocity_km_s,omitempty"`
	OpenSet     bool                  `json:"open_set,omitempty"`
}

type evaluationResult struct {
	Recipe string `json:"recipe"`
	*evaluate.Report
	OpenSet *evaluate.OpenSetReport `json:"open_set,omitempty"`
}

// StartEvaluation starts a job that cross-validates classifiers on the array's labelled arrivals.
func (s *Service) StartEvaluation(ctx context.Context, array string, p EvaluationParams) (Job, error) {
	if _, _, err := s.dataset(ctx, array, p.Recipe, p.VelocityKmS); err != nil {
		return Job{}, err
	}
	if len(p.Classifiers) > 0 {
		p.Classifiers = slices.Compact(slices.Sorted(slices.Values(append(p.Classifiers, evaluate.MatchedField))))
	}
	return s.submit(ctx, array, evaluationJob, p)
}

func (s *Service) runEvaluation(ctx context.Context, job Job, p EvaluationParams, progress func(float64)) (result evaluationResult, err error) {
	data, settings, err := s.dataset(ctx, job.Array, p.Recipe, p.VelocityKmS)
	if err != nil {
		return result, err
	}
	result.Recipe = p.Recipe
	options := evaluate.Options{Classifiers: p.Classifiers, SplitAt: p.SplitAt, Rank: p.Rank, Progress: progress}
	if p.OpenSet {
		options.Progress = func(done float64) { progress(done / 2) }
		if result.OpenSet, err = evaluate.OpenSet(ctx, s.loading(job.Array, data, settings), settings, options); err != nil {
			return result, evaluationFault(err)
		}
		options.Progress = func(done float64) { progress((1 + done) / 2) }
	}
	result.Report, err = evaluate.Run(ctx, s.loading(job.Array, data, settings), settings, options)
	return result, evaluationFault(err)
}

// TuningParams asks which of some recipes attributes best.
type TuningParams struct {
	Recipe     string               `json:"recipe"`
	Candidates []evaluate.Candidate `json:"candidates"` // to try after Recipe; variations of it, if empty
	SplitAt    time.Time            `json:"split_at,omitzero"`
}

// StartTuning starts a job that cross-validates candidate recipes and recommends one.
func (s *Service) StartTuning(ctx context.Context, array string, p TuningParams) (Job, error) {
	data, base, err := s.dataset(ctx, array, p.Recipe, 0)
	if err != nil {
		return Job{}, err
	}
	for _, c := range p.Candidates {
		err := s.checkRecipe(c.Recipe)
		if err == nil {
			_, err = newPlan(c.Recipe, data.Sensors)
		}
		if err != nil {
			return Job{}, fault.Invalid.New("invalid_recipe", "candidate %q: %v", c.Name, err)
		}
	}
	if defaults := evaluate.Candidates(base); len(p.Candidates) > 0 {
		p.Candidates = slices.Insert(p.Candidates, 0, defaults[0])
	} else {
		p.Candidates = slices.DeleteFunc(defaults, func(c evaluate.Candidate) bool { return s.checkRecipe(c.Recipe) != nil })
	}
	return s.submit(ctx, array, tuningJob, p)
}

func (s *Service) runTuning(ctx context.Context, job Job, p TuningParams, progress func(float64)) (*evaluate.Tuning, error) {
	data, _, err := s.dataset(ctx, job.Array, p.Recipe, 0)
	if err != nil {
		return nil, err
	}
	recipes := make([]recipe.Recipe, len(p.Candidates))
	for i, c := range p.Candidates {
		recipes[i] = c.Recipe
	}
	tuning, err := evaluate.Tune(ctx, s.loading(job.Array, data, recipes...), p.Candidates, evaluate.Options{SplitAt: p.SplitAt, Progress: progress})
	return tuning, evaluationFault(err)
}

func evaluationFault(err error) error {
	if input, ok := errors.AsType[*evaluate.InputError](err); ok {
		return fault.Invalid.New("cannot_evaluate", "%v", input)
	}
	return err
}
