// Package dataset presents simulated scenes and the Rutford recording as
// labelled arrivals, for tests and experiments.
package dataset

import (
	"context"
	"fmt"

	"github.com/matchfield/matchfield/compute/evaluate"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/simulate"
)

// Simulated returns a scene's catalogue, in the order of scene.Catalogue.
// A waveform is made each time that it is loaded.
func Simulated(scene *simulate.Scene) evaluate.Dataset {
	blasts := scene.Catalogue()
	data := evaluate.Dataset{
		Sensors:  scene.Sensors,
		Slowness: map[evaluate.Path]geo.Slowness{},
		Load:     func(_ context.Context, i int) ([]wave.Trace, error) { return scene.Record(blasts[i]), nil },
	}
	for _, s := range scene.Sources {
		data.Slowness[evaluate.Path{Source: s.Name, Phase: simulate.KolaPhase}] = s.Theoretical
	}
	for i, b := range blasts {
		data.Arrivals = append(data.Arrivals, evaluate.Arrival{
			ID: fmt.Sprintf("blast-%03d", i), Source: b.Source, Phase: simulate.KolaPhase, Onset: b.Pick, Weight: 1,
		})
	}
	return data
}
