package bank_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/matchfield/matchfield/compute/bank"
	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/compute/wave"
)

// Plane waves stand in here for templates learnt by [field.Ensemble].
func Example() {
	sensors := []geo.Sensor{
		{ID: "XX.A..SHZ"},
		{ID: "XX.B..SHZ", Offset: geo.Offset{EastKm: 1}},
		{ID: "XX.C..SHZ", Offset: geo.Offset{NorthKm: 1}},
	}
	plan, err := spectral.NewPlan(recipe.Default(), sensors)
	if err != nil {
		log.Fatal(err)
	}
	entry := func(name string, s geo.Slowness) bank.Entry {
		vectors := field.PlaneWave(plan.Offsets(), plan.Frequencies(), s)
		return bank.Entry{Name: name + "-p", Source: name, Template: &field.Template{SensorIDs: plan.SensorIDs(), Vectors: vectors}}
	}
	mine := geo.NewSlowness(118, 8)
	b, err := bank.New(plan).With(entry("mine", mine), entry("quarry", geo.NewSlowness(300, 6)))
	if err != nil {
		log.Fatal(err)
	}

	// Three seconds that hold a pulse from the mine.
	onset := time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC)
	var traces []wave.Trace
	for _, s := range sensors {
		samples := make([]float64, 120)
		for i := range samples {
			x := 15 * (float64(i)/40 - 1.5 + mine.LeadS(s.Offset))
			samples[i] = x / (1 + x*x) / (1 + x*x)
		}
		traces = append(traces, wave.Trace{ID: s.ID, Start: onset, SampleRateHz: 40, Samples: samples})
	}

	window, err := plan.Cut(traces, onset)
	if err != nil {
		log.Fatal(err)
	}
	scores, err := b.Scores(context.Background(), b.Observe(window))
	if err != nil {
		log.Fatal(err)
	}
	for _, match := range b.Rank(scores, 2) {
		fmt.Printf("%s %.1f\n", match.Source, match.Score)
	}
	// Output:
	// mine 1.0
	// quarry 0.4
}
