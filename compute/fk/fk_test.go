package fk_test

import (
	"context"
	"errors"
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/fk"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/internal/kernel"
	"github.com/matchfield/matchfield/compute/recipe"
)

// tolerance is what the package promises against the score of the same vector in float64.
const tolerance = 1e-4

// requireMap compares the corners of m, its middle and random points with the scores of t, turned to each.
func (s *scene) requireMap(tb testing.TB, m *fk.Map, o *field.Observation, t *field.Template) {
	tb.Helper()
	axis := m.Grid.Axis()
	if len(m.Power) != len(axis)*len(axis) {
		tb.Fatalf("the map has %d points for an axis of %d", len(m.Power), len(axis))
	}
	score := func(slowness geo.Slowness) float64 { return s.turned(t, slowness).Score(o, s.plan.Recipe()).Total }
	points := []int{0, len(axis) - 1, len(m.Power) / 2, len(m.Power) - len(axis), len(m.Power) - 1}
	for range 60 {
		points = append(points, s.IntN(len(m.Power)))
	}
	for _, i := range points {
		slowness := geo.Slowness{EastSKm: axis[i%len(axis)], NorthSKm: axis[i/len(axis)]}
		if got, want := float64(m.Power[i]), score(slowness); !(math.Abs(got-want) <= tolerance) {
			tb.Fatalf("power at %v on %v is %g, want %g", slowness, m.Grid, got, want)
		}
	}
	if want := score(m.Peak.Slowness); !(math.Abs(m.Peak.Power-want) <= 1e-9) || m.Peak.Power < float64(slices.Max(m.Power))-tolerance {
		tb.Fatalf("the peak %+v should have power %g, and no less than the map's %g", m.Peak, want, slices.Max(m.Power))
	}
}

func TestMapsAgreeWithScores(t *testing.T) {
	for _, set := range kernel.Sets() {
		t.Run(set.String(), func(t *testing.T) {
			defer kernel.Use(set)()
			for seed := range uint64(16) {
				sc := scales[seed%4]
				s := newScene(seed, sc, func(r *recipe.Recipe, _ []geo.Sensor) {
					if seed%3 == 0 {
						r.Statistic = recipe.Energy
					}
					for k := range r.Bands() * int(seed%2) {
						r.BandWeights = append(r.BandWeights, float64(k%3))
					}
				})
				// The coarser grids are computed point by point, and the finer interpolated.
				grid := fk.Grid{MaxSKm: sc.usualSKm, StepSKm: sc.usualSKm / []float64{1, 17, 60, 100}[seed/4]}
				o := s.observe(s.planeWave(geo.NewSlowness(360*s.Float64(), 2/sc.usualSKm)), 0.5, []int{0, 5}[:seed%3]...)
				s.requireMap(t, must(s.Map(t.Context(), o, grid)), o, s.planeWave(geo.Slowness{}))

				template := s.scattered(1)
				clear(template.Vectors.At(1, 0))
				o = s.observe(template, 0.5, []int{0, 5}[:seed%3]...)
				s.requireMap(t, must(s.RelativeMap(t.Context(), o, template, grid)), o, template)
			}
		})
	}
}

// Two sensors and one band put all the power in the fastest sinusoid, which is the worst case for interpolation.
func TestInterpolationAtItsHardest(t *testing.T) {
	for _, limit := range []float64{0.001, 0.03, 0.3, 2} {
		s := newScene(1, scale{apertureKm: 3, minHz: 12, maxHz: 12, stepHz: 1}, func(r *recipe.Recipe, sensors []geo.Sensor) {
			r.Sensors = []string{sensors[0].ID, sensors[1].ID}
			sensors[0].Offset, sensors[1].Offset = geo.Offset{}, geo.Offset{EastKm: 2, NorthKm: 1}
		})
		o := s.observe(s.planeWave(geo.Slowness{EastSKm: limit / 3}), 0)
		s.requireMap(t, must(s.Map(t.Context(), o, fk.Grid{MaxSKm: limit, StepSKm: limit / 300})), o, s.planeWave(geo.Slowness{}))
	}
}

func TestLargestGridOnSeveralCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	s := newScene(1, scales[1], nil)
	o := s.observe(s.planeWave(geo.NewSlowness(118, 8)), 0.5)
	s.requireMap(t, must(s.Map(t.Context(), o, fk.Grid{MaxSKm: 2, StepSKm: 0.004})), o, s.planeWave(geo.Slowness{}))
}

func TestDefaultGridFindsTheWaveAtEveryScale(t *testing.T) {
	for seed := range uint64(12) {
		sc := scales[seed%4]
		s := newScene(seed, sc, nil)
		truth := geo.NewSlowness(360*s.Float64(), 1/sc.usualSKm)
		peak := must(s.Peak(t.Context(), s.observe(s.planeWave(truth), 0), s.DefaultGrid()))
		if s.widthsApart(peak.Slowness, truth) > 1e-3 || peak.Power < 0.9999 || peak.OnEdge || peak.OnLine || peak.LikeNoise {
			t.Errorf("%s: the peak on %v is %+v, want %v", sc.name, s.DefaultGrid(), peak, truth)
		}
	}
}

func TestWaveBeyondTheGridPeaksOnItsEdge(t *testing.T) {
	s := newScene(1, scales[1], nil)
	peak := must(s.Peak(t.Context(), s.observe(s.planeWave(geo.Slowness{EastSKm: 0.11}), 0), fk.Grid{MaxSKm: 0.1, StepSKm: 0.002}))
	if !peak.OnEdge || peak.Slowness.EastSKm > 0.1+1e-12 {
		t.Errorf("the peak is %+v", peak)
	}
}

func TestLineOfSensorsMeasuresOneComponent(t *testing.T) {
	s := newScene(1, scales[1], func(_ *recipe.Recipe, sensors []geo.Sensor) {
		for n := range sensors {
			sensors[n].Offset.NorthKm = sensors[n].Offset.EastKm
		}
	})
	o := s.observe(s.planeWave(geo.Slowness{EastSKm: 0.04}), 0)
	want := geo.Slowness{EastSKm: 0.02, NorthSKm: 0.02}
	if peak := must(s.Peak(t.Context(), o, s.DefaultGrid())); s.widthsApart(peak.Slowness, want) > 1e-3 || peak.OnEdge || !peak.OnLine {
		t.Errorf("the peak is %+v, want %v", peak, want)
	}
	if offset := s.Offset(o, s.planeWave(geo.Slowness{})); s.widthsApart(offset.Slowness, want) > 1e-3 {
		t.Errorf("the offset is %+v, want %v", offset, want)
	}
}

func TestFitMaximisesTheEnsemblesPower(t *testing.T) {
	s := newScene(2, scales[1], nil)
	var members []field.Member
	for i := range 6 {
		o := s.observe(s.planeWave(geo.NewSlowness(110+3*float64(i), 8)), 1)
		members = append(members, field.Member{Observation: o, Weight: 1})
	}
	for _, members := range [][]field.Member{members, members[:1]} { // of full rank, and not
		power := func(slowness geo.Slowness) (mean float64) {
			for _, m := range members {
				mean += s.planeWave(slowness).Score(m.Observation, s.plan.Recipe()).Total / float64(len(members))
			}
			return mean
		}
		fit := must(s.Fit(t.Context(), must(must(field.NewEnsemble(members, 0)).Template(1)), s.DefaultGrid()))
		if want := power(fit.Slowness); math.Abs(fit.Power-want) > 1e-6 || want < 0.4 {
			t.Errorf("the fit is %+v, and the members' mean power there %g", fit, want)
		}
		for azimuth := 0.0; azimuth < 360; azimuth += 60 {
			if near := fit.Slowness.Add(geo.NewSlowness(azimuth, 100/s.BeamWidthSKm())); power(near) > fit.Power {
				t.Errorf("%v has more power than the fit %+v", near, fit)
			}
		}
	}

	truth := geo.NewSlowness(300, 6)
	if fit := must(s.Fit(t.Context(), s.planeWave(truth), s.DefaultGrid())); s.widthsApart(fit.Slowness, truth) > 1e-3 {
		t.Errorf("bare vectors fit %+v, want %v", fit, truth)
	}
}

func TestRefusals(t *testing.T) {
	s := newScene(1, scales[1], nil)
	o := s.observe(s.planeWave(geo.Slowness{}), 1)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := s.Map(ctx, o, s.DefaultGrid()); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
	if _, err := s.Peak(t.Context(), o, fk.Grid{}); err == nil {
		t.Error("an empty grid was searched")
	}
	foreign := s.scattered(1)
	foreign.SensorIDs = slices.Repeat([]string{"YY.FAR..SHZ"}, 12)
	if _, err := s.RelativePeak(t.Context(), o, foreign, s.DefaultGrid()); !errors.Is(err, fk.ErrNoAperture) {
		t.Errorf("no shared sensors: %v", err)
	}

	s = newScene(1, scale{minHz: 2, maxHz: 12, stepHz: 0.5}, nil)
	if _, err := s.Peak(t.Context(), o, s.DefaultGrid()); !errors.Is(err, fk.ErrNoAperture) {
		t.Errorf("one position: %v", err)
	}
	if offset := s.Offset(o, s.scattered(1)); offset != (fk.Offset{}) {
		t.Errorf("one position gave %+v", offset)
	}
}
