package diagnose_test

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/matchfield/matchfield/compute/diagnose"
	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/internal/simulate"
)

// The oracle of most tests is a square of side 1 km, whose beam at a slowness
// (e, n) has the amplitude |cos(πf e) cos(πf n)|.
var square = []geo.Sensor{
	{ID: "A"}, {ID: "B", Offset: geo.Offset{EastKm: 1}},
	{ID: "C", Offset: geo.Offset{NorthKm: 1}}, {ID: "D", Offset: geo.Offset{EastKm: 1, NorthKm: 1}},
}

func squareBeam(hz float64, s geo.Slowness) float64 {
	return math.Abs(math.Cos(math.Pi*hz*s.EastSKm) * math.Cos(math.Pi*hz*s.NorthSKm))
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s: got %.9g, want %.9g", what, got, want)
	}
}

func planeArrival(plan *spectral.Plan, s geo.Slowness, weight float64) field.Member {
	v := field.PlaneWave(plan.Offsets(), plan.Frequencies(), s)
	return field.Member{Weight: weight, Observation: &field.Observation{
		SensorIDs: plan.SensorIDs(), Live: slices.Repeat([]bool{true}, v.Sensors),
		Snapshots: field.Snapshots{Bands: v.Bands, Count: 1, Sensors: v.Sensors, Data: v.Data},
	}}
}

func learn(members ...field.Member) *field.Template {
	return must(must(field.NewEnsemble(members, 0)).Template(1))
}

func TestConcentration(t *testing.T) {
	got := diagnose.Concentration(&field.Template{SensorIDs: make([]string, 5), Eigenvalues: []float64{
		0.9, 0.1, 0, 0, 0,
		0.6, 0.3, 0.1, 0, 0,
		0, 0, 0, 0, 0,
		0.4, 0.3, 0.25, 0.05, 0,
		0.5, 0.4, 0.1, 0, 0,
	}})
	if !slices.Equal(got.Leading, []float64{0.9, 0.6, 0, 0.4, 0.5}) || !slices.Equal(got.Ranks, []int{1, 2, 0, 3, 2}) || got.Rank != 2 {
		t.Errorf("got %+v", got)
	}
}

func TestOverlapsOfPlaneWaves(t *testing.T) {
	plan := must(spectral.NewPlan(recipe.Default(), square))
	a, b, c := geo.NewSlowness(110, 8), geo.NewSlowness(140, 7), geo.NewSlowness(20, 5)
	first := diagnose.Steering{Template: learn(planeArrival(plan, a, 1)), Theoretical: &a, Calibrated: &b}
	second := diagnose.Steering{Template: learn(planeArrival(plan, b, 1)), Theoretical: &c, Calibrated: &c}
	got := diagnose.Ambiguity(plan, first, []diagnose.Steering{second, {Template: first.Template}})

	reversed := slices.Clone(square)
	slices.Reverse(reversed)
	toPlane := diagnose.PlaneWaveOverlap(must(spectral.NewPlan(recipe.Default(), reversed)), first.Template, c)
	for k, hz := range plan.Frequencies() {
		near(t, "empirical", got[0].Empirical[k], squareBeam(hz, a.Sub(b)), 1e-12)
		near(t, "theoretical", got[0].Theoretical[k], squareBeam(hz, a.Sub(c)), 1e-12)
		near(t, "calibrated", got[0].Calibrated[k], squareBeam(hz, b.Sub(c)), 1e-12)
		near(t, "with itself", got[1].Empirical[k], 1, 1e-12)
		near(t, "with a plane wave, sensors reordered", toPlane[k], squareBeam(hz, a.Sub(c)), 1e-12)
	}
	if got[1].Theoretical != nil || got[1].Calibrated != nil {
		t.Error("there are plane waves without a slowness")
	}
}

func TestCoArray(t *testing.T) {
	plan := must(spectral.NewPlan(recipe.Default(), square))
	template := learn(planeArrival(plan, geo.Slowness{EastSKm: 0.1, NorthSKm: 0.05}, 1), planeArrival(plan, geo.Slowness{EastSKm: 0.1, NorthSKm: -0.05}, 1))
	pairs := must(diagnose.CoArray(plan, template, 0)) // 2 Hz
	for _, p := range pairs {
		near(t, p.From+p.To+" phase", p.PhaseDeg, 360*2*0.1*p.EastKm, 1e-9)
		near(t, p.From+p.To+" coherence", p.Coherence, math.Cos(2*math.Pi*2*0.05*p.NorthKm), 1e-12)
	}
	if _, err := diagnose.CoArray(plan, template, 19); err == nil || len(pairs) != 6 || pairs[0].EastKm != 1 {
		t.Errorf("pairs %v; beyond the last band: %v", pairs, err)
	}
}

func TestCoherenceFindsLinkedBands(t *testing.T) {
	plan, rng := must(spectral.NewPlan(recipe.Default(), square)), rand.New(rand.NewPCG(1, 1))
	members := make([]field.Member, 400)
	for m := range members {
		members[m] = planeArrival(plan, geo.NewSlowness(60, 6), 1)
		o := members[m].Observation
		var amplitude complex128
		for k := range o.Snapshots.Bands {
			if k != 1 { // band 1 follows band 0
				amplitude = cmplx.Rect(1+rng.Float64(), 2*math.Pi*rng.Float64())
			}
			for i := range o.Live {
				o.Snapshots.At(k, 0)[i] *= amplitude
			}
			if m%2 == 0 {
				o.Live[3], o.Snapshots.At(k, 0)[3] = false, 0
			}
		}
	}
	bands, matrix := must(diagnose.InterBandCoherence(t.Context(), members)), must(diagnose.CoherenceMatrix(t.Context(), members))
	near(t, "linked bands", bands[1][0], 1, 1e-12)
	near(t, "independent bands", bands[1][2], 0, 0.15)
	near(t, "linked bands at two sensors, one often absent", float64(matrix[0][1*4+3]), 1, 1e-6)
	near(t, "independent bands at two sensors", float64(matrix[0][2*4+1]), 0, 0.15)
}

func TestArrayResponse(t *testing.T) {
	offsets, axis := geo.SensorOffsets(square), []float64{-0.1, 0, 0.03}
	offsets[1].EastKm, offsets[3].EastKm = 2, 2
	response := must(diagnose.ArrayResponse(t.Context(), offsets, []float64{2, 3}, axis))
	for row, north := range axis {
		for column, east := range axis {
			s := geo.Slowness{EastSKm: 2 * east, NorthSKm: north}
			near(t, "response", response[row][column], (math.Pow(squareBeam(2, s), 2)+math.Pow(squareBeam(3, s), 2))/2, 1e-12)
		}
	}
	widths := diagnose.HalfPowerWidths(offsets, []float64{4})
	near(t, "narrowest", *widths.NarrowestSKm, 1.0/16, 1e-6)
	near(t, "widest", *widths.WidestSKm, 1.0/8, 1e-6)
	if line := diagnose.HalfPowerWidths(offsets[:2], []float64{4}); line.NarrowestSKm == nil || line.WidestSKm != nil {
		t.Errorf("a line of sensors: %+v", line)
	}
}

func TestScoresPeakWhereBothWindowsHoldTheArrival(t *testing.T) {
	scene := simulate.Kola(1)
	plan := must(spectral.NewPlan(recipe.Default(), scene.Sensors))
	record := func(n int) diagnose.Record {
		blast := scene.Blast(scene.Sources[0], n)
		return diagnose.Record{Traces: scene.Record(blast), Onset: blast.Pick}
	}
	template, data, shiftsS := record(0), record(1), []float64{-8, -0.5, 100} // noise, the arrival, beyond the data
	scores := must(diagnose.WindowPositions(t.Context(), plan, template, data, shiftsS))
	if *scores[1][1] < 0.7 || max(*scores[0][0], *scores[0][1], *scores[1][0]) > 0.3 || scores[2][1] != nil || scores[1][2] != nil {
		t.Errorf("arrival on arrival %.2f, on noise %.2f", *scores[1][1], *scores[1][0])
	}

	o, _, err := plan.Observe(template.Traces, template.Onset.Add(-time.Second/2))
	learnt := learn(field.Member{Observation: must(o, err), Weight: 1})
	near(t, "a stored template", *must(diagnose.ScoreByPosition(t.Context(), plan, learnt, data, shiftsS))[1], *scores[1][1], 1e-7)

	_, err = diagnose.ScoreByPosition(t.Context(), plan, learnt, data, shiftsS[2:])
	if _, ok := errors.AsType[*spectral.SpanError](err); !ok {
		t.Errorf("with no window in the data: %v", err)
	}
}

func ExampleHalfPowerWidths() {
	offsets := []geo.Offset{{}, {EastKm: 1}, {NorthKm: 1}, {EastKm: 1, NorthKm: 1}}
	for _, hz := range []float64{4, 8} {
		fmt.Printf("%g Hz: %.4f s/km\n", hz, *diagnose.HalfPowerWidths(offsets, []float64{hz}).NarrowestSKm)
	}
	// Output:
	// 4 Hz: 0.1250 s/km
	// 8 Hz: 0.0625 s/km
}
