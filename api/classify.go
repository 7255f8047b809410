package api

import (
	"context"

	"github.com/matchfield/matchfield/api/internal/rest"
	"github.com/matchfield/matchfield/compute/verdict"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/service"
)

func (s *server) Classify(ctx context.Context, req rest.ClassifyRequestObject) (rest.ClassifyResponseObject, error) {
	p := req.Params
	onset, err := parseTime("onset", p.Onset)
	if err != nil {
		return nil, err
	}
	if p.SearchS != nil && p.Onset == nil {
		return nil, fault.Invalid.New("invalid_parameter", "search_s needs an onset to search round; with neither, the whole waveform is searched")
	}
	body, err := s.readFile(ctx, req.Body, req.ContentType, req.Params.SkipDamaged)
	if err != nil {
		return nil, err
	}
	c, err := s.svc.Classify(ctx, service.ClassifyRequest{
		Array: req.Array, Recipe: recipeName(p.Recipe), Onset: onset, Search: wave.Seconds(value(p.SearchS)),
		Top: or(p.Top, defaultTop), Bands: value(p.Bands), Save: value(p.Save),
	}, body)
	if err != nil {
		return nil, err
	}
	return rest.Classify200JSONResponse{
		Verdict: rest.Verdict(c.Verdict), Source: nullIfZero(c.Source), Onset: c.Onset.UTC(), Recipe: c.Recipe,
		Candidates: each(c.Candidates, candidate), Evidence: nullUnless(evidence(c.Evidence), len(c.Candidates) > 0),
		Sensors: c.Sensors, FrequenciesHz: c.FrequenciesHz, Attribution: nullIfZero(c.Attribution), Warnings: warnings(c.Warnings),
	}, nil
}

func candidate(c registry.Candidate) rest.Candidate {
	return rest.Candidate{Source: c.Source, Template: c.Template, Version: c.Version, Phase: c.Phase, Score: c.Score, BandScores: c.BandScores}
}

func evidence(v verdict.Verdict) rest.Evidence {
	return rest.Evidence{
		Reason: v.Reason(), PValue: v.PValue, Score: v.Score, MinScore: v.ScoreLimit,
		OffsetSKm: v.OffsetSKm, MaxOffsetSKm: v.OffsetLimitSKm, Margin: nullUnless(v.Margin, v.HasRival), MinMargin: v.MarginLimit,
		OwnEvents: v.OwnValues, PooledEvents: v.PooledValues,
	}
}
