package service

import (
	"cmp"
	"context"
	"errors"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/fk"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/internal/registry"
)

// theoreticalSlowness returns the slowness along the great circle from a source to an array, where both
// have coordinates and a velocity is known: the one given, else the source's, else the phase's nominal one.
func theoreticalSlowness(a registry.Array, source registry.Source, phase string, velocityKmS float64) (geo.Slowness, bool) {
	if a.Centroid == nil || source.Position == nil {
		return geo.Slowness{}, false
	}
	distanceKm, backazimuthDeg := geo.Path(*a.Centroid, *source.Position)
	velocityKmS = cmp.Or(velocityKmS, source.VelocitiesKmS[phase], nominalVelocityKmS(phase, distanceKm))
	if velocityKmS == 0 {
		return geo.Slowness{}, false
	}
	return geo.NewSlowness(backazimuthDeg, velocityKmS), true
}

// nominalVelocityKmS returns a regional phase's usual apparent velocity in continental crust, or zero.
func nominalVelocityKmS(phase string, distanceKm float64) float64 {
	// Between these distances the first P and S have travelled along the top of the mantle.
	if (phase == "P" || phase == "S") && distanceKm >= 200 && distanceKm <= 1800 {
		phase += "n"
	}
	switch phase {
	case "Pn":
		return 8
	case "Pg":
		return 6
	case "Sn":
		return 4.6
	case "Sg", "Lg":
		return 3.5
	case "Rg":
		return 3
	}
	return 0
}

// fittedSlowness returns the slowness of the plane wave that best fits a template's ensemble.
func (s *Service) fittedSlowness(ctx context.Context, plan *spectral.Plan, t *field.Template) (geo.Slowness, error) {
	analyzer := fk.New(plan)
	grid := analyzer.DefaultGrid()
	if err := s.checkCost(ctx, cost{seconds: analyzer.FitCost(grid, t) / kernelFlopsPerS}, "give the template its slowness, or use fewer sensors or bands"); err != nil {
		return geo.Slowness{}, err
	}
	peak, err := analyzer.Fit(ctx, t, grid)
	if errors.Is(err, fk.ErrNoAperture) {
		return geo.Slowness{}, nil
	}
	return peak.Slowness, err
}
