package fk_test

import (
	"math"
	"testing"

	"github.com/matchfield/matchfield/compute/fk"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
)

func TestOffsetIsThePeakOfTheRelativeMap(t *testing.T) {
	for seed := range uint64(80) {
		s := newScene(seed, scales[seed%4], nil)
		template := s.scattered(1 + int(seed%3/2))
		widths := []float64{0, 0.3, 1, 2, 3}[seed%5] // from 1 on, Newton's method alone would stop on a side lobe
		truth := geo.NewSlowness(360*s.Float64(), 1/(1e-9+widths*s.BeamWidthSKm()))
		o := s.observe(s.turned(template, truth), 0.7, 3)

		got := s.Offset(o, template)
		want := must(s.RelativePeak(t.Context(), o, template, fk.Grid{MaxSKm: 4 * s.BeamWidthSKm(), StepSKm: s.BeamWidthSKm() / 10}))
		if s.widthsApart(got.Slowness, want.Slowness) > 1e-3 || math.Abs(got.Power-want.Power) > 1e-6 || s.widthsApart(got.Slowness, truth) > 0.2 {
			t.Errorf("seed %d: the offset is %+v, the map's peak %+v and the truth %v", seed, got, want, truth)
		}
	}
}

func TestHalfABeamWidthHalvesThePower(t *testing.T) {
	for _, sc := range scales {
		sc.minHz = sc.maxHz
		s := newScene(1, sc, func(_ *recipe.Recipe, sensors []geo.Sensor) {
			for n := range sensors {
				sensors[n].Offset.NorthKm /= 3 // so that the width depends on direction
			}
		})
		template := s.planeWave(geo.Slowness{})
		for _, azimuth := range []float64{0, 45, 90} {
			small := geo.NewSlowness(azimuth, 10/s.BeamWidthSKm())
			perWidth := small.SKm() / s.Offset(s.observe(s.planeWave(small), 0), template).BeamWidths
			o := s.observe(s.planeWave(geo.NewSlowness(azimuth, 2/perWidth)), 0)
			if power := template.Score(o, s.plan.Recipe()).Total; math.Abs(power-0.5) > 0.06 {
				t.Errorf("%s, %g°: half a width off, the power is %g", sc.name, azimuth, power)
			}
		}
	}
}
