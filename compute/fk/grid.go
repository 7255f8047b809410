package fk

import (
	"fmt"
	"math"

	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/internal/robust"
)

// MaxPoints is the greatest number of points along one side of a grid.
const MaxPoints = 1001

const (
	maxSteps     = MaxPoints / 2 // from zero to the edge
	defaultSteps = 100

	// stepsPerWidth grid steps across the beam at the top of the band put a
	// grid point within a few percent of every peak.
	stepsPerWidth = 4

	// crustalSKm is just beyond Lg, the slowest of the usual regional phases.
	crustalSKm = 0.35

	// slowestSKm is 1 mm/s. It keeps phases finite, and is far beyond any wave.
	slowestSKm = 1e6
)

// Grid is a square of slownesses centred on zero. Its edge is the multiple of
// StepSKm nearest MaxSKm.
type Grid struct {
	MaxSKm, StepSKm float64
}

// Validate reports what is wrong with the grid, if anything.
func (g Grid) Validate() error {
	switch steps := math.Round(g.MaxSKm / g.StepSKm); {
	case !(g.MaxSKm > 0 && g.MaxSKm <= slowestSKm):
		return fmt.Errorf("the greatest slowness is %g s/km; it must be over 0 and at most %g", g.MaxSKm, slowestSKm)
	case !(g.StepSKm > 0 && g.StepSKm <= g.MaxSKm):
		return fmt.Errorf("the slowness step is %g s/km; it must be over 0 and at most the greatest slowness, %g s/km", g.StepSKm, g.MaxSKm)
	case steps > maxSteps:
		return fmt.Errorf("a step of %g s/km out to %g s/km makes %g points a side, and the limit is %d; use a step of at least %g s/km",
			g.StepSKm, g.MaxSKm, 2*steps+1, MaxPoints, g.MaxSKm/maxSteps)
	}
	return nil
}

func (g Grid) steps() int { return int(math.Round(g.MaxSKm / g.StepSKm)) }

// Axis returns the ascending slownesses along either side of a valid grid, in s/km.
func (g Grid) Axis() []float64 {
	steps := g.steps()
	axis := make([]float64, 2*steps+1)
	for i := range axis {
		axis[i] = float64(i-steps) * g.StepSKm
	}
	return axis
}

// DefaultGrid returns a grid that suits the array and the band. It reaches the
// slowness at which neighbouring sensors are half a wavelength apart at the
// bottom of the band, beyond which every band is aliased, and for a wide band up
// to half as far again, since the bands' aliases then fall in different places.
// For the same reason, a band of half an octave or more reaches at least the
// 0.35 s/km of crustal S waves, as far as MaxPoints and the bands' spacing allow.
// It has 201 points a side, or more where the beam is too narrow for that.
func (a *Analyzer) DefaultGrid() Grid {
	g, _ := a.Grid(0, 0)
	return g
}

// Grid returns the grid with the given limit and step, or says why it is not
// valid. Either may be zero, and is then chosen as for DefaultGrid.
func (a *Analyzer) Grid(maxSKm, stepSKm float64) (Grid, error) {
	coarsest := roundDown(a.BeamWidthSKm() * a.rmsHz / a.hz[len(a.hz)-1] / stepsPerWidth)
	if maxSKm == 0 {
		maxSKm = min(roundDown(a.aliasSKm()), maxSteps*coarsest, slowestSKm)
		if stepSKm > 0 {
			maxSKm = max(stepSKm, min(maxSKm, maxSteps*stepSKm))
		}
	}
	if stepSKm == 0 {
		steps := float64(defaultSteps)
		for steps < maxSteps && maxSKm/steps > coarsest {
			steps += defaultSteps
		}
		stepSKm = maxSKm / steps
	}
	g := Grid{MaxSKm: maxSKm, StepSKm: stepSKm}
	return g, g.Validate()
}

// aliasSKm returns the slowness out to which a wave can be told from its aliases.
func (a *Analyzer) aliasSKm() float64 {
	const octaves = 3 // bands further below the top resolve too little to count
	spacing := neighbourKm(a.offsets)
	if spacing == 0 {
		return 1 // any valid grid will do for reporting ErrNoAperture
	}
	top := a.hz[len(a.hz)-1]
	bottom := max(a.hz[0], top/(1<<octaves))
	reach := (1 + (top-bottom)/top/2) / (2 * spacing * bottom)
	if top >= math.Sqrt2*bottom {
		// The aliases of all bands meet again where neighbours are 1/step_hz apart in time.
		reach = max(reach, min(crustalSKm, 1/(2*spacing*a.stepHz)))
	}
	return reach
}

// neighbourKm returns the median distance from a sensor to the nearest other
// position, or zero if there is none.
func neighbourKm(offsets []geo.Offset) float64 {
	var nearest []float64
	for _, p := range offsets {
		least := math.Inf(1)
		for _, q := range offsets {
			if d := math.Hypot(p.EastKm-q.EastKm, p.NorthKm-q.NorthKm); d > samePositionKm {
				least = min(least, d)
			}
		}
		if !math.IsInf(least, 1) {
			nearest = append(nearest, least)
		}
	}
	if len(nearest) == 0 {
		return 0
	}
	return robust.Median(nearest)
}

// roundDown keeps two significant digits of a positive number.
func roundDown(x float64) float64 {
	if math.IsInf(x, 1) {
		return x
	}
	scale := math.Pow(10, 1-math.Floor(math.Log10(x)))
	return math.Floor(x*scale) / scale
}
