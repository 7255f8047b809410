package spectral_test

import (
	"bytes"
	"encoding/json"
	"math/rand/v2"
	"os"
	"os/exec"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/internal/estimator"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/testdata"
)

// oracle learns a template from all windows but the last, and scores that one.
// The rank-2 and likelihood scores are written out from their definitions.
const oracle = `
import json, sys
import numpy as np
from scipy.signal.windows import dpss
import reference as ref
asked, cases = json.load(sys.stdin), []
for case in asked["Cases"]:
    recipe, windows = case["Recipe"], case["Windows"]
    y = getattr(ref, recipe["estimator"])(windows[-1], 0.0, recipe).transpose(0, 2, 1).ravel()
    *members, r = [ref.covariance(w, 0.0, recipe) for w in windows]
    ensemble, n = ref.unit_trace(np.array(members)).mean(0), r.shape[-1]
    e, c = np.linalg.eigh(ensemble)[1][..., -2:], 0.9 * ensemble + 0.1 * np.eye(n) / n
    cases.append(dict(
        Re=y.real.tolist(), Im=y.imag.tolist(),
        RankOne=ref.band_scores(ref.steering(members), r).tolist(),
        RankTwo=(np.linalg.eigvalsh(e.conj().transpose(0, 2, 1) @ r @ e)[:, -1] / ref.trace(r)).tolist(),
        Likelihood=(-np.log(np.linalg.det(c).real ** (1 / n) * ref.trace(np.linalg.solve(c, r)) / ref.trace(r))).tolist()))
tapers = [(dpss(int(n), nw, int(k), norm=2) * n ** 0.5).tolist() for n, nw, k in asked["Tapers"]]
json.dump(dict(Cases=cases, Tapers=tapers), sys.stdout)
`

func askOracle(t *testing.T, question, answer any) {
	t.Helper()
	folder := testdata.Path(t, "..", "reference")
	input, err := json.Marshal(question)
	if err != nil {
		t.Fatal(err)
	}
	for _, python := range []string{"/usr/bin/python3", "python3"} {
		if exec.Command(python, "-c", "import scipy").Run() != nil {
			continue
		}
		cmd := exec.Command(python, "-B", "-c", oracle)
		cmd.Dir, cmd.Stdin, cmd.Stderr = folder, bytes.NewReader(input), os.Stderr
		output, err := cmd.Output()
		if err == nil {
			err = json.Unmarshal(output, answer)
		}
		if err != nil {
			t.Fatal(err)
		}
		return
	}
	testdata.Missing(t, "needs python3 with NumPy and SciPy")
}

type oracleCase struct {
	Recipe       recipe.Recipe
	Windows      [][][3]any // [event][sensor]: start in seconds from the onset, rate, samples
	observations []*field.Observation
}

// newOracleCase makes noisy events at mixed and odd rates, off the sample grid.
func newOracleCase(t *testing.T, r recipe.Recipe) oracleCase {
	rng, sensors, c := rand.New(rand.NewPCG(7, 7)), spiral(5), oracleCase{Recipe: r}
	plan := newPlan(t, r, sensors)
	for event := range uint64(4) {
		traces, window := make([]wave.Trace, len(sensors)), make([][3]any, len(sensors))
		for i, rate := range []float64{40, 40, 39.99998, 80, 100} {
			traces[i] = sample(sensors[i], hum(event, 2, 12), rate, -8-rng.Float64(), 21)
			apply(traces[i].Samples, func(v float64) float64 { return 100 + v + rng.NormFloat64() })
			window[i] = [3]any{traces[i].Start.Sub(onset).Seconds(), rate, traces[i].Samples}
		}
		c.Windows, c.observations = append(c.Windows, window), append(c.observations, observe(t, plan, traces, onset))
	}
	return c
}

func TestAgreesWithNumPy(t *testing.T) {
	t.Parallel()
	paper := recipe.Recipe{Estimator: recipe.Filterbank, WindowS: 4, LeadS: 0.3, MinHz: 2.5, MaxHz: 12.5, StepHz: 0.3125, Statistic: recipe.Energy}
	wide := recipe.Default()
	wide.WindowS, wide.LeadS, wide.TimeBandwidth, wide.Tapers = 3.125, 0.41, 3.5, 6
	cases := []oracleCase{newOracleCase(t, recipe.Default()), newOracleCase(t, wide), newOracleCase(t, paper)}
	tapers := [][3]float64{{8, 2, 3}, {65, 2.5, 4}, {1200, 4, 8}, {20000, 2, 3}}
	var want struct {
		Cases  []struct{ Re, Im, RankOne, RankTwo, Likelihood []float64 }
		Tapers [][][]float64
	}
	askOracle(t, map[string]any{"Cases": cases, "Tapers": tapers}, &want)

	for i, c := range cases {
		want, members, o := want.Cases[i], c.observations[:3], c.observations[3]
		snapshots := cmplxs.Complex(make([]complex128, len(want.Re)), want.Re, want.Im)
		near(t, "relative error of snapshots", cmplxs.Distance(o.Snapshots.Data, snapshots, 2)/cmplxs.Norm(snapshots, 2), 0, 1e-10)
		near(t, "rank 1", floats.Distance(learn(t, 1, members...).Score(o, c.Recipe).Bands, want.RankOne, 2), 0, 1e-9)
		near(t, "rank 2", floats.Distance(learn(t, 2, members...).Score(o, c.Recipe).Bands, want.RankTwo, 2), 0, 1e-9)
		c.Recipe.Statistic = recipe.Likelihood
		near(t, "likelihood", floats.Distance(learn(t, 1, members...).Score(o, c.Recipe).Bands, want.Likelihood, 2), 0, 1e-9)
	}
	for i, size := range tapers {
		for j, taper := range estimator.DPSS(int(size[0]), size[1], int(size[2])) {
			near(t, "relative error of a taper", floats.Distance(taper, want.Tapers[i][j], 2)/floats.Norm(taper, 2), 0, 1e-7)
		}
	}
}
