package spectral_test

import (
	"fmt"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
)

func ExamplePlan_Observe() {
	sensors := spiral(9)
	traces := record(sensors, hum(1, 2, 8)) // a plane wave from 118° at 8 km/s
	clear(traces[4].Samples)

	plan, err := spectral.NewPlan(recipe.Default(), sensors)
	if err != nil {
		panic(err)
	}
	observation, warnings, err := plan.Observe(traces, onset)
	if err != nil {
		panic(err)
	}
	fmt.Println(warnings[0].Sensor, "is", warnings[0].Code)

	for _, deg := range []float64{118, 298} {
		steered := field.Template{
			SensorIDs: plan.SensorIDs(),
			Vectors:   field.PlaneWave(plan.Offsets(), plan.Frequencies(), geo.NewSlowness(deg, 8)),
		}
		fmt.Printf("from %g°: %.1f\n", deg, steered.Score(observation, plan.Recipe()).Total)
	}
	// Output:
	// XX.S4..SHZ is dead
	// from 118°: 1.0
	// from 298°: 0.1
}
