package evaluate_test

import (
	"context"
	"fmt"
	"log"

	"github.com/matchfield/matchfield/compute/evaluate"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/simulate"
)

func ExampleRun() {
	// Six simulated blasts from each of two mines stand in for an archive.
	scene := simulate.Kola(1)
	var blasts []simulate.Blast
	data := evaluate.Dataset{
		Sensors: scene.Sensors,
		Load:    func(_ context.Context, i int) ([]wave.Trace, error) { return scene.Record(blasts[i]), nil },
	}
	for i := range 12 {
		b := scene.Blast(scene.Sources[i%2], i)
		blasts = append(blasts, b)
		data.Arrivals = append(data.Arrivals, evaluate.Arrival{ID: fmt.Sprint(i), Source: b.Source, Onset: b.Pick, Weight: 1})
	}

	report, err := evaluate.Run(context.Background(), data, scene.Recipe, evaluate.Options{
		Classifiers: []evaluate.Classifier{evaluate.MatchedField, evaluate.PlaneWave},
	})
	if err != nil {
		log.Fatal(err)
	}
	result := report.Classifiers[evaluate.MatchedField]
	fmt.Println(result.Correct, "of", result.Total)
	fmt.Println(report.Skipped[evaluate.PlaneWave])
	// Output:
	// 12 of 12
	// no theoretical slowness is known for kirovogorsk, olenegorsk: give every source coordinates and a phase velocity, or a slowness
}
