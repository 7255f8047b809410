package api

import (
	"context"

	"github.com/matchfield/matchfield/api/internal/rest"
	"github.com/matchfield/matchfield/internal/registry"
)

func (s *server) ListDetections(ctx context.Context, req rest.ListDetectionsRequestObject) (rest.ListDetectionsResponseObject, error) {
	filter, err := detectionFilter(req.Params)
	if err != nil {
		return nil, err
	}
	page, err := s.svc.Detections(ctx, req.Array, filter, paging(req.Params.Limit, req.Params.Cursor))
	return rest.ListDetections200JSONResponse{Items: each(page.Items, detection), NextCursor: nullIfZero(page.Next)}, err
}

func detectionFilter(p rest.ListDetectionsParams) (f registry.DetectionFilter, err error) {
	f = registry.DetectionFilter{
		Scan: value(p.Scan), Source: value(p.Source), Template: value(p.Template), Verdict: string(value(p.Verdict)),
		Screened: value(p.Screened), MinStatistic: p.MinStatistic,
	}
	f.From, f.To, err = parseSpan(p.From, p.To)
	return f, err
}

func (s *server) GetDetection(ctx context.Context, req rest.GetDetectionRequestObject) (rest.GetDetectionResponseObject, error) {
	d, err := s.svc.Detection(ctx, req.Array, req.ID)
	return rest.GetDetection200JSONResponse(detection(d)), err
}

func (s *server) PromoteDetection(ctx context.Context, req rest.PromoteDetectionRequestObject) (rest.PromoteDetectionResponseObject, error) {
	spec, err := reviewSpec(value(req.Body))
	if err != nil {
		return nil, err
	}
	saved, err := s.svc.PromoteDetection(ctx, req.Array, req.ID, spec)
	response := arrival(saved.Value)
	response.Warnings = warnings(saved.Warnings)
	return rest.PromoteDetection200JSONResponse(response), err
}

func detection(d registry.Detection) rest.Detection {
	e := d.Evidence
	return rest.Detection{
		ID: d.ID, Scan: d.Scan, Onset: d.Onset, WindowOnset: d.WindowOnset, Verdict: rest.Verdict(d.Verdict), Source: nullIfZero(d.Source),
		Template: d.Template, Version: d.Version, Phase: d.Phase, Statistic: d.Statistic, Threshold: d.Threshold, Score: d.Score, SNR: d.SNR,
		Sensors: d.SensorIDs, Screened: nullIfZero(d.Screened), Arrival: nullIfZero(d.Arrival),
		Evidence: rest.Evidence{
			Reason: e.Reason, PValue: e.PValue, Score: d.Score, MinScore: e.MinScore, OffsetSKm: e.OffsetSKm, MaxOffsetSKm: e.MaxOffsetSKm,
			Margin: e.Margin, MinMargin: e.MinMargin, OwnEvents: e.OwnEvents, PooledEvents: e.PooledEvents,
		},
	}
}
