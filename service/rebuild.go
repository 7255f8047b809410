package service

import (
	"cmp"
	"context"
	"errors"

	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/registry"
)

// RebuildParams asks for a recipe's templates to be built again.
type RebuildParams struct {
	Recipe   string `json:"recipe"`
	ToRecipe string `json:"to_recipe,omitempty"` // build them under this one instead
	Move     bool   `json:"move,omitempty"`      // as new versions, not as copies
}

type rebuildResult struct {
	Built  []templateRef    `json:"built"`
	Failed []rebuildFailure `json:"failed"`
}

type templateRef struct {
	Template string `json:"template"`
	Version  int    `json:"version"`
}

type rebuildFailure struct {
	Template string `json:"template"`
	Code     string `json:"code"`
	Detail   string `json:"detail"`
}

// StartRebuild starts a job that rebuilds the templates of a recipe that are not retired.
func (s *Service) StartRebuild(ctx context.Context, array string, p RebuildParams) (Job, error) {
	for _, name := range []string{p.Recipe, cmp.Or(p.ToRecipe, p.Recipe)} {
		if _, err := s.Recipe(ctx, array, name); err != nil {
			return Job{}, err
		}
	}
	return s.submit(ctx, array, rebuildJob, p)
}

// runRebuild is safe to repeat, since a build that would change nothing makes no version.
func (s *Service) runRebuild(ctx context.Context, job Job, p RebuildParams, progress func(float64)) (rebuildResult, error) {
	result := rebuildResult{Built: []templateRef{}, Failed: []rebuildFailure{}}
	templates, err := s.store.Templates(ctx, job.Array, registry.TemplateFilter{Recipe: p.Recipe}, registry.Paging{})
	if err != nil {
		return result, err
	}
	for i, t := range templates.Items {
		if t.State == registry.Retired {
			continue
		}
		to := t.Name
		if p.ToRecipe != "" && p.ToRecipe != p.Recipe && !p.Move {
			to += "." + p.ToRecipe
		}
		saved, err := s.rebuild(ctx, job.Array, t.Name, to, p.ToRecipe, Precondition{})
		if f, ok := errors.AsType[*fault.Error](err); ok && f.Kind != fault.Unavailable {
			result.Failed = append(result.Failed, rebuildFailure{Template: t.Name, Code: f.Code, Detail: f.Detail})
		} else if err != nil {
			return result, err
		} else {
			result.Built = append(result.Built, templateRef{Template: to, Version: saved.Value.Current.Number})
		}
		progress(float64(i+1) / float64(len(templates.Items)))
	}
	return result, nil
}
