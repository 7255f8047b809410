package fk_test

import (
	"context"
	"fmt"
	"log"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/fk"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
)

func Example() {
	plan, err := spectral.NewPlan(recipe.Default(), []geo.Sensor{
		{ID: "XX.A..SHZ"},
		{ID: "XX.B..SHZ", Offset: geo.Offset{EastKm: 0.9}},
		{ID: "XX.C..SHZ", Offset: geo.Offset{EastKm: -0.4, NorthKm: 0.6}},
		{ID: "XX.D..SHZ", Offset: geo.Offset{EastKm: -0.3, NorthKm: -0.7}},
	})
	if err != nil {
		log.Fatal(err)
	}
	// A perfect plane wave stands in for what plan.Observe makes of traces.
	arrival := field.PlaneWave(plan.Offsets(), plan.Frequencies(), geo.NewSlowness(118, 8))
	o := &field.Observation{
		SensorIDs: plan.SensorIDs(),
		Live:      []bool{true, true, true, true},
		Snapshots: field.Snapshots{Bands: arrival.Bands, Count: 1, Sensors: arrival.Sensors, Data: arrival.Data},
	}

	analyzer := fk.New(plan)
	peak, err := analyzer.Peak(context.Background(), o, analyzer.DefaultGrid())
	if err != nil {
		log.Fatal(err)
	}
	backazimuthDeg, _ := peak.Slowness.BackazimuthDeg()
	fmt.Printf("%.1f°, %.3f s/km, power %.2f\n", backazimuthDeg, peak.Slowness.SKm(), peak.Power)

	// Relative FK says how far the arrival lies from a template's source.
	vectors := field.PlaneWave(plan.Offsets(), plan.Frequencies(), geo.NewSlowness(118, 5))
	offset := analyzer.Offset(o, &field.Template{SensorIDs: plan.SensorIDs(), Vectors: vectors})
	fmt.Printf("%.3f s/km from the template\n", offset.Slowness.SKm())
	// Output:
	// 118.0°, 0.125 s/km, power 1.00
	// 0.075 s/km from the template
}
