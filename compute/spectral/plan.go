package spectral

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/internal/estimator"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/wave"
)

// maxCachedValues bounds the memory of a plan's tapers, whatever rates it is sent.
const maxCachedValues = 1 << 20

// Plan is a recipe applied to an array. It is safe for concurrent use. The
// slices that its methods return are shared and must not be changed.
type Plan struct {
	recipe  recipe.Recipe
	hz      []float64
	sensors []geo.Sensor
	ids     []string
	offsets []geo.Offset
	places  map[string]int // by canonical id
	delaysS []float64

	// The tapers of the multitaper estimator, which also measures SNR for the filterbank.
	timeBandwidth float64
	tapers        int

	mu     sync.Mutex
	bases  map[int]func() [][]float64 // by length
	cached int                        // values in bases
}

// NewPlan returns the plan of r on those of sensors that r selects.
// Its errors are of type *recipe.FieldError.
func NewPlan(r recipe.Recipe, sensors []geo.Sensor) (*Plan, error) {
	if err := r.Validate(); err != nil {
		return nil, err
	}
	r.BandWeights, r.Sensors, r.DelaysS = slices.Clone(r.BandWeights), slices.Clone(r.Sensors), maps.Clone(r.DelaysS)
	selected := r.Select(sensors)
	if err := cmp.Or(checkSelection(r, sensors, len(selected)), checkSensors(selected)); err != nil {
		return nil, err
	}
	p := &Plan{
		recipe: r, hz: r.Frequencies(),
		sensors: selected, ids: geo.SensorIDs(selected), offsets: geo.SensorOffsets(selected),
		places: make(map[string]int, len(selected)), delaysS: make([]float64, len(selected)),
		timeBandwidth: r.TimeBandwidth, tapers: r.Tapers, bases: map[int]func() [][]float64{},
	}
	if r.Estimator == recipe.Filterbank {
		p.timeBandwidth, p.tapers = recipe.Default().TimeBandwidth, recipe.Default().Tapers
	}
	for i, id := range p.ids {
		id = wave.CanonicalID(id)
		if _, twice := p.places[id]; twice {
			return nil, &recipe.FieldError{Field: "sensors", Detail: fmt.Sprintf("holds %s twice; list each of the array's sensors once", id)}
		}
		p.places[id], p.delaysS[i] = i, r.DelayS(id)
	}
	return p, nil
}

// checkSelection refuses a delay that applies to nothing, as a misspelt one would be lost in silence.
func checkSelection(r recipe.Recipe, sensors []geo.Sensor, selected int) error {
	ids := geo.SensorIDs(sensors)
	if selected < 2 {
		return &recipe.FieldError{Field: "sensors", Detail: fmt.Sprintf(
			"selects %d of the array's sensors (%s); select at least 2", selected, abridge(ids))}
	}
	for _, pattern := range slices.Sorted(maps.Keys(r.DelaysS)) {
		if !slices.ContainsFunc(ids, func(id string) bool { return wave.Match(pattern, id) }) {
			return &recipe.FieldError{Field: "delays_s", Detail: fmt.Sprintf(
				"names %q, which matches none of the array's sensors (%s); correct or remove it", pattern, abridge(ids))}
		}
	}
	return nil
}

// checkSensors refuses gains under which energies would not be finite, and offsets that are no numbers.
func checkSensors(sensors []geo.Sensor) error {
	const widestGain = 1e30
	for _, s := range sensors {
		var detail string
		switch gain := math.Abs(cmp.Or(s.Gain, 1)); {
		case !(gain >= 1/widestGain && gain <= widestGain):
			detail = fmt.Sprintf("holds %s, whose gain is %g; give one of a size from %g to %g", s.ID, s.Gain, 1/widestGain, widestGain)
		case !(max(math.Abs(s.Offset.EastKm), math.Abs(s.Offset.NorthKm)) <= math.MaxFloat64):
			detail = fmt.Sprintf("holds %s, whose offset is %g km east and %g km north; give it in km from the array's centre",
				s.ID, s.Offset.EastKm, s.Offset.NorthKm)
		default:
			continue
		}
		return &recipe.FieldError{Field: "sensors", Detail: detail}
	}
	return nil
}

// Recipe returns the plan's recipe.
func (p *Plan) Recipe() recipe.Recipe { return p.recipe }

// Frequencies returns the centre of each band in Hz.
func (p *Plan) Frequencies() []float64 { return p.hz }

// Sensors returns the sensors that the recipe selects: the sensor axis of the plan's results.
func (p *Plan) Sensors() []geo.Sensor { return p.sensors }

// SensorIDs returns the ids of [Plan.Sensors].
func (p *Plan) SensorIDs() []string { return p.ids }

// Offsets returns the offsets of [Plan.Sensors].
func (p *Plan) Offsets() []geo.Offset { return p.offsets }

// MinLive returns the fewest usable sensors that make a window.
func (p *Plan) MinLive() int {
	if len(p.sensors) <= 3 {
		return 2
	}
	return 3
}

// Span returns the data that the window of an onset needs, over all sensors.
func (p *Plan) Span(onset time.Time) wave.Span {
	from, to := estimator.ReachS(&p.recipe)
	return p.span(onset, from, to)
}

// SpanWithNoise is [Plan.Span] widened to hold the noise that min_snr is measured against.
func (p *Plan) SpanWithNoise(onset time.Time) wave.Span {
	from, to := estimator.ReachS(&p.recipe)
	return p.span(onset, min(from, -p.recipe.WindowS), max(to, p.recipe.WindowS))
}

func (p *Plan) span(onset time.Time, fromS, toS float64) wave.Span {
	return wave.Span{
		From: onset.Add(wave.Seconds(slices.Min(p.delaysS) - p.recipe.LeadS + fromS)),
		To:   onset.Add(wave.Seconds(slices.Max(p.delaysS) - p.recipe.LeadS + toS)),
	}
}

// Observe cuts and estimates the window of an onset. Under a recipe with
// min_snr it also measures the SNR, or warns that it could not.
// Its errors are those of [Plan.Cut].
func (p *Plan) Observe(traces []wave.Trace, onset time.Time) (*field.Observation, []field.Warning, error) {
	w, err := p.Cut(traces, onset)
	if err != nil {
		return nil, nil, err
	}
	o := p.Estimate(w)
	if p.recipe.MinSNR > 0 {
		if o.SNR = p.snr(traces, w); o.SNR == nil {
			w.Warnings = append(w.Warnings, field.Warning{Code: NoNoise, Detail: fmt.Sprintf(
				"min_snr was not applied, for want of %g s of clean data before the window; send data from %s",
				p.recipe.WindowS, formatTime(p.SpanWithNoise(onset).From))})
		}
	}
	return o, w.Warnings, nil
}

// slepians returns the tapers of a window of so many samples.
func (p *Plan) slepians(length int) [][]float64 {
	p.mu.Lock()
	basis, ok := p.bases[length]
	if !ok {
		if p.cached += length * p.tapers; p.cached > maxCachedValues {
			clear(p.bases)
			p.cached = length * p.tapers
		}
		basis = sync.OnceValue(func() [][]float64 {
			return estimator.DPSS(length, p.timeBandwidth, p.tapers)
		})
		p.bases[length] = basis
	}
	p.mu.Unlock()
	return basis()
}
