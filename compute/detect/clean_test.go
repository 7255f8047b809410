package detect

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/matchfield/matchfield/compute/internal/seam"
	"github.com/matchfield/matchfield/compute/wave"
)

func TestCleanRuns(t *testing.T) {
	const n = 2000
	whole := [][2]int{{0, n}}
	set := func(from, to int, v float64) func([]float64) {
		return func(x []float64) { copy(x[from:], slices.Repeat([]float64{v}, to-from)) }
	}
	each := func(f func(i float64, v float64) float64) func([]float64) {
		return func(x []float64) {
			for i, v := range x {
				x[i] = f(float64(i), v)
			}
		}
	}
	cases := []struct {
		name   string
		damage func(x []float64)
		want   [][2]int
	}{
		{"noise", func([]float64) {}, whole},
		{"tiny values", each(func(_, v float64) float64 { return v * 1e-12 }), whole},
		{"a large offset", each(func(_, v float64) float64 { return v + 1<<30 }), whole},
		{"noise of one count", each(func(_, v float64) float64 { return math.Round(v) }), whole},
		{"noise of 0.3 counts", each(func(_, v float64) float64 { return math.Round(0.3 * v) }), whole},
		{"an impulsive arrival", each(func(i, v float64) float64 {
			u := math.Pi * (i - 500) / 4 // Ricker's wavelet at half of Nyquist
			return v + 1e6*(1-2*u*u)*math.Exp(-u*u)
		}), whole},
		{"NaN", set(500, 510, math.NaN()), [][2]int{{0, 500}, {510, n}}},
		{"infinity first", set(0, 1, math.Inf(1)), [][2]int{{1, n}}},
		{"a spike", set(500, 501, 60), [][2]int{{0, 500}, {501, n}}},
		{"a spike last", set(n-1, n, 1e300), [][2]int{{0, n - 1}}},
		{"a step", each(func(i, v float64) float64 { return v + 100*math.Floor(i/1000) }), [][2]int{{0, 1000}, {1001, n}}},
		{"a long fill", set(500, 600, 0), [][2]int{{0, 500}, {600, n}}},
		{"a short fill far from the data", set(500, 505, -1e4), [][2]int{{0, 500}, {505, n}}},
		{"a dead channel", set(0, n, 7), nil},
	}
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			random := rand.New(rand.NewPCG(1, 2))
			trace := wave.Trace{Start: time.Unix(0, 0), SampleRateHz: 40, Samples: make([]float64, n)}
			for i := range trace.Samples {
				trace.Samples[i] = random.NormFloat64()
			}
			c.damage(trace.Samples)
			var got [][2]int
			for _, run := range cleanChains(seam.Chain{trace}) {
				got = append(got, [2]int{trace.Index(run.Span().From), trace.Index(run.Span().To)})
			}
			if !slices.Equal(got, c.want) {
				t.Errorf("clean samples %v, want %v", got, c.want)
			}
		})
	}
}
