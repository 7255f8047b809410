package geo_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/matchfield/matchfield/compute/geo"
)

func at(latitude, longitude float64) geo.Point {
	return geo.Point{LatitudeDeg: latitude, LongitudeDeg: longitude}
}

func TestPath(t *testing.T) {
	dms := func(d, m, s float64) float64 { return d + m/60 + s/3600 }
	for _, c := range []struct {
		name            string
		station, source geo.Point
		km, deg         float64
	}{
		{"a degree of the equator", at(0, 0), at(0, 1), 111.319491, 90},
		{"over the 180th meridian", at(0, -179.5), at(0, 179.5), 111.319491, 270},
		{"the meridian quadrant", at(0, 20), at(90, 20), 10001.965729, 0},
		{"Flinders Peak to Buninyong", at(-dms(37, 57, 3.7203), dms(144, 25, 29.5244)), at(-dms(37, 39, 10.1561), dms(143, 55, 35.3839)), 54.972271, dms(306, 52, 5.37)},
		{"no distance", at(69, 25), at(69, 25), 0, 0},
	} {
		if km, deg := geo.Path(c.station, c.source); !(math.Abs(km-c.km) < 1e-5 && math.Abs(deg-c.deg) < 1e-5) {
			t.Errorf("%s: %.6f km at %.6f°, want %.6f km at %.6f°", c.name, km, deg, c.km, c.deg)
		}
	}
	if km, deg := geo.Path(at(0, 0), at(0, 180)); !(math.Abs(km/20003.93-1) < 0.002 && deg >= 0 && deg < 360) {
		t.Errorf("antipode: %g km at %g°", km, deg)
	}
}

// The geodesic, computed another way, is the oracle: over a few km the two agree to centimetres.
func TestOffsetsFollowGeodesicsFromTheCentroid(t *testing.T) {
	for name, points := range map[string][]geo.Point{
		"Finnmark":       {at(69.53, 25.50), at(69.54, 25.53), at(69.52, 25.47)},
		"180th meridian": {at(-17, 179.99), at(-17.01, -179.98), at(-16.98, 180)},
		"near the pole":  {at(-89.99, 0), at(-89.98, 120), at(-89.99, -130)},
	} {
		sensors := []geo.Sensor{{Position: &points[0]}, {Position: &points[1]}, {Position: &points[2]}}
		centroid, _ := geo.Locate(sensors)
		for i, got := range geo.SensorOffsets(sensors) {
			km, deg := geo.Path(centroid, points[i])
			sin, cos := math.Sincos(deg * math.Pi / 180)
			if km > 5 || !(math.Hypot(got.EastKm-km*sin, got.NorthKm-km*cos) < 1e-5) {
				t.Errorf("%s, point %d: %+v, want %g km at %g°", name, i, got, km, deg)
			}
		}
	}
}

func TestLocate(t *testing.T) {
	sensors := []geo.Sensor{{Position: new(at(0, 0))}, {Position: new(at(0, 0.02))}, {}}
	if _, ok := geo.Locate(sensors); ok || sensors[0].Offset != (geo.Offset{}) {
		t.Error("located an array in which a sensor has no position")
	}
	centroid, ok := geo.Locate(sensors[:2])
	aperture := geo.ApertureKm(geo.SensorOffsets(sensors))
	if !ok || math.Abs(centroid.LongitudeDeg-0.01) > 1e-12 || math.Abs(aperture-2.22639) > 1e-5 {
		t.Errorf("centroid %+v, aperture %g km", centroid, aperture)
	}
}

func TestSlownessRoundTrip(t *testing.T) {
	for _, deg := range []float64{0, 45, 180, 307.1, 359.999} {
		s := geo.NewSlowness(deg, 8)
		gotDeg, _ := s.BackazimuthDeg()
		gotKmS, _ := s.VelocityKmS()
		if math.Abs(gotDeg-deg) > 1e-9 || math.Abs(gotKmS-8) > 1e-12 {
			t.Errorf("%g°: got %g° at %g km/s", deg, gotDeg, gotKmS)
		}
	}
	if deg, _ := (geo.Slowness{EastSKm: -1e-20, NorthSKm: 1}).BackazimuthDeg(); deg != 0 {
		t.Errorf("a hair west of north is %g°, want 0", deg)
	}
	_, hasDirection := geo.Slowness{}.BackazimuthDeg()
	_, hasVelocity := geo.Slowness{}.VelocityKmS()
	if hasDirection || hasVelocity {
		t.Error("zero slowness has a direction or a velocity")
	}
}

func ExampleSlowness_LeadS() {
	fromEast := geo.NewSlowness(90, 8)
	fmt.Printf("%.3f s early\n", fromEast.LeadS(geo.Offset{EastKm: 2}))
	// Output: 0.250 s early
}
