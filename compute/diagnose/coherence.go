package diagnose

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/internal/hermitian"
	"github.com/matchfield/matchfield/compute/spectral"
)

// MaxCoherenceRows bounds the bands times the sensors of [CoherenceMatrix].
const MaxCoherenceRows = 1024

// Pair is an element of the co-array: two sensors, and how their signals compare.
type Pair struct {
	From      string  `json:"from"`
	To        string  `json:"to"`
	EastKm    float64 `json:"east_km"` // of To, from From
	NorthKm   float64 `json:"north_km"`
	PhaseDeg  float64 `json:"phase_deg"` // by which To leads From, from -180 to 180
	Coherence float64 `json:"coherence"` // |R_ij| / √(R_ii R_jj)
}

// CoArray returns the phase and coherence of each pair of sensors in one band
// of t.Ensemble (Kværna et al., figure 7). Each pair comes once: its mirror
// image has the opposite offset and phase. A plane wave gives 360° f s·x.
func CoArray(plan *spectral.Plan, t *field.Template, band int) ([]Pair, error) {
	if band < 0 || band >= t.Ensemble.Bands {
		return nil, fmt.Errorf("band is %d, but the ensemble has %d; give an index from 0", band, t.Ensemble.Bands)
	}
	r, n := t.Ensemble.Band(band), t.Ensemble.Sensors
	own, places := shared(t.SensorIDs, plan.SensorIDs())
	pairs := []Pair{}
	for a, i := range own {
		for b := a + 1; b < len(own); b++ {
			j, from, to := own[b], plan.Offsets()[places[a]], plan.Offsets()[places[b]]
			pairs = append(pairs, Pair{
				From: t.SensorIDs[i], To: t.SensorIDs[j],
				EastKm: to.EastKm - from.EastKm, NorthKm: to.NorthKm - from.NorthKm,
				PhaseDeg:  cmplx.Phase(r[j*n+i]) * 180 / math.Pi,
				Coherence: coherence(r[j*n+i], real(r[i*n+i]), real(r[j*n+j])),
			})
		}
	}
	return pairs, nil
}

// InterBandCoherence returns, as [band][band], the coherence of each sensor
// with itself in two bands over members' snapshots, averaged over sensors.
// Scores treat bands as independent, which holds where this is low off the
// diagonal. Chance alone gives about 1/√(independent snapshots).
func InterBandCoherence(ctx context.Context, members []field.Member) ([][]float64, error) {
	p, err := newPool(members)
	if err != nil {
		return nil, err
	}
	return symmetric(ctx, p.bands, func(k, l int) float64 {
		var sum, sensors float64
		for i := range p.sensors {
			if slices.Contains(p.live[i], true) {
				sum += p.coherence(k*p.sensors+i, l*p.sensors+i)
				sensors++
			}
		}
		return sum / max(sensors, 1)
	})
}

// CoherenceMatrix returns the coherence of every sensor and band with every
// other (Harris and Kværna, figure 5). Row k*N + i is band k at sensor i.
func CoherenceMatrix(ctx context.Context, members []field.Member) ([][]float32, error) {
	p, err := newPool(members)
	if err != nil {
		return nil, err
	}
	if len(p.rows) > MaxCoherenceRows {
		return nil, fmt.Errorf("%d bands of %d sensors make more than %d rows; use a recipe with fewer, or the summary by band",
			p.bands, p.sensors, MaxCoherenceRows)
	}
	return symmetric(ctx, len(p.rows), func(a, b int) float32 { return float32(p.coherence(a, b)) })
}

func symmetric[T any](ctx context.Context, n int, element func(a, b int) T) ([][]T, error) {
	matrix := make([][]T, n)
	for a := range matrix {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		matrix[a] = make([]T, n)
		for b := range a + 1 {
			matrix[a][b] = element(a, b)
			matrix[b][a] = matrix[a][b]
		}
	}
	return matrix, nil
}

// pool holds all members' snapshots, each band scaled as in an ensemble.
type pool struct {
	bands, sensors int
	rows           [][]complex128 // [band*sensors + sensor][member*count + snapshot]
	energies       [][]float64    // [row][member]
	live           [][]bool       // [sensor][member]
}

func newPool(members []field.Member) (*pool, error) {
	members = slices.DeleteFunc(slices.Clone(members), func(m field.Member) bool { return !(m.Weight > 0) })
	if len(members) == 0 {
		return nil, field.ErrEmpty
	}
	first := members[0].Observation
	p := &pool{bands: first.Snapshots.Bands, sensors: first.Snapshots.Sensors}
	p.rows, p.energies, p.live = make([][]complex128, p.bands*p.sensors), make([][]float64, p.bands*p.sensors), make([][]bool, p.sensors)
	for _, m := range members {
		if !slices.Equal(m.Observation.SensorIDs, first.SensorIDs) || m.Observation.Snapshots.Bands != p.bands {
			return nil, errors.New("the members differ in sensors or bands; observe all under one recipe and array")
		}
		p.add(m)
	}
	return p, nil
}

func (p *pool) add(m field.Member) {
	y := m.Observation.Snapshots
	for i, live := range m.Observation.Live {
		p.live[i] = append(p.live[i], live)
	}
	for k := range p.bands {
		var scale complex128
		if energy := y.Trace(k); energy > 0 {
			scale = complex(math.Sqrt(m.Weight/energy), 0)
		}
		for i := range p.sensors {
			row := k*p.sensors + i
			for j := range y.Count {
				p.rows[row] = append(p.rows[row], scale*y.At(k, j)[i])
			}
			p.energies[row] = append(p.energies[row], hermitian.Norm2(p.rows[row][len(p.rows[row])-y.Count:]))
		}
	}
}

// coherence compares two rows over the members that have both their sensors.
func (p *pool) coherence(a, b int) float64 {
	var energyA, energyB float64
	for m, live := range p.live[a%p.sensors] {
		if live && p.live[b%p.sensors][m] {
			energyA += p.energies[a][m]
			energyB += p.energies[b][m]
		}
	}
	return coherence(hermitian.Dot(p.rows[a], p.rows[b]), energyA, energyB)
}
