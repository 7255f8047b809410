package api

import (
	"context"

	"github.com/matchfield/matchfield/api/internal/rest"
	"github.com/matchfield/matchfield/compute/fk"
	"github.com/matchfield/matchfield/service"
)

func (s *server) FK(ctx context.Context, req rest.FKRequestObject) (rest.FKResponseObject, error) {
	p := req.Params
	onset, err := parseTime("onset", &p.Onset)
	if err != nil {
		return nil, err
	}
	body, err := s.readFile(ctx, req.Body, req.ContentType, req.Params.SkipDamaged)
	if err != nil {
		return nil, err
	}
	r, err := s.svc.FK(ctx, service.FKRequest{
		Array: req.Array, Recipe: recipeName(p.Recipe), Onset: onset, Top: or(p.Top, defaultTop),
		Grid: fk.Grid{MaxSKm: value(p.MaxSlownessSKm), StepSKm: value(p.StepSKm)}, RelativeTo: value(p.RelativeTo), Map: value(p.Grid),
	}, body)
	if err != nil {
		return nil, err
	}
	out := rest.FK200JSONResponse{
		Onset: r.Onset, Recipe: recipeName(p.Recipe), PlaneWave: peak(r.PlaneWave), Templates: each(r.Templates, peak), Best: peak(r.Best),
		MaxSlownessSKm: r.Grid.MaxSKm, StepSKm: r.Grid.StepSKm, Sensors: r.Sensors, Warnings: warnings(r.Warnings),
	}
	if t := r.Relative; t != nil {
		out.Relative = &rest.RelativeFK{Source: t.Source, Template: t.Template, Version: t.Version, OffsetSKm: r.PlaneWave.Slowness.SKm()}
	}
	if r.Power != nil {
		out.Grid = slownessMap(r.Grid, r.Power)
	}
	return out, nil
}

func slownessMap(grid fk.Grid, power []float32) *rest.SlownessMap {
	axis := grid.Axis()
	return &rest.SlownessMap{AxisSKm: axis, Power: rows(power, len(axis))}
}

func peak(p service.Peak) rest.FKPeak {
	kind, s := rest.FKPeakKindTemplate, p.Slowness
	if p.Template == "" {
		kind = rest.FKPeakKindPlaneWave
	}
	return rest.FKPeak{
		Kind: kind, Source: p.Source, Template: p.Template, Version: p.Version, Power: p.Power, EastSKm: s.EastSKm, NorthSKm: s.NorthSKm,
		SlownessSKm: s.SKm(), BackazimuthDeg: nullUnless(s.BackazimuthDeg()), VelocityKmS: nullUnless(s.VelocityKmS()),
	}
}
