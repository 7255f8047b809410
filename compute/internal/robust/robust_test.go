package robust

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestMedianAgreesWithSorting(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for n := 1; n < 200; n++ {
		x := make([]float64, n)
		for i := range x {
			x[i] = float64(random.IntN(1 + n/(1+n%7))) // with many ties
		}
		if want, got := slices.Sorted(slices.Values(x))[n/2], Median(x); got != want {
			t.Fatalf("median of %d values = %g, want %g", n, got, want)
		}
	}
}

func TestSpreadIgnoresOutliers(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	x := make([]float64, 10000)
	for i := range x {
		if x[i] = 5 + 2*random.NormFloat64(); i%50 == 0 {
			x[i] = 1e9
		}
	}
	if center, spread := MedianAndSpread(x); math.Abs(center-5) > 0.15 || math.Abs(spread-2) > 0.15 {
		t.Errorf("got %g ± %g, want 5 ± 2 to 0.15", center, spread)
	}
}
