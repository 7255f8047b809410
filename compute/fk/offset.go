package fk

import (
	"context"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/internal/kernel"
)

// Offset is the peak of a relative FK map: how far an arrival's slowness lies from a template's.
type Offset struct {
	Slowness geo.Slowness

	// BeamWidths is the length of Slowness in half-power widths of the beam of
	// the sensors used, in its direction. It compares across arrays and bands.
	BeamWidths float64

	Power float64
}

const (
	// A lobe with this much of the power leaves too little for a better one,
	// other than its own alias.
	decisivePower = 0.75

	// The wider search covers this many beam widths either way.
	searchWidths = 3.2
)

// The wider search's nodes: one panel's worth one way, and the fewest that cannot miss a lobe the other.
var searchEast, searchNorth = evenNodes(8), evenNodes(kernel.Lanes)

func evenNodes(half int) []float64 {
	nodes := make([]float64, half)
	for i := range nodes {
		nodes[i] = (float64(i) + 0.5) * searchWidths / float64(half)
	}
	return nodes
}

// Offset finds the peak of RelativeMap without the map. It takes Newton steps
// from zero, which suffice for an arrival from t's source. Unless that lobe is
// decisive it may be a stranger's side lobe, so it also climbs from the best
// point of a coarse search about three beam widths each way.
// The result is zero if the sensors that o and t share have no aperture.
func (a *Analyzer) Offset(o *field.Observation, t *field.Template) Offset {
	w := a.relative(o, t)
	beam, ok := newBeam(w.offsets, a.rmsHz)
	if !ok {
		return Offset{}
	}
	w = w.inWidths(beam)
	summit := a.climb(w, point{}, anywhere)
	if summit.power < decisivePower {
		start := beam.widths(beam.slowness(a.coarsePeak(w))) // on the line, if the sensors are
		if (point{start[0] - summit.at[0], start[1] - summit.at[1]}).norm() > longestStep {
			const margin = 1e-6 // an alias of equal power does not displace the nearer peak
			if other := a.climb(w, start, anywhere); other.power > summit.power+margin {
				summit = other
			}
		}
	}
	return Offset{Slowness: beam.slowness(summit.at), BeamWidths: summit.at.norm(), Power: min(summit.power, 1)}
}

func anywhere(point) bool { return true }

// coarsePeak returns the best node of the wider search of w, which is in beam widths.
func (a *Analyzer) coarsePeak(w *wavefield) point {
	scratch := kernel.TakeScratch()
	defer scratch.Release()
	powers, _ := a.nodePowers(context.Background(), scratch, w, searchEast, searchNorth) // fails only if cancelled
	top := highest(powers.Data)
	return point{signedNode(searchEast, top/powers.Stride), signedNode(searchNorth, top%powers.Stride)}
}
