package dataset

import (
	"fmt"

	"github.com/matchfield/matchfield/compute/evaluate"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/internal/simulate"
)

// Remedy is a simulated mine that one template of rank one fits badly, and a
// neighbour that takes its blasts. After differs from Before only in the mine's templates.
type Remedy struct {
	Before, After evaluate.Dataset
	Recipe        recipe.Recipe
}

// TwoPits has a mine with pits 4 km apart, which After gives a template each.
func TwoPits(seed uint64, blasts int) Remedy {
	scene := neighbours(seed, blasts)
	scene.Sources[0].Pits = []geo.Offset{{}, {NorthKm: 4}}
	return remedy(scene, 1, func(b simulate.Blast) string { return fmt.Sprint("pit-", b.Pit) })
}

// TwoMechanisms has a mine whose blasts alternate between two mechanisms, which After gives rank two.
func TwoMechanisms(seed uint64, blasts int) Remedy {
	scene := neighbours(seed, blasts)
	scene.Sources[0].MechanismsDeg = []float64{0, 90}
	return remedy(scene, 2, func(simulate.Blast) string { return "both" })
}

// neighbours returns two compact mines in the Kola medium, 0.6 km apart.
func neighbours(seed uint64, blasts int) *simulate.Scene {
	scene := simulate.Kola(seed)
	mine := scene.Sources[0]
	mine.Name, mine.Blasts, mine.SpreadKm = "mine", blasts, 0.15
	neighbour := mine
	neighbour.Name = "neighbour"
	neighbour.Position.EastKm += 0.6
	scene.Sources = []simulate.Source{mine, neighbour}
	return scene
}

func remedy(scene *simulate.Scene, rank int, group func(simulate.Blast) string) Remedy {
	r := Remedy{Before: Simulated(scene), After: Simulated(scene), Recipe: scene.Recipe}
	r.After.Ranks = map[string]int{}
	for i, b := range scene.Catalogue() {
		if b.Source == scene.Sources[0].Name {
			r.After.Arrivals[i].Groups = []string{group(b)}
			r.After.Ranks[group(b)] = rank
		}
	}
	return r
}
