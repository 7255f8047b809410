package bank

import (
	"sync"

	"github.com/matchfield/matchfield/compute/internal/estimator"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
)

// shape is what follows from a plan alone. All the banks that descend from one [New] share it.
type shape struct {
	plan   *spectral.Plan
	recipe recipe.Recipe
	hz     []float64

	bands, snapshots, sensors int

	bandWeights []float32 // they sum to one
	everySensor []int     // 0 to sensors-1

	tables tableCache
	frames sync.Pool
}

func newShape(plan *spectral.Plan) *shape {
	s := &shape{plan: plan, recipe: plan.Recipe(), hz: plan.Frequencies(), sensors: len(plan.Sensors())}
	s.bands, s.snapshots = len(s.hz), s.recipe.Tapers
	if s.filterbank() {
		s.snapshots = estimator.Instants
	}
	for _, w := range s.recipe.Weights() {
		s.bandWeights = append(s.bandWeights, float32(w))
	}
	for n := range s.sensors {
		s.everySensor = append(s.everySensor, n)
	}
	s.frames.New = func() any { return newFrame(s) }
	return s
}

func (s *shape) filterbank() bool { return s.recipe.Estimator == recipe.Filterbank }
