package service

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/matchfield/matchfield/compute/bank"
	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/fk"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/verdict"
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
	if result.Best.Power <= result.PlaneWave.Power {
		result.Best = result.PlaneWave
	}
	return result, nil
}

// grid completes a grid and checks it against the limits. What the request left open gives way to them.
func (s *Service) grid(shelf *catalog.Shelf, asked fk.Grid) (fk.Grid, error) {
	grid, err := shelf.FK.Grid(asked.MaxSKm, asked.StepSKm)
	if err != nil {
		return grid, fkFault(err, "invalid_grid")
	}
	if steps := float64((s.limits.GridPoints - 1) / 2); len(grid.Axis()) > s.limits.GridPoints && steps > 0 {
		switch {
		case asked.StepSKm == 0:
			grid.StepSKm = grid.MaxSKm / steps
		case asked.MaxSKm == 0:
			grid.MaxSKm = grid.StepSKm * steps
		}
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
	matches, credible, err := rankPowers(ctx, shelf, o, powers, max(req.Top, 2))
	if err != nil {
		return nil, err
	}
	result.review(shelf, o, matches)
	for _, m := range matches[:min(req.Top, len(matches))] {
		result.Templates = append(result.Templates, templatePeak(m))
	}
	if credible && req.RelativeTo == "" { // offsets from a template are no rivals of the templates
		result.Best = templatePeak(matches[0])
	}
	return o, nil
}

// rankPowers orders templates by power but, where some are partial, starts with the one that classifying would.
// It reports whether the first may rival the grid: a partial one has more power than
// it deserves against plane waves on all the sensors, so it must also pass its own limits.
func rankPowers(ctx context.Context, shelf *catalog.Shelf, o *field.Observation, powers []float64, top int) (matches []bank.Match, credible bool, err error) {
	ranking := rank(shelf, o, powers, top)
	if ranking.Uneven && shelf.NeedsEnsembles() { // the limits are likelihoods
		scores, err := shelf.Bank.Scores(ctx, o)
		if err != nil {
			return nil, false, err
		}
		ranking = rank(shelf, o, scores, 1)
		first := ranking.Matches[0]
		first.Score = powers[slices.Index(shelf.Bank.Members(), first.Member)]
		ranking.Matches = append([]bank.Match{first}, slices.DeleteFunc(shelf.Bank.Rank(powers, top), func(m bank.Match) bool { return m.Source == first.Source })...)
	}
	return ranking.Matches, len(ranking.Matches) > 0 && (!ranking.Partial || ranking.Verdict().Kind != verdict.Unknown), nil
}

func templatePeak(m bank.Match) Peak {
	info := catalog.InfoOf(m.Member)
	return Peak{Source: m.Source, Template: m.Name, Version: info.Version, Slowness: info.LabelSlowness, Power: m.Score}
}

// scoreGrid scans plane waves or, given a reference, offsets from that template.
func (s *Service) scoreGrid(ctx context.Context, shelf *catalog.Shelf, o *field.Observation, reference *bank.Member, withMap bool, result *FKResult) error {
	side := float64(len(result.Grid.Axis()))
	c := cost{seconds: shelf.FK.Cost(result.Grid, o) / kernelFlopsPerS, bytes: bytesAGridPoint * side * side}
	var t *field.Template
	if reference != nil {
		t = shelf.Bank.Template(reference)
		c.seconds *= float64(t.Vectors.Rank)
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
		m, err = shelf.FK.RelativeMap(ctx, o, t, result.Grid)
	default:
		m.Peak, err = shelf.FK.RelativePeak(ctx, o, t, result.Grid)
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
	result.Warnings = append(result.Warnings, peakWarnings(m.Peak)...)
	return nil
}

// peakWarnings says why a peak may not be the wave's slowness.
func peakWarnings(p fk.Peak) (warnings []field.Warning) {
	if p.OnEdge {
		warnings = append(warnings, field.Warning{Code: "peak_on_edge", Detail: "the best plane wave lies on the grid's edge; raise max_slowness_s_km"})
	}
	if p.OnLine {
		warnings = append(warnings, field.Warning{Code: "collinear_sensors",
			Detail: "the sensors used lie on a line, or nearly, so only the slowness along it is measured and the backazimuth is not; add a sensor off the line"})
	}
	if p.LikeNoise {
		warnings = append(warnings, field.Warning{Code: "no_coherent_wave",
			Detail: "noise alone can reach the best plane wave's power, so its slowness may mean nothing; check the onset, the band and max_slowness_s_km"})
	}
	return warnings
}
