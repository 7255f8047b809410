package field_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/recipe"
)

func sameTemplate(t *testing.T, what string, got, want *field.Template) {
	t.Helper()
	switch {
	case !slices.Equal(got.SensorIDs, want.SensorIDs):
		t.Errorf("%s: sensors %v, want %v", what, got.SensorIDs, want.SensorIDs)
	case !cmplxs.EqualApprox(got.Ensemble.Data, want.Ensemble.Data, 1e-10):
		t.Errorf("%s: the ensembles differ by %g", what, cmplxs.Distance(got.Ensemble.Data, want.Ensemble.Data, 2))
	case !cmplxs.EqualApprox(got.Vectors.Data, want.Vectors.Data, 1e-7):
		t.Errorf("%s: the vectors differ by %g", what, cmplxs.Distance(got.Vectors.Data, want.Vectors.Data, 2))
	}
}

func TestWeightCountsAndSizeDoesNot(t *testing.T) {
	m := newSource(1, 4, 6, 1).members(3, 1)
	want := template(t, []field.Member{m[0], m[0], m[1]}, 0, 2)
	cmplxs.Scale(1e-12, m[1].Observation.Snapshots.Data)
	m[0].Weight, m[2].Weight = 2, 0
	sameTemplate(t, "weights 2, 1, 0", template(t, m, 0, 2), want)
}

func TestMinSNRChoosesMembersBandByBand(t *testing.T) {
	m := newSource(2, 3, 5, 1).members(2, 1)
	m[0].Observation.SNR, m[1].Observation.SNR = []float64{9, 9, 1}, []float64{9, 2, 1}
	got := template(t, m, 2, 1)
	for k, want := range [][]complex128{template(t, m, 0, 1).Ensemble.Band(0), template(t, m[:1], 0, 1).Ensemble.Band(1), make([]complex128, 25)} {
		if !cmplxs.EqualApprox(got.Ensemble.Band(k), want, 1e-14) {
			t.Errorf("band %d has the wrong members", k)
		}
	}
	if cmplxs.Norm(got.Vectors.At(2, 0), 2) != 0 {
		t.Error("the empty band has a vector")
	}
	for _, statistic := range statistics {
		score := got.Score(m[0].Observation, recipe.Recipe{Statistic: statistic})
		without := got.Score(m[0].Observation, recipe.Recipe{Statistic: statistic, BandWeights: []float64{1, 1, 0}})
		near(t, string(statistic)+" with an empty band", score.Total, without.Total, 1e-14)
	}
	if _, err := field.NewEnsemble(m, 10); !errors.Is(err, field.ErrEmpty) {
		t.Errorf("with all under min_snr: %v", err)
	}
}

// Without noise every arrival has the same unit-trace covariance, so any bias shows exactly.
func TestMissingSensorsBiasNothing(t *testing.T) {
	for name, missing := range map[string][][]int{
		"one whole arrival":     {{}, {0}, {0, 1, 2}, {0}},
		"none whole":            {{0}, {1}, {2, 3}, {4}},
		"pairs never both live": {{0, 1}, {4, 5}, {0, 1}, {5, 4}},
	} {
		m := newSource(3, 5, 6, 1).members(4, 0)
		want := template(t, m, 0, 1)
		for i, sensors := range missing {
			silence(m[i].Observation, sensors...)
		}
		sameTemplate(t, name, template(t, m, 0, 1), want)
	}
}

func TestPatchyEnsembleIsACovariance(t *testing.T) {
	s := newSource(4, 8, 7, 3)
	m := s.members(6, 0.3)
	for i := range m {
		silence(m[i].Observation, s.rng.Perm(7)[:3]...)
	}
	got := template(t, m, 0, 1)
	n := len(got.SensorIDs)
	for k := range 8 {
		near(t, "trace", got.Ensemble.Trace(k), 1, 1e-12)
		near(t, "sum of the eigenvalues that are not negative", floats.Sum(got.Eigenvalues[k*n:][:n]), 1, 1e-10)
	}
}

func TestLeavingOutEqualsNeverAdding(t *testing.T) {
	for seed := range uint64(30) {
		s := newSource(seed, 4, 7, 2)
		m := s.members(9, 0.7)
		for i := range m {
			m[i].Weight = math.Exp(3 * s.rng.NormFloat64())
			m[i].Observation.SNR = []float64{3, 3, 4 * s.rng.Float64(), 2.2 * s.rng.Float64()}
			if seed%2 == 0 && i > 0 {
				silence(m[i].Observation, 6, s.rng.IntN(2)) // only member 0 has sensor 6
			}
		}
		without, rank := s.rng.Perm(9)[:1+seed%3], 1+int(seed%5/4)
		rest := slices.Clone(m)
		for _, i := range without {
			rest[i].Weight = 0
		}
		got, err := ensemble(t, m, 2).Steering(rank, without...)
		if err != nil {
			t.Fatal(err)
		}
		sameTemplate(t, "left out", got, template(t, rest, 2, rank))
	}
}

func TestEnsembleRefusals(t *testing.T) {
	m := newSource(5, 2, 4, 1).members(1, 1)
	if _, err := ensemble(t, m, 0).Steering(1, 0); !errors.Is(err, field.ErrEmpty) {
		t.Errorf("leaving out the only member: %v", err)
	}
	for name, other := range map[string]field.Member{
		"a negative weight": {Observation: m[0].Observation, Weight: -1},
		"a NaN weight":      {Observation: m[0].Observation, Weight: math.NaN()},
		"other sensors":     {Observation: pick(m[0].Observation, 1, 0, 2, 3), Weight: 1},
	} {
		if _, err := field.NewEnsemble([]field.Member{m[0], other}, 0); err == nil {
			t.Errorf("took %s", name)
		}
	}
}

// Three snapshots span three directions, so a fourth vector would be arbitrary.
func TestSingleEventVectors(t *testing.T) {
	for _, sensors := range []int{2, 8} {
		m := newSource(6, 3, sensors, 1).members(1, 1)
		got, want := m[0].Observation.Vectors(4), template(t, m, 0, 4).Vectors
		if !cmplxs.EqualApprox(got.Data, want.Data, 1e-10) {
			t.Errorf("%d sensors: the vectors differ from a one-arrival template's", sensors)
		}
		if sensors == 8 && cmplxs.Norm(want.At(0, 3), 2) != 0 {
			t.Error("there is a fourth vector")
		}
	}
}

// One operation leaves out each of 549 members in turn.
func BenchmarkLeaveOneOut(b *testing.B) {
	e := ensemble(b, newSource(1, 33, 17, 2).members(549, 1), 0)
	for name, build := range map[string]func(int, ...int) (*field.Template, error){"steering": e.Steering, "template": e.Template} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				for i := range 549 {
					if _, err := build(1, i); err != nil {
						b.Fatal(err)
					}
				}
			}
		})
	}
}

// Under min_snr, the only arrivals that have a sensor may not count in every
// band. The template must not take that sensor for silent in the others.
func TestSensorsSeenInSomeBandsDoNotBiasScores(t *testing.T) {
	const bands, sensors = 8, 6
	for name, c := range map[string]struct {
		quietBands           int   // in which the arrival with every sensor is under min_snr
		lacking              []int // the sensors that the other arrival lacks
		wantBands, wantCount int
	}{
		"one sensor in few bands": {5, []int{0}, bands, sensors - 1},
		"one band on few sensors": {1, []int{0, 1, 2}, bands - 1, sensors},
	} {
		s := newSource(1, bands, sensors, 1)
		members := s.members(2, 0)
		members[0].Observation.SNR = append(make([]float64, c.quietBands), slices.Repeat([]float64{9}, bands-c.quietBands)...)
		silence(members[1].Observation, c.lacking...)
		learnt, o := template(t, members, 2, 1), s.observe(0, 0)
		score, counted := learnt.Score(o, recipe.Recipe{Statistic: recipe.BandMean}), 0.0
		for k := range bands {
			counted += learnt.Ensemble.Trace(k)
		}
		near(t, name+": the score of the same wavefield", score.Total, 1, 1e-9)
		near(t, name+": bands", counted, float64(c.wantBands), 1e-9)
		near(t, name+": sensors", float64(score.Sensors), float64(c.wantCount), 0)
	}
}
