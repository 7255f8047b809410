package bank

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/internal/estimator"
	"github.com/matchfield/matchfield/compute/internal/kernel"
	"github.com/matchfield/matchfield/compute/internal/parallel"
)

// model is a member's part in the likelihood.
type model struct {
	whole *precision

	// The precision of fewer sensors is no part of the whole one, and takes
	// hundreds of times longer to make than to use. A sensor that is down
	// usually stays down, so the latest is kept.
	cut atomic.Pointer[precision]
}

// precision returns m's precision on its live sensors.
func (m *Member) precision(live []float32) *precision {
	whole := m.model.whole
	if !slices.ContainsFunc(m.sensors, func(n int) bool { return live[n] == 0 }) {
		return whole
	}
	own, shared := m.shared(live)
	p := m.model.cut.Load()
	if p == nil || !slices.Equal(p.places, shared) {
		p = newPrecision(whole.shape, whole.ensemble(), own, shared)
		m.model.cut.Store(p)
	}
	return p
}

func (b *Bank) likelihoods(ctx context.Context, o *field.Observation) ([]float64, error) {
	live := make([]float32, b.sensors)
	for n, ok := range o.Live {
		if ok {
			live[n] = 1
		}
	}
	covariance := packForTrace(o.Covariance())
	scores := make([]float64, len(b.members))
	err := parallel.For(ctx, len(scores), parallel.Workers(b.ScoreCost()), func() func(int) {
		return func(i int) { scores[i] = b.members[i].precision(live).likelihood(covariance) }
	})
	if err != nil {
		return nil, err
	}
	return scores, nil
}

// packForTrace packs r as a precision is packed, with the elements off the
// diagonal doubled, so that the dot product of the two is tr(C⁻¹R).
func packForTrace(r field.Covariance) []float64 {
	n, packed := r.Sensors, make([]float64, len(r.Data))
	for k := range r.Bands {
		to, from := packed[k*n*n:], r.Band(k)
		for i := range n {
			to[i*n+i] = real(from[i*n+i])
			for j := range i {
				to[i*n+j], to[j*n+i] = 2*real(from[i*n+j]), 2*imag(from[i*n+j])
			}
		}
	}
	return packed
}

// likelihood returns the weighted mean over bands of -log(det(C)^(1/N) tr(C⁻¹R) / tr R).
func (p *precision) likelihood(covariance []float64) float64 {
	var sum, weights float64
	for k, weight := range p.bandWeights {
		if math.IsNaN(p.meanLogs[k]) {
			continue
		}
		inverse := p.band(k)
		r, trace := covariance[k*len(inverse):][:len(inverse)], 0.0
		for _, n := range p.places {
			trace += r[n*p.sensors+n]
		}
		if trace > 0 {
			sum -= float64(weight) * (p.meanLogs[k] + math.Log(kernel.Dot(inverse, r)/trace))
			weights += float64(weight)
		}
	}
	if weights == 0 {
		return math.Log(estimator.Shrinkage) // no field is less likely
	}
	return sum / weights
}
