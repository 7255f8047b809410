package api

import (
	"context"

	"github.com/matchfield/matchfield/api/internal/rest"
	"github.com/matchfield/matchfield/compute/cluster"
	"github.com/matchfield/matchfield/compute/evaluate"
	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/service"
)

func (s *server) StartClustering(ctx context.Context, req rest.StartClusteringRequestObject) (rest.StartClusteringResponseObject, error) {
	in := value(req.Body)
	from, to, err := parseSpan(in.From, in.To)
	if err != nil {
		return nil, err
	}
	j, err := s.svc.StartClustering(ctx, req.Array, service.ClusteringParams{
		Recipe: recipeName(in.Recipe), Arrivals: in.Arrivals, Source: value(in.Source), Phase: value(in.Phase), Unlabelled: in.Unlabelled,
		From: from, To: to, Linkage: cluster.Linkage(value(in.Linkage)), Cut: value(in.Cut), MinSize: value(in.MinSize),
	})
	return rest.StartClustering202JSONResponse{JobStartedJSONResponse: started(j)}, err
}

func (s *server) SplitClustering(ctx context.Context, req rest.SplitClusteringRequestObject) (rest.SplitClusteringResponseObject, error) {
	in := value(req.Body)
	split, err := s.svc.SplitClustering(ctx, req.Array, req.ID, service.SplitSpec{
		Cut: value(in.Cut), MinSize: value(in.MinSize), Rank: value(in.Rank), State: registry.TemplateState(value(in.State)),
		KeepExisting: in.KeepExisting, SourcePrefix: value(in.SourcePrefix),
	})
	return rest.SplitClustering200JSONResponse{
		Templates: each(split.Templates, template), Retired: append([]string{}, split.Retired...), NewSources: append([]string{}, split.NewSources...),
		LeftOut: each(split.LeftOut, func(o service.Omission) rest.Omission { return rest.Omission(o) }),
	}, err
}

func (s *server) StartEvaluation(ctx context.Context, req rest.StartEvaluationRequestObject) (rest.StartEvaluationResponseObject, error) {
	in := value(req.Body)
	splitAt, err := parseTime("split_at", in.SplitAt)
	if err != nil {
		return nil, err
	}
	j, err := s.svc.StartEvaluation(ctx, req.Array, service.EvaluationParams{
		Recipe: recipeName(in.Recipe), SplitAt: splitAt, Rank: value(in.Rank), VelocityKmS: value(in.VelocityKmS), OpenSet: in.OpenSet,
		Classifiers: each(in.Classifiers, func(c rest.Classifier) evaluate.Classifier { return evaluate.Classifier(c) }),
	})
	return rest.StartEvaluation202JSONResponse{JobStartedJSONResponse: started(j)}, err
}

func (s *server) StartTuning(ctx context.Context, req rest.StartTuningRequestObject) (rest.StartTuningResponseObject, error) {
	in := value(req.Body)
	splitAt, err := parseTime("split_at", in.SplitAt)
	if err != nil {
		return nil, err
	}
	base, err := s.svc.Recipe(ctx, req.Array, recipeName(in.Recipe))
	if err != nil {
		return nil, err
	}
	j, err := s.svc.StartTuning(ctx, req.Array, service.TuningParams{
		Recipe: base.Name, SplitAt: splitAt,
		Candidates: each(in.Candidates, func(c rest.TuningCandidate) evaluate.Candidate {
			return evaluate.Candidate{Name: c.Name, Recipe: settings(c.Recipe, base.Settings), Rank: c.Rank}
		}),
	})
	return rest.StartTuning202JSONResponse{JobStartedJSONResponse: started(j)}, err
}
