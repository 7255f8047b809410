package dataset

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/matchfield/matchfield/compute/evaluate"
	"github.com/matchfield/matchfield/compute/wave"
)

// The functions here make a time split harder. Each returns a changed copy.

// Mistimed moves each onset from a time on by a uniform random amount within ±most.
func Mistimed(data evaluate.Dataset, from time.Time, most time.Duration) evaluate.Dataset {
	random := newRandom(0)
	data.Arrivals = slices.Clone(data.Arrivals)
	for i, a := range data.Arrivals {
		if !a.Onset.Before(from) {
			data.Arrivals[i].Onset = a.Onset.Add(time.Duration(float64(most) * (2*random.Float64() - 1)))
		}
	}
	return data
}

// Thinned leaves each arrival from a time on with a random few of its traces.
func Thinned(data evaluate.Dataset, from time.Time, keep int) evaluate.Dataset {
	load := data.Load
	data.Load = func(ctx context.Context, i int) ([]wave.Trace, error) {
		traces, err := load(ctx, i)
		if err != nil || data.Arrivals[i].Onset.Before(from) {
			return traces, err
		}
		traces = slices.Clone(traces)
		newRandom(i).Shuffle(len(traces), func(a, b int) { traces[a], traces[b] = traces[b], traces[a] })
		return traces[:keep], nil
	}
	return data
}

// Sparse lets only the first few arrivals of each source train.
func Sparse(data evaluate.Dataset, members int) evaluate.Dataset {
	seen := map[string]int{}
	data.Arrivals = slices.Clone(data.Arrivals)
	for i, a := range data.Arrivals {
		if seen[a.Source]++; seen[a.Source] > members {
			data.Arrivals[i].Weight = 0
		}
	}
	return data
}

// Noise is windows that hold no event of any source.
type Noise struct {
	Name   string // stands as their source
	Onsets []time.Time
	Record func(onset time.Time) []wave.Trace
}

// WithNoise adds noise windows, which are tested and train nothing.
func WithNoise(data evaluate.Dataset, noise Noise) evaluate.Dataset {
	load, events := data.Load, len(data.Arrivals)
	data.Arrivals = slices.Clone(data.Arrivals)
	for i, onset := range noise.Onsets {
		data.Arrivals = append(data.Arrivals, evaluate.Arrival{ID: fmt.Sprint(noise.Name, "-", i), Source: noise.Name, Onset: onset})
	}
	data.Load = func(ctx context.Context, i int) ([]wave.Trace, error) {
		if i < events {
			return load(ctx, i)
		}
		return noise.Record(noise.Onsets[i-events]), nil
	}
	return data
}

func newRandom(stream int) *rand.Rand {
	return rand.New(rand.NewPCG(1, uint64(stream))) //nolint:gosec // experiments must repeat
}
