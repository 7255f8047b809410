package fk

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/internal/estimator"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
)

// ErrNoAperture reports sensors from which no slowness can be measured.
var ErrNoAperture = errors.New("the usable sensors share one position, so slowness cannot be measured; " +
	"check the array's coordinates, and send data from sensors at two positions or more")

// Analyzer does FK analysis for one array under one recipe. It is safe for concurrent use.
// Observations and templates are matched to its sensors by id, and must have its bands.
type Analyzer struct {
	offsets   []geo.Offset
	positions map[string]geo.Offset
	hz        []float64
	stepHz    float64
	weights   []float64
	energy    bool
	rmsHz     float64
	snapshots float64 // independent ones, in all bands
}

// New returns the analyzer for a plan's sensors and recipe.
func New(plan *spectral.Plan) *Analyzer {
	r := plan.Recipe()
	a := &Analyzer{
		offsets:   plan.Offsets(),
		positions: map[string]geo.Offset{},
		hz:        plan.Frequencies(),
		stepHz:    r.StepHz,
		weights:   r.Weights(),
		energy:    r.Statistic == recipe.Energy,
		snapshots: estimator.IndependentSnapshots(&r),
	}
	for n, id := range plan.SensorIDs() {
		a.positions[id] = a.offsets[n]
	}
	for k, f := range a.hz {
		a.rmsHz += a.weights[k] * f * f
	}
	a.rmsHz = math.Sqrt(a.rmsHz)
	return a
}

// Peak is the slowness of greatest power within a grid.
// A line of sensors measures only the component along it; the other is reported as zero.
type Peak struct {
	Slowness geo.Slowness
	Power    float64
	OnEdge   bool // the true peak may lie outside the grid

	// OnLine says that the sensors used lie on a line, or so nearly that the beam
	// across it is wider than the grid. Only the component along it means anything.
	OnLine bool

	// LikeNoise says that white noise, independent between the sensors, would reach
	// this power somewhere on the grid in over one window of a hundred. Only
	// [Analyzer.Peak] and [Analyzer.Map] set it.
	LikeNoise bool
}

// Map is power over a grid of slownesses.
type Map struct {
	Grid  Grid
	Power []float32 // [north][east], each along Grid.Axis
	Peak  Peak
}

// Peak returns the plane wave that best fits o.
func (a *Analyzer) Peak(ctx context.Context, o *field.Observation, g Grid) (Peak, error) {
	return a.peak(ctx, a.observed(o), g)
}

// Map returns the power of every plane wave on the grid, and their peak.
func (a *Analyzer) Map(ctx context.Context, o *field.Observation, g Grid) (*Map, error) {
	return a.wholeMap(ctx, a.observed(o), g)
}

// RelativePeak returns the peak of RelativeMap.
func (a *Analyzer) RelativePeak(ctx context.Context, o *field.Observation, t *field.Template, g Grid) (Peak, error) {
	return a.peak(ctx, a.relative(o, t), g)
}

// RelativeMap returns the power of t's vectors, each turned by the plane-wave
// factors of every slowness offset on the grid. Arrivals from t's source peak
// near zero, where the power is t's score. Above rank 1 the powers of the
// vectors are added, so the power at zero may exceed the score.
func (a *Analyzer) RelativeMap(ctx context.Context, o *field.Observation, t *field.Template, g Grid) (*Map, error) {
	return a.wholeMap(ctx, a.relative(o, t), g)
}

// Fit returns the plane wave that best fits t's ensemble, or its vectors if it has no ensemble.
func (a *Analyzer) Fit(ctx context.Context, t *field.Template, g Grid) (Peak, error) {
	return a.peak(ctx, a.learnt(t), g)
}

// Cost returns about how many floating-point operations Peak or Map takes on a
// valid grid. Relative FK takes that much for each vector of the template.
func (a *Analyzer) Cost(g Grid, o *field.Observation) float64 {
	return a.cost(g, len(o.Snapshots.Data))
}

// FitCost returns about how many floating-point operations Fit takes on a valid grid.
// It grows with the ensemble's rank, which is taken to be full if t has no eigenvalues.
func (a *Analyzer) FitCost(g Grid, t *field.Template) float64 {
	if len(t.Eigenvalues) == 0 {
		return a.cost(g, max(len(t.Ensemble.Data), len(t.Vectors.Data)))
	}
	const negligible = 1e-9 // of a trace of one
	rank := 1
	for i, value := range t.Eigenvalues {
		if value > negligible {
			rank = max(rank, 1+i%len(t.SensorIDs))
		}
	}
	return a.cost(g, rank*len(t.Eigenvalues))
}

func (a *Analyzer) cost(g Grid, elements int) float64 {
	east, north := a.halfNodes(a.offsets, g)
	points := float64(2*g.steps() + 1)
	return beamFlops(elements, east, north) + 4*points*float64(north)*(2*float64(east)+points)
}

func (a *Analyzer) peak(ctx context.Context, w *wavefield, g Grid) (Peak, error) {
	power := maps.Get().(*[]float32)
	defer maps.Put(power)
	return a.analyze(ctx, power, w, g)
}

func (a *Analyzer) wholeMap(ctx context.Context, w *wavefield, g Grid) (*Map, error) {
	m := &Map{Grid: g}
	var err error
	if m.Peak, err = a.analyze(ctx, &m.Power, w, g); err != nil {
		return nil, err
	}
	for i, p := range m.Power {
		m.Power[i] = max(0, min(p, 1))
	}
	m.Power = slices.Clip(m.Power)
	return m, nil
}

// analyze fills power with the map, reusing its memory, and climbs from its highest point.
func (a *Analyzer) analyze(ctx context.Context, power *[]float32, w *wavefield, g Grid) (Peak, error) {
	if err := g.Validate(); err != nil {
		return Peak{}, err
	}
	beam, ok := newBeam(w.offsets, a.rmsHz)
	if !ok {
		return Peak{}, ErrNoAperture
	}
	if err := a.fillMap(ctx, power, w, g); err != nil {
		return Peak{}, err
	}
	axis, top := g.Axis(), highest(*power)
	start := geo.Slowness{EastSKm: axis[top%len(axis)], NorthSKm: axis[top/len(axis)]}
	reach := func(s geo.Slowness) float64 { return max(math.Abs(s.EastSKm), math.Abs(s.NorthSKm)) }
	limit := axis[len(axis)-1]

	summit := a.climb(w.inWidths(beam), beam.widths(start), func(u point) bool { return reach(beam.slowness(u)) <= limit })
	s := beam.slowness(summit.at)
	p := Peak{Slowness: s, Power: min(summit.power, 1), OnEdge: reach(s) > limit-g.StepSKm/2, OnLine: beam.onLine(2 * limit)}
	p.LikeNoise = w.oneWindow && a.noiseReaches(p.Power, w.Sensors, beam.lobesWithin(2*limit))
	return p, nil
}

// noiseReaches reports whether the highest of so many lobes of white noise may have a power.
// Over J independent snapshots on n sensors, the power of each is Beta(J, J(n-1)).
func (a *Analyzer) noiseReaches(power float64, sensors int, lobes float64) bool {
	const chance = 0.01
	return lobes*mathext.RegIncBeta(a.snapshots*float64(sensors-1), a.snapshots, 1-power) > chance
}

// highest returns the index of the greatest value.
func highest(values []float32) int {
	at, top := 0, values[0]
	for i, v := range values {
		if v > top {
			at, top = i, v
		}
	}
	return at
}
