package fk_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/matchfield/matchfield/compute/fk"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
)

func TestGridFillsWhatIsNotGiven(t *testing.T) {
	s := newScene(1, scales[1], nil)
	usual := s.DefaultGrid()
	for _, c := range []struct {
		maxSKm, stepSKm float64
		want            fk.Grid
	}{
		{0.3, 0.003, fk.Grid{MaxSKm: 0.3, StepSKm: 0.003}},
		{0.25, 0, fk.Grid{MaxSKm: 0.25, StepSKm: 0.0025}},
		{50, 0, fk.Grid{MaxSKm: 50, StepSKm: 0.1}},
		{0, 0.01, fk.Grid{MaxSKm: usual.MaxSKm, StepSKm: 0.01}},
		{0, 1e-5, fk.Grid{MaxSKm: 0.005, StepSKm: 1e-5}},
	} {
		got, err := s.Grid(c.maxSKm, c.stepSKm)
		if err != nil || math.Abs(got.MaxSKm-c.want.MaxSKm)+math.Abs(got.StepSKm-c.want.StepSKm) > 1e-12 {
			t.Errorf("Grid(%g, %g) = %v, %v; want %v", c.maxSKm, c.stepSKm, got, err, c.want)
		}
	}
}

func TestDefaultGridResolvesTheBeamOfTwoDistantArrays(t *testing.T) {
	s := newScene(1, scales[1], func(_ *recipe.Recipe, sensors []geo.Sensor) {
		for n := range 6 {
			sensors[n].Offset.EastKm += 800
		}
	})
	if g := s.DefaultGrid(); g.Validate() != nil || g.StepSKm > s.BeamWidthSKm()/4 {
		t.Errorf("the grid is %v for a beam of %g s/km", g, s.BeamWidthSKm())
	}
}

func TestBadGridsSayWhy(t *testing.T) {
	s := newScene(1, scales[1], nil)
	for _, c := range []struct {
		maxSKm, stepSKm float64
		want            string
	}{
		{-1, 0, "greatest slowness is -1"},
		{math.NaN(), 0.1, "greatest slowness is NaN"},
		{math.Inf(1), 0, "greatest slowness is +Inf"},
		{0, -1, "step is -1"},
		{0.1, 0.2, "step is 0.2"},
		{1, 0.001, "2001 points a side, and the limit is 1001; use a step of at least 0.002"},
	} {
		if _, err := s.Grid(c.maxSKm, c.stepSKm); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("Grid(%g, %g): %v; want %q", c.maxSKm, c.stepSKm, err, c.want)
		}
	}
}

func TestAxisEndsOnTheNearestStep(t *testing.T) {
	if got := (fk.Grid{MaxSKm: 0.55, StepSKm: 0.25}).Axis(); !slices.Equal(got, []float64{-0.5, -0.25, 0, 0.25, 0.5}) {
		t.Errorf("the axis is %v", got)
	}
}

func TestDefaultGridReachesCrustalWavesOnWideArrays(t *testing.T) {
	for _, sc := range []scale{{"network", 200, 0.5, 2, 0.05, 0.06}, {"Lg on a teleseismic array", 10, 2, 8, 1.0 / 3, 0.28}} {
		s, truth := newScene(1, sc, nil), geo.NewSlowness(110, 1/sc.usualSKm)
		if peak := must(s.Peak(t.Context(), s.observe(s.planeWave(truth), 0.3), s.DefaultGrid())); s.widthsApart(peak.Slowness, truth) > 0.2 {
			t.Errorf("%s: the peak on %v is %+v, want %v", sc.name, s.DefaultGrid(), peak, truth)
		}
	}
}
