package cluster

import (
	"context"
	"math"
	"sync"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/internal/hermitian"
	"github.com/matchfield/matchfield/compute/internal/parallel"
)

// signature is an arrival's single-event steering vectors.
type signature struct {
	vectors field.Vectors
	empty   []bool // by band
	live    []bool // by sensor
	absent  []int  // the sensors that are not live
}

func newSignature(o *field.Observation) signature {
	s := signature{vectors: o.Vectors(1), empty: make([]bool, o.Snapshots.Bands), live: o.Live}
	for k := range s.empty {
		s.empty[k] = hermitian.Norm2(s.vectors.At(k, 0)) == 0
	}
	for i, live := range o.Live {
		if !live {
			s.absent = append(s.absent, i)
		}
	}
	return s
}

// similarity is the mean over bands of |e_aᴴ e_b|, with both vectors cut to
// the sensors they share and brought back to unit length. One shared sensor
// would always match, so under two give zero.
func (a signature) similarity(b signature) float64 {
	shared := len(a.live) - len(a.absent)
	for _, i := range b.absent {
		if a.live[i] {
			shared--
		}
	}
	if shared < 2 {
		return 0
	}
	var sum, bands float64
	n := a.vectors.Sensors
	for k := range a.empty {
		ea, eb := a.vectors.Data[k*n:][:n], b.vectors.Data[k*n:][:n]
		if energies := remainder(ea, b.absent) * remainder(eb, a.absent); energies > 1e-24 && !a.empty[k] && !b.empty[k] {
			sum += math.Sqrt(hermitian.Abs2(hermitian.Dot(ea, eb)) / energies)
			bands++
		}
	}
	return min(sum/max(bands, 1), 1)
}

// remainder returns the squared length of the unit vector e without some elements.
func remainder(e []complex128, without []int) float64 {
	energy := 1.0
	for _, i := range without {
		energy -= hermitian.Abs2(e[i])
	}
	return max(energy, 0)
}

// similarities returns the symmetric matrix of all pairs, with ones on its diagonal.
func similarities(ctx context.Context, arrivals []Arrival, progress func(float64)) ([][]float32, error) {
	n := len(arrivals)
	signatures, matrix := make([]signature, n), make([][]float32, n)
	err := parallel.Each(ctx, n, func(_ context.Context, i int) error {
		signatures[i], matrix[i] = newSignature(arrivals[i].Observation), make([]float32, n)
		return nil
	})
	if err != nil {
		return nil, err
	}

	var mu sync.Mutex
	var pairs int
	err = parallel.Each(ctx, n, func(_ context.Context, i int) error {
		matrix[i][i] = 1
		for j := range i {
			s := float32(signatures[i].similarity(signatures[j]))
			matrix[i][j], matrix[j][i] = s, s
		}
		if progress != nil {
			mu.Lock()
			defer mu.Unlock()
			pairs += i
			progress(float64(pairs) / float64(n*(n-1)/2))
		}
		return nil
	})
	return matrix, err
}
