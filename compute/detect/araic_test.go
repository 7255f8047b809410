package detect

import (
	"math"
	"math/rand/v2"
	"testing"
)

// resonance returns noise that rings at a frequency in cycles a sample, with unit variance of its innovations.
func resonance(random *rand.Rand, n int, cycles float64) []float64 {
	const pole = 0.9
	x := make([]float64, n)
	for i := 2; i < n; i++ {
		x[i] = 2*pole*math.Cos(2*math.Pi*cycles)*x[i-1] - pole*pole*x[i-2] + random.NormFloat64()
	}
	return x
}

func TestPickOnset(t *testing.T) {
	const onset, trials = 300, 100
	cases := []struct {
		name         string
		size, cycles float64
		length       int
		within       int // samples
	}{
		{"a rise in power", 8, 0.05, 200, 4},
		{"a change of spectrum at the same power", 2.5, 0.25, 200, 8},
		{"a short pulse, whose end is as sharp as its start", 30, 0.15, 12, 2},
	}
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			random, good := rand.New(rand.NewPCG(1, 2)), 0
			for range trials {
				x := resonance(random, 500, 0.05)
				for i, v := range resonance(random, c.length+2, c.cycles)[2:] {
					x[onset+i] += c.size * v
				}
				if miss := pickOnset(x, 200, 440, 30) - onset; max(miss, -miss) <= c.within {
					good++
				}
			}
			if good < 90 {
				t.Errorf("%d of %d picks within %d samples, want 90", good, trials, c.within)
			}
		})
	}
}

func TestPickOnsetWithoutNoise(t *testing.T) {
	x := make([]float64, 200)
	if got := pickOnset(x, 50, 150, 10); got != 50 {
		t.Errorf("in silence picked %d, want the start of the search", got)
	}
	copy(x[100:], []float64{1, -2, 1.5, -1, 0.5})
	if got := pickOnset(x, 50, 150, 10); got != 100 {
		t.Errorf("picked %d, want 100", got)
	}
}
