package verdict_test

import (
	"fmt"
	"log"

	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/compute/verdict"
)

func ExampleJudge_Decide() {
	plan, err := spectral.NewPlan(recipe.Default(), []geo.Sensor{
		{ID: "XX.N..SHZ", Offset: geo.Offset{NorthKm: 1}}, {ID: "XX.E..SHZ", Offset: geo.Offset{EastKm: 1}},
		{ID: "XX.S..SHZ", Offset: geo.Offset{NorthKm: -1}}, {ID: "XX.W..SHZ", Offset: geo.Offset{EastKm: -1}},
	})
	if err != nil {
		log.Fatal(err)
	}
	// LeaveOneOut measured these when the template was built.
	quarry := verdict.Summarize(plan, verdict.Values{
		Scores:     []float64{0.84, 0.88, 0.79, 0.86, 0.90},
		OffsetsSKm: []float64{0.002, 0.001, 0.004, 0.003, 0.002},
		Sensors:    []float64{4, 4, 4, 4, 4},
	}, 1)
	judge := verdict.NewJudge(plan, []verdict.Summary{quarry})

	for _, offsetSKm := range []float64{0.003, 0.02} {
		v := judge.Decide([]verdict.Candidate{{Source: "quarry", Summary: quarry, Score: 0.83, OffsetSKm: offsetSKm, Sensors: 4}})
		fmt.Println(v.Kind)
	}
	// Output:
	// attributed
	// unknown
}
