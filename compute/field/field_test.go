package field_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/recipe"
)

var statistics = []recipe.Statistic{recipe.BandMean, recipe.Energy, recipe.Likelihood}

// source makes observations of random wavefields, each a mix of its modes plus noise.
type source struct {
	rng            *rand.Rand
	bands, sensors int
	modes          [][]complex128 // [mode][band*sensor]
}

func newSource(seed uint64, bands, sensors, modes int) *source {
	s := &source{rng: rand.New(rand.NewPCG(seed, 0)), bands: bands, sensors: sensors, modes: make([][]complex128, modes)}
	for m := range s.modes {
		for range bands * sensors {
			s.modes[m] = append(s.modes[m], s.normal())
		}
	}
	return s
}

func (s *source) normal() complex128 { return complex(s.rng.NormFloat64(), s.rng.NormFloat64()) }

func (s *source) observe(mode int, noise float64) *field.Observation {
	o := &field.Observation{Snapshots: field.Snapshots{Bands: s.bands, Count: 3, Sensors: s.sensors}}
	for i := range s.sensors {
		o.SensorIDs, o.Live = append(o.SensorIDs, fmt.Sprint("S", i)), append(o.Live, true)
	}
	for k := range s.bands {
		for range o.Snapshots.Count {
			amplitude := s.normal()
			for _, e := range s.modes[mode][k*s.sensors:][:s.sensors] {
				o.Snapshots.Data = append(o.Snapshots.Data, amplitude*e+complex(noise, 0)*s.normal())
			}
		}
	}
	return o
}

// members returns count arrivals of weight one, which take the modes in turn.
func (s *source) members(count int, noise float64) []field.Member {
	members := make([]field.Member, count)
	for i := range members {
		members[i] = field.Member{Observation: s.observe(i%len(s.modes), noise), Weight: 1}
	}
	return members
}

// alter multiplies each band of one sensor of o by factor(band).
func alter(o *field.Observation, sensor int, factor func(k int) complex128) {
	for k := range o.Snapshots.Bands {
		for j := range o.Snapshots.Count {
			o.Snapshots.At(k, j)[sensor] *= factor(k)
		}
	}
}

func silence(o *field.Observation, sensors ...int) *field.Observation {
	for _, i := range sensors {
		o.Live[i] = false
		alter(o, i, func(int) complex128 { return 0 })
	}
	return o
}

// pick returns a copy of o with only the given sensors, in that order.
func pick(o *field.Observation, sensors ...int) *field.Observation {
	picked := &field.Observation{Snapshots: o.Snapshots}
	picked.Snapshots.Sensors, picked.Snapshots.Data = len(sensors), nil
	for _, i := range sensors {
		picked.SensorIDs, picked.Live = append(picked.SensorIDs, o.SensorIDs[i]), append(picked.Live, o.Live[i])
	}
	for y := range slices.Chunk(o.Snapshots.Data, o.Snapshots.Sensors) {
		for _, i := range sensors {
			picked.Snapshots.Data = append(picked.Snapshots.Data, y[i])
		}
	}
	return picked
}

func ensemble(t testing.TB, members []field.Member, minSNR float64) *field.Ensemble {
	t.Helper()
	e, err := field.NewEnsemble(members, minSNR)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func template(t testing.TB, members []field.Member, minSNR float64, rank int) *field.Template {
	t.Helper()
	template, err := ensemble(t, members, minSNR).Template(rank)
	if err != nil {
		t.Fatal(err)
	}
	return template
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s: got %.12g, want %.12g", what, got, want)
	}
}
