package spectral_test

import (
	"cmp"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/simulate"
)

type trial struct {
	traces []wave.Trace
	onset  time.Time
}

// testSensorChecks wants silence on clean trials, and a share of the faults put into one sensor to be named.
func testSensorChecks(t *testing.T, plan *spectral.Plan, templates []*field.Template, trials []trial, late time.Duration, share float64) {
	t.Helper()
	check := func(tr trial) []field.Warning {
		o := observe(t, plan, tr.traces, tr.onset)
		best := slices.MaxFunc(templates, func(a, b *field.Template) int {
			return cmp.Compare(a.Score(o, plan.Recipe()).Total, b.Score(o, plan.Recipe()).Total)
		})
		return best.CheckSensors(o, plan.Frequencies())
	}
	for _, tr := range trials {
		if warnings := check(tr); len(warnings) > 0 {
			t.Errorf("clean data at %v: %v", tr.onset, warnings)
		}
	}
	for _, fault := range []struct {
		code field.Code
		gain float64
		late time.Duration
	}{{field.Reversed, -1, 0}, {field.WrongGain, 10, 0}, {field.WrongGain, 0.1, 0}, {field.WrongClock, 1, late}, {field.WrongClock, 1, -3 * late}} {
		named, blamed := 0, 0
		for n, tr := range trials {
			tr.traces = slices.Clone(tr.traces)
			faulty := &tr.traces[n%len(tr.traces)]
			faulty.Start = faulty.Start.Add(fault.late)
			faulty.Samples = floats.ScaleTo(make([]float64, len(faulty.Samples)), fault.gain, faulty.Samples)
			for _, w := range check(tr) {
				if w.Sensor != faulty.ID {
					blamed++
				} else if w.Code == fault.code {
					named++
				}
			}
		}
		t.Logf("gain %g, %v late: named in %d of %d; another sensor blamed in %d", fault.gain, fault.late, named, len(trials), blamed)
		want := share
		if fault.late < 0 {
			want /= 2 // much of the arrival has left the window
		}
		if float64(named) < want*float64(len(trials)) || 50*blamed > len(trials) {
			t.Errorf("%s is missed or misplaced", fault.code)
		}
	}
}

func TestSensorChecksOnScatteredWavefields(t *testing.T) {
	t.Parallel()
	scene := simulate.Kola(2)
	scene.Recipe.Estimator, scene.Recipe.MinSNR, scene.Recipe.Statistic = recipe.Multitaper, 0, recipe.BandMean
	plan := newPlan(t, scene.Recipe, scene.Sensors)
	var templates []*field.Template
	var trials []trial
	for _, source := range scene.Sources {
		var members []*field.Observation
		for n := range 20 {
			if blast := scene.Blast(source, n); n < 10 {
				members = append(members, observe(t, plan, scene.Record(blast), blast.Pick))
			} else {
				trials = append(trials, trial{scene.Record(blast), blast.Pick})
			}
		}
		templates = append(templates, learn(t, 1, members...))
	}
	testSensorChecks(t, plan, templates, trials, 100*time.Millisecond, 0.7)
}
