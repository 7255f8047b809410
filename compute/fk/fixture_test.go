package fk_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/fk"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// scale is a kind of array, with a slowness that it is built to see.
type scale struct {
	name                 string
	apertureKm           float64
	minHz, maxHz, stepHz float64
	usualSKm             float64
}

var scales = []scale{
	{"glacier", 0.092, 30, 200, 10, 0.25},
	{"regional", 3, 2, 12, 0.5, 0.3},
	{"teleseismic", 20, 0.5, 2, 0.1, 0.08},
	{"infrasound", 0.16, 1, 5, 0.25, 3},
}

// scene makes narrow-band wavefields directly, with no waveforms.
type scene struct {
	*rand.Rand
	*fk.Analyzer
	plan *spectral.Plan
}

// newScene scatters 12 sensors over a disc. Change may alter them and the recipe.
func newScene(seed uint64, sc scale, change func(*recipe.Recipe, []geo.Sensor)) *scene {
	s := &scene{Rand: rand.New(rand.NewPCG(seed, 0))}
	sensors := make([]geo.Sensor, 12)
	for n := range sensors {
		sin, cos := math.Sincos(2 * math.Pi * s.Float64())
		radius := sc.apertureKm / 2 * math.Sqrt(s.Float64())
		sensors[n] = geo.Sensor{ID: fmt.Sprintf("XX.S%d..SHZ", n), Offset: geo.Offset{EastKm: radius * sin, NorthKm: radius * cos}}
	}
	r := recipe.Default()
	r.MinHz, r.MaxHz, r.StepHz = sc.minHz, sc.maxHz, sc.stepHz
	if change != nil {
		change(&r, sensors)
	}
	s.plan = must(spectral.NewPlan(r, sensors))
	s.Analyzer = fk.New(s.plan)
	return s
}

func (s *scene) gaussian() complex128 { return complex(s.NormFloat64(), s.NormFloat64()) }

func (s *scene) planeWave(slowness geo.Slowness) *field.Template {
	return &field.Template{SensorIDs: s.plan.SensorIDs(), Vectors: field.PlaneWave(s.plan.Offsets(), s.plan.Frequencies(), slowness)}
}

// scattered returns a template that is nothing like a plane wave.
func (s *scene) scattered(rank int) *field.Template {
	return &field.Template{SensorIDs: s.plan.SensorIDs(), Vectors: s.observe(s.planeWave(geo.Slowness{}), 100).Vectors(rank)}
}

// turned returns t's vectors times the plane-wave factors of a slowness.
func (s *scene) turned(t *field.Template, slowness geo.Slowness) *field.Template {
	v, factors := t.Vectors, s.planeWave(slowness).Vectors
	v.Data = slices.Clone(v.Data)
	for k := range v.Bands {
		for r := range v.Rank {
			for n, factor := range factors.At(k, 0) {
				v.At(k, r)[n] *= factor * complex(math.Sqrt(float64(v.Sensors)), 0)
			}
		}
	}
	return &field.Template{SensorIDs: t.SensorIDs, Vectors: v}
}

// observe returns an arrival along t's last vectors, with noise of that relative amplitude.
func (s *scene) observe(t *field.Template, noise float64, dead ...int) *field.Observation {
	v := t.Vectors
	o := &field.Observation{
		SensorIDs: t.SensorIDs, Live: slices.Repeat([]bool{true}, v.Sensors),
		Snapshots: field.Snapshots{Bands: v.Bands, Count: 3, Sensors: v.Sensors},
	}
	for _, n := range dead {
		o.Live[n] = false
	}
	for k := range v.Bands {
		for range o.Snapshots.Count {
			amplitude := s.gaussian()
			for n, e := range v.At(k, v.Rank-1) {
				y := (amplitude*e + s.gaussian()*complex(noise/math.Sqrt(float64(v.Sensors)), 0)) * complex(1e-12/float64(k+1), 0)
				if !o.Live[n] {
					y = 0
				}
				o.Snapshots.Data = append(o.Snapshots.Data, y)
			}
		}
	}
	return o
}

// widthsApart returns the distance between two slownesses in beam widths.
func (s *scene) widthsApart(a, b geo.Slowness) float64 { return a.Sub(b).SKm() / s.BeamWidthSKm() }
