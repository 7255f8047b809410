package service

import (
	"context"
	"errors"
	"time"

	"github.com/matchfield/matchfield/compute/bank"
	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/fk"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/service/internal/catalog"
)

const (
	bytesAGridPoint = 32 // as a number, and then as text
	coarserGrid     = "use a coarser grid, or fewer sensors or bands"
)

// FKRequest asks for a signal's slowness.
type FKRequest struct {
	Array, Recipe string
	Onset         time.Time
	Grid          fk.Grid // a zero field follows from the array and the band
	RelativeTo    string  // a template, whose vectors the grid then holds offsets from
	Map           bool    // return the map as well as its peak
	Top           int     // templates to list
}

// Peak is a plane wave or, where Template is set, a template at its label slowness.
type Peak struct {
	Source, Template string
	Version          int
	Slowness         geo.Slowness
	Power            float64
}

// FKResult is the answer to an FKRequest.
type FKResult struct {
	Window
	Grid      fk.Grid
	PlaneWave Peak
	Templates []Peak // best first, one a source
	Best      Peak
	Relative  *Peak     // the template of RelativeTo
	Power     []float32 // [north][east], where the map was asked for
}

// FK scores a slowness grid and, beside it, every active template. It makes no query.
func (s *Service) FK(ctx context.Context, req FKRequest, body Body) (*FKResult, error) {
	a, shelf, err := s.shelf(req.Array, req.Recipe)
	if err != nil {
		return nil, err
	}
	grid, err := s.grid(shelf, req.Grid)
	if err != nil {
		return nil, err
	}
	reference := shelf.Bank.Member(req.RelativeTo)
	if req.RelativeTo != "" && reference == nil {
		return nil, fault.NotFound.New("template_not_found", "recipe %q of array %q has no active template %q", req.Recipe, req.Array, req.RelativeTo)
	}
	r, err := s.decode(ctx, body, a.Has, shelf.Plan.Span(req.Onset))
	if err != nil {
		return nil, err
	}
	result := &FKResult{Grid: grid}
	o, err := s.scoreTemplates(ctx, shelf, r, req, result)
	if err != nil {
		return nil, err
	}
	if err := s.scoreGrid(ctx, shelf, o, reference, req.Map, result); err != nil {
		return nil, err
	}
	// Offsets from a template are no rivals of the templates.
	if result.Best = result.PlaneWave; reference == nil && len(result.Templates) > 0 && result.Templates[0].Power > result.Best.Power {
		result.Best = result.Templates[0]
	}
	return result, nil
}

// grid completes a grid and checks it against the limits.
func (s *Service) grid(shelf *catalog.Shelf, asked fk.Grid) (fk.Grid, error) {
	grid, err := shelf.FK.Grid(asked.MaxSKm, asked.StepSKm)
	if err != nil {
		return grid, fkFault(err, "invalid_grid")
	}
	if n := len(grid.Axis()); n > s.limits.GridPoints {
		return grid, fault.Invalid.New("invalid_grid", "the grid has %d points a side, and the limit is %d: raise step_s_km", n, s.limits.GridPoints)
	}
	return grid, nil
}

func fkFault(err error, code string) error {
	if errors.Is(err, fk.ErrNoAperture) {
		code = "no_aperture"
	}
	return fault.Invalid.New(code, "%v", err)
}

func (s *Service) scoreTemplates(ctx context.Context, shelf *catalog.Shelf, r recording, req FKRequest, result *FKResult) (o *field.Observation, err error) {
	slot, err := s.admitWork(ctx, scoringCost(shelf, r), smallerWindow)
	if err != nil {
		return nil, err
	}
	defer slot.Release()
	if o, result.Window, err = observe(shelf, r, req.Onset); err != nil {
		return nil, err
	}
	powers, err := shelf.Bank.Powers(ctx, o)
	if err != nil {
		return nil, err
	}
	for i, m := range shelf.Bank.Rank(powers, req.Top) {
		if i == 0 {
			result.Warnings = append(result.Warnings, shelf.Bank.Template(m.Member).CheckSensors(o, shelf.Plan.Frequencies())...)
		}
		result.Templates = append(result.Templates, templatePeak(m))
	}
	return o, nil
}

func templatePeak(m bank.Match) Peak {
	info := catalog.InfoOf(m.Member)
	return Peak{Source: m.Source, Template: m.Name, Version: info.Version, Slowness: info.LabelSlowness, Power: m.Score}
}

// scoreGrid scans plane waves or, given a reference, offsets from that template.
func (s *Service) scoreGrid(ctx context.Context, shelf *catalog.Shelf, o *field.Observation, reference *bank.Member, withMap bool, result *FKResult) error {
	side := float64(len(result.Grid.Axis()))
	c := cost{seconds: shelf.FK.Cost(result.Grid, o) / kernelFlopsPerS, bytes: bytesAGridPoint * side * side}
	if reference != nil {
		c.seconds *= float64(shelf.Bank.Template(reference).Vectors.Rank)
	}
	slot, err := s.admitWork(ctx, c, coarserGrid)
	if err != nil {
		return err
	}
	defer slot.Release()

	m := new(fk.Map)
	switch {
	case reference == nil && withMap:
		m, err = shelf.FK.Map(ctx, o, result.Grid)
	case reference == nil:
		m.Peak, err = shelf.FK.Peak(ctx, o, result.Grid)
	case withMap:
		m, err = shelf.FK.RelativeMap(ctx, o, shelf.Bank.Template(reference), result.Grid)
	default:
		m.Peak, err = shelf.FK.RelativePeak(ctx, o, shelf.Bank.Template(reference), result.Grid)
	}
	if errors.Is(err, fk.ErrNoAperture) {
		return fkFault(err, "")
	} else if err != nil {
		return err
	}
	result.PlaneWave, result.Power = Peak{Slowness: m.Peak.Slowness, Power: m.Peak.Power}, m.Power
	if reference != nil {
		result.Relative = new(templatePeak(bank.Match{Member: reference}))
	}
	if m.Peak.OnEdge {
		result.Warnings = append(result.Warnings, field.Warning{Code: "peak_on_edge", Detail: "the best plane wave lies on the grid's edge; raise max_slowness_s_km"})
	}
	return nil
}
