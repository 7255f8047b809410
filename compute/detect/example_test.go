package detect_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/matchfield/matchfield/compute/bank"
	"github.com/matchfield/matchfield/compute/detect"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/compute/wave"
)

func ExampleDetector_Scan() {
	s := newScene() // simulated
	sensors, traces := s.sensors, s.record(between(0, 300), blast{"east", 100}, blast{"east", 200})

	plan, err := spectral.NewPlan(recipe.Default(), sensors)
	if err != nil {
		log.Fatal(err)
	}
	templates, err := bank.New(plan).With(detect.PlaneWave(plan, "east", geo.NewSlowness(90, 7)))
	if err != nil {
		log.Fatal(err)
	}
	d, err := detect.New(templates, detect.Limits{}, detect.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, chunk := range d.Chunks(wave.Extent(traces), 40) {
		// For long data, load just the span that the chunk needs.
		result, err := d.Scan(context.Background(), chunk, wave.Cut(traces, d.Needs(chunk)))
		if err != nil {
			log.Fatal(err)
		}
		for _, t := range result.Triggers {
			if t.Screened == "" {
				fmt.Println(t.Onset.Round(time.Second).Format(time.TimeOnly), t.Template.Source)
			}
		}
	}
	// Output:
	// 00:01:40 east
	// 00:03:20 east
}

func ExampleAssociate() {
	noon := time.Date(2020, 6, 1, 12, 0, 0, 0, time.UTC)
	events, err := detect.Associate([]detect.Pick{
		{Source: "mine", Array: "near", Phase: "P", Onset: noon},
		{Source: "mine", Array: "near", Phase: "P", Onset: noon.Add(9 * time.Second)},
		{Source: "mine", Array: "far", Phase: "P", Onset: noon.Add(20400 * time.Millisecond)},
	}, []detect.Offset{
		{Source: "mine", Array: "near", Phase: "P", OffsetS: 0, ToleranceS: 1},
		{Source: "mine", Array: "far", Phase: "P", OffsetS: 20, ToleranceS: 1},
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, e := range events {
		fmt.Println(e.Time.Format("15:04:05.0"), e.Picks, e.ResidualsS)
	}
	// Output:
	// 12:00:00.2 [0 2] [-0.2 0.2]
	// 12:00:09.0 [1] [0]
}
