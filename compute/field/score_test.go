package field_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
)

func TestScoresAreBoundedAndInvariant(t *testing.T) {
	for seed := range uint64(60) {
		sensors, rank := 4+int(seed%7), 1+int(seed%4)
		s := newSource(seed, 5, sensors, 2)
		learnt := template(t, s.members(1+int(seed%5), s.rng.Float64()), 0, rank)
		o := silence(s.observe(0, s.rng.Float64()), s.rng.Perm(sensors)[:seed%3]...)
		moved := pick(o, s.rng.Perm(sensors)...)
		cmplxs.Scale(s.normal()*complex(math.Pow(10, 12*s.rng.NormFloat64()), 0), moved.Snapshots.Data)
		for _, statistic := range statistics {
			r := recipe.Recipe{Statistic: statistic}
			score := learnt.Score(o, r)
			near(t, string(statistic)+" after reordering and scaling", learnt.Score(moved, r).Total, score.Total, 1e-10)
			for _, value := range append(score.Bands, score.Total) {
				if statistic != recipe.Likelihood && !(value >= 0 && value <= 1) {
					t.Errorf("seed %d: %s is %g", seed, statistic, value)
				}
			}
		}
	}
}

func TestOnlySharedLiveSensorsTakePart(t *testing.T) {
	s := newSource(1, 4, 7, 2)
	m := s.members(6, 0)
	for i := range m {
		m[i].Observation = pick(m[i].Observation, 0, 1, 2, 3, 4) // 5 and 6 come later
	}
	learnt, o := template(t, m, 0, 2), silence(s.observe(1, 0), 2)
	for _, statistic := range statistics {
		r := recipe.Recipe{Statistic: statistic}
		score := learnt.Score(o, r)
		near(t, string(statistic), score.Total, learnt.Score(pick(o, 0, 1, 3, 4), r).Total, 1e-12)
		if statistic != recipe.Likelihood {
			near(t, "a noise-free mode of a rank-2 template", score.Total, 1, 1e-12)
		}
		if lone := learnt.Score(pick(o, 0, 5, 6), r); score.Sensors != 4 || lone.Sensors != 1 || lone.Total > 0 {
			t.Errorf("%s: %d sensors, and %+v with one shared", statistic, score.Sensors, lone)
		}
	}
}

func TestRankTwoHoldsTwoMechanisms(t *testing.T) {
	s := newSource(2, 10, 12, 2)
	m, o, r := s.members(20, 0.2), s.observe(1, 0.2), recipe.Default()
	one, two := template(t, m, 0, 1).Score(o, r).Total, template(t, m, 0, 2).Score(o, r).Total
	if one > 0.75 || two < 0.9 {
		t.Errorf("rank 1 scores %.2f and rank 2 %.2f", one, two)
	}
}

func TestStatisticsByHand(t *testing.T) {
	// Two bands of two sensors: the field lies along the template, then across it with 4 times the energy.
	observed := func(data ...complex128) *field.Observation {
		return &field.Observation{
			SensorIDs: []string{"A", "B"}, Live: []bool{true, true},
			Snapshots: field.Snapshots{Bands: 2, Count: 1, Sensors: 2, Data: data},
		}
	}
	learnt := template(t, []field.Member{{Observation: observed(1, 1i, 1, 1i), Weight: 1}}, 0, 1)
	o := observed(1, 1i, 2, -2i)
	along := -math.Log(math.Sqrt(0.95*0.05) / 0.95) // C has eigenvalues 0.95 and 0.05; across, it is the negative
	for statistic, want := range map[recipe.Statistic]float64{recipe.BandMean: 0.75, recipe.Energy: 3.0 / 7, recipe.Likelihood: along / 2} {
		near(t, string(statistic), learnt.Score(o, recipe.Recipe{Statistic: statistic, BandWeights: []float64{3, 1}}).Total, want, 1e-14)
	}
}

// A template of one arrival recognises that wavefield at any amplitude and phase, but not another.
func Example() {
	offsets := []geo.Offset{{}, {EastKm: 1}, {NorthKm: 1}, {EastKm: -1, NorthKm: -0.5}}
	arrival := func(backazimuthDeg float64, amplitude complex128) *field.Observation {
		wavefield := field.PlaneWave(offsets, []float64{2, 3, 4}, geo.NewSlowness(backazimuthDeg, 8))
		cmplxs.Scale(amplitude, wavefield.Data)
		return &field.Observation{
			SensorIDs: []string{"A", "B", "C", "D"}, Live: []bool{true, true, true, true},
			Snapshots: field.Snapshots{Bands: 3, Count: 1, Sensors: 4, Data: wavefield.Data},
		}
	}
	ensemble, err := field.NewEnsemble([]field.Member{{Observation: arrival(118, 1), Weight: 1}}, 0)
	if err != nil {
		panic(err)
	}
	template, err := ensemble.Template(1)
	if err != nil {
		panic(err)
	}
	fmt.Printf("same source %.2f\n", template.Score(arrival(118, 500i), recipe.Default()).Total)
	fmt.Println("another under 0.5:", template.Score(arrival(200, 1), recipe.Default()).Total < 0.5)
	// Output:
	// same source 1.00
	// another under 0.5: true
}
