package api

import (
	"context"

	"github.com/matchfield/matchfield/api/internal/rest"
	"github.com/matchfield/matchfield/compute/diagnose"
	"github.com/matchfield/matchfield/compute/fk"
	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/service"
)

func (s *server) GetTemplateDiagnostics(ctx context.Context, req rest.GetTemplateDiagnosticsRequestObject) (rest.GetTemplateDiagnosticsResponseObject, error) {
	l, err := s.svc.Learnt(ctx, req.Array, req.Template, value(req.Params.Version))
	if err != nil {
		return nil, err
	}
	d, err := s.svc.Diagnose(ctx, l)
	theoretical := rest.PlaneWaveOverlap{Slowness: label(l.Version.LabelSlowness, l.Version.LabelOrigin), Overlap: d.TheoreticalOverlap}
	return rest.GetTemplateDiagnostics200JSONResponse{
		Version: l.Version.Number, FrequenciesHz: l.Plan.Frequencies(), EigenvalueShares: d.Shares, SuggestedRanks: d.Ranks, SuggestedRank: d.Rank,
		Calibrated:  rest.PlaneWaveOverlap{Slowness: label(d.Calibrated, registry.Fitted), Overlap: d.CalibratedOverlap},
		Theoretical: nullUnless(theoretical, d.TheoreticalOverlap != nil),
	}, err
}

func (s *server) GetTemplateAmbiguity(ctx context.Context, req rest.GetTemplateAmbiguityRequestObject) (rest.GetTemplateAmbiguityResponseObject, error) {
	l, err := s.svc.Learnt(ctx, req.Array, req.Template, value(req.Params.Version))
	if err != nil {
		return nil, err
	}
	rivals, err := s.svc.Ambiguity(ctx, l, commaList(req.Params.Against), or(req.Params.Top, defaultTop))
	return rest.GetTemplateAmbiguity200JSONResponse{
		Version: l.Version.Number, FrequenciesHz: l.Plan.Frequencies(),
		Others: each(rivals, func(r service.Rival) rest.TemplateOverlap {
			return rest.TemplateOverlap{
				Template: r.Template, Version: r.Version, Source: r.Source, Empirical: r.Empirical, Calibrated: r.Calibrated, Theoretical: r.Theoretical,
			}
		}),
	}, err
}

func (s *server) GetTemplateCoherence(ctx context.Context, req rest.GetTemplateCoherenceRequestObject) (rest.GetTemplateCoherenceResponseObject, error) {
	l, err := s.svc.Learnt(ctx, req.Array, req.Template, value(req.Params.Version))
	if err != nil {
		return nil, err
	}
	out := rest.GetTemplateCoherence200JSONResponse{Version: l.Version.Number, FrequenciesHz: l.Plan.Frequencies(), Sensors: l.Plan.SensorIDs()}
	out.InterBand, out.Full, err = s.svc.Coherence(ctx, l, value(req.Params.Full))
	return out, err
}

func (s *server) GetTemplateCoArray(ctx context.Context, req rest.GetTemplateCoArrayRequestObject) (rest.GetTemplateCoArrayResponseObject, error) {
	l, err := s.svc.Learnt(ctx, req.Array, req.Template, value(req.Params.Version))
	if err != nil {
		return nil, err
	}
	hz := l.Plan.Frequencies()
	band := or(req.Params.Band, len(hz)/2)
	pairs, err := l.CoArray(band)
	if err != nil {
		return nil, err
	}
	return rest.GetTemplateCoArray200JSONResponse{
		Version: l.Version.Number, Band: band, FrequencyHz: hz[band],
		Pairs: each(pairs, func(p diagnose.Pair) rest.SensorPair {
			return rest.SensorPair{From: p.From, To: p.To, EastKm: p.EastKm, NorthKm: p.NorthKm, PhaseDeg: p.PhaseDeg, Coherence: p.Coherence}
		}),
	}, nil
}

func (s *server) GetTemplateWindowPositions(ctx context.Context, req rest.GetTemplateWindowPositionsRequestObject) (rest.GetTemplateWindowPositionsResponseObject, error) {
	l, err := s.svc.Learnt(ctx, req.Array, req.Template, value(req.Params.Version))
	if err != nil {
		return nil, err
	}
	p, err := s.svc.WindowPositions(ctx, l, value(req.Params.Arrival), value(req.Params.MaxShiftS), or(req.Params.Steps, defaultSteps))
	return rest.GetTemplateWindowPositions200JSONResponse{
		Version: l.Version.Number, Arrival: p.Arrival, Reference: p.Reference, ShiftsS: p.ShiftsS, Scores: p.Scores, Matrix: p.Matrix,
	}, err
}

func (s *server) GetBeamPattern(ctx context.Context, req rest.GetBeamPatternRequestObject) (rest.GetBeamPatternResponseObject, error) {
	p, err := s.svc.BeamPattern(ctx, req.Array, req.Recipe, req.Params.Band, fk.Grid{MaxSKm: value(req.Params.MaxSlownessSKm), StepSKm: value(req.Params.StepSKm)})
	if err != nil {
		return nil, err
	}
	power := each(p.Power, func(row []float64) []float32 { return each(row, func(x float64) float32 { return float32(x) }) })
	return rest.GetBeamPattern200JSONResponse{
		FrequenciesHz: p.FrequenciesHz, Grid: rest.SlownessMap{AxisSKm: p.Grid.Axis(), Power: power}, HalfPowerWidth: rest.BeamWidth(p.Width),
		HalfPowerWidths: each(p.Widths, func(w diagnose.Widths) rest.BeamWidth { return rest.BeamWidth(w) }),
	}, nil
}
