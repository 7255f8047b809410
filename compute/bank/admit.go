package bank

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/internal/hermitian"
	"github.com/matchfield/matchfield/compute/internal/parallel"
	"github.com/matchfield/matchfield/compute/recipe"
)

// admission is a checked entry, with vectors on the sensors of its member.
type admission struct {
	member  *Member
	vectors field.Vectors
}

// admit checks and converts entries on all cores, since the likelihood inverts a matrix a band.
func (b *Bank) admit(entries []Entry) ([]admission, error) {
	admitted, errs := make([]admission, len(entries)), make([]error, len(entries))
	flops := b.scoreFlops(len(entries))
	if b.recipe.Statistic == recipe.Likelihood {
		flops *= float64(b.sensors * b.sensors)
	}
	_ = parallel.For(context.Background(), len(entries), parallel.Workers(flops), func() func(int) {
		return func(i int) { admitted[i], errs[i] = b.admitOne(entries[i]) }
	})
	for i, err := range errs {
		if err != nil {
			return nil, fmt.Errorf("template %q: %w", entries[i].Name, err)
		}
	}
	return admitted, nil
}

func (b *Bank) admitOne(e Entry) (admission, error) {
	t := e.Template
	if t == nil {
		return admission{}, errors.New("it has no vectors")
	}
	if err := b.checkShape(t); err != nil {
		return admission{}, err
	}
	m := &Member{Name: e.Name, Source: e.Source, Info: e.Info, sensors: b.everySensor}
	own, vectors := b.everySensor, t.Vectors
	if !slices.Equal(t.SensorIDs, b.plan.SensorIDs()) {
		m.sensors, own = nil, nil
		for n, id := range b.plan.SensorIDs() {
			if i := slices.Index(t.SensorIDs, id); i >= 0 {
				m.sensors, own = append(m.sensors, n), append(own, i)
			}
		}
		vectors = cutVectors(vectors, own)
	}
	for k, weight := range b.bandWeights {
		if hermitian.Norm2(vectors.At(k, 0)) > 0 {
			m.bandWeight += weight
		}
	}
	if b.recipe.Statistic == recipe.Likelihood {
		m.model = &model{whole: newPrecision(b.shape, t.Ensemble, own, m.sensors)}
	}
	return admission{m, vectors}, nil
}

func (b *Bank) checkShape(t *field.Template) error {
	v, c, sensors := t.Vectors, t.Ensemble, len(t.SensorIDs)
	switch {
	case v.Bands != b.bands:
		return fmt.Errorf("it has %d bands and the recipe %d; rebuild it under this recipe", v.Bands, b.bands)
	case v.Rank < 1 || v.Sensors != sensors || len(v.Data) != v.Bands*v.Rank*v.Sensors:
		return fmt.Errorf("its %d vector elements do not make %d bands of rank %d on %d sensors", len(v.Data), v.Bands, v.Rank, sensors)
	case !finite(v.Data):
		return errors.New("its vectors are not finite; rebuild it")
	case b.recipe.Statistic != recipe.Likelihood:
		return nil
	case c.Bands != b.bands || c.Sensors != sensors || len(c.Data) != c.Bands*sensors*sensors || !finite(c.Data):
		return errors.New("the likelihood needs its ensemble, which is absent or damaged")
	}
	return nil
}

func finite(values []complex128) bool { return hermitian.Norm2(values) <= math.MaxFloat32 }

// cutVectors returns the elements of v at places, made orthonormal again.
func cutVectors(v field.Vectors, places []int) field.Vectors {
	n := len(places)
	cut := field.Vectors{Bands: v.Bands, Rank: v.Rank, Sensors: n, Data: make([]complex128, v.Bands*v.Rank*n)}
	for k := range v.Bands {
		for r := range v.Rank {
			hermitian.Gather(cut.At(k, r), v.At(k, r), places)
		}
		hermitian.Orthonormalize(cut.Data[k*v.Rank*n:][:v.Rank*n], n)
	}
	return cut
}
