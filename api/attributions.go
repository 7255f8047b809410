package api

import (
	"context"

	"github.com/matchfield/matchfield/api/internal/rest"
	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/service"
)

func (s *server) ReviewAttribution(ctx context.Context, req rest.ReviewAttributionRequestObject) (rest.ReviewAttributionResponseObject, error) {
	spec, err := reviewSpec(value(req.Body))
	if err != nil {
		return nil, err
	}
	a, err := s.svc.ReviewAttribution(ctx, req.Array, req.ID, spec)
	return rest.ReviewAttribution200JSONResponse(attribution(a)), err
}

func reviewSpec(in rest.Review) (service.ArrivalSpec, error) {
	onset, err := parseTime("onset", in.Onset)
	label := registry.Label{Source: value(in.Source), Phase: value(in.Phase), Weight: value(in.Weight), Note: in.Note}
	return service.ArrivalSpec{Label: label, Onset: onset}, err
}

func (s *server) GetAttribution(ctx context.Context, req rest.GetAttributionRequestObject) (rest.GetAttributionResponseObject, error) {
	a, err := s.svc.Attribution(ctx, req.Array, req.ID)
	return rest.GetAttribution200JSONResponse(attribution(a)), err
}

func (s *server) ListAttributions(ctx context.Context, req rest.ListAttributionsRequestObject) (rest.ListAttributionsResponseObject, error) {
	p := req.Params
	page, err := s.svc.Attributions(ctx, req.Array, registry.ReviewState(value(p.State)), paging(p.Limit, p.Cursor))
	return rest.ListAttributions200JSONResponse{Items: each(page.Items, attribution), NextCursor: nullIfZero(page.Next)}, err
}

func (s *server) GetAttributionWaveform(ctx context.Context, req rest.GetAttributionWaveformRequestObject) (rest.GetAttributionWaveformResponseObject, error) {
	traces, err := s.svc.AttributionWaveform(ctx, req.Array, req.ID)
	if err != nil {
		return nil, err
	}
	return storedWaveform(ctx, traces, req.Params.Format)
}

func (s *server) DeleteAttribution(ctx context.Context, req rest.DeleteAttributionRequestObject) (rest.DeleteAttributionResponseObject, error) {
	return rest.DeleteAttribution204Response{}, s.svc.DeleteAttribution(ctx, req.Array, req.ID)
}

func attribution(a registry.Attribution) rest.Attribution {
	return rest.Attribution{
		ID: a.ID, State: rest.AttributionState(a.State), Onset: a.Onset, Recipe: a.Recipe,
		Verdict: rest.Verdict(a.Verdict), Source: nullIfZero(a.Source), Reason: a.Reason, Candidates: each(a.Candidates, candidate),
		Arrival: nullIfZero(a.Arrival), CreatedAt: a.CreatedAt.UTC(), CreatedBy: a.CreatedBy,
	}
}
