package api_test

import (
	"math"
	"math/rand/v2"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats/wavejson"
	"github.com/matchfield/matchfield/internal/apitest"
	"github.com/matchfield/matchfield/internal/simulate"
)

func TestClassifySimulatedBlasts(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	scene := s.LoadKola(7, 12)
	mine := scene.Sources[0]
	blast := scene.Blast(mine, mine.Blasts)
	at := "?onset=" + apitest.Time(blast.Pick)
	clean := s.ClassifyBlast(scene, blast, "&top=3&bands=true")

	t.Run("an unseen blast goes to its mine", func(t *testing.T) {
		if clean.Verdict != client.VerdictAttributed || *clean.Source != mine.Name || len(clean.Candidates) != 3 || len(clean.Sensors) != 17 {
			t.Fatalf("got %+v", clean)
		}
		if e := clean.Evidence; e.Score < e.MinScore || e.OffsetSKm > e.MaxOffsetSKm || e.OwnEvents != 12 {
			t.Errorf("the evidence does not support the verdict: %+v", e)
		}
		if n := len(clean.Candidates[2].BandScores); n != 33 || len(clean.FrequenciesHz) != 33 {
			t.Errorf("%d band scores, want 33", n)
		}
	})

	t.Run("most unseen blasts do, by classify and by FK", func(t *testing.T) {
		c, attributed, labelled := s.For(t), 0, 0
		for n := range 70 {
			b := scene.Blast(scene.Sources[n%7], 200+n)
			if got := c.ClassifyBlast(scene, b, ""); got.Source != nil && *got.Source == b.Source {
				attributed++
			}
			if apitest.As[client.FKResult](c.Do("POST /v1/arrays/kola/fk?onset="+apitest.Time(b.Pick), scene.Record(b))).Best.Source == b.Source {
				labelled++
			}
		}
		if t.Logf("of 70 simulated blasts, %d were attributed rightly and %d labelled rightly by FK", attributed, labelled); min(attributed, labelled) < 56 {
			t.Error("want at least 80%")
		}
	})

	t.Run("noise and strangers are unknown", func(t *testing.T) {
		for name, traces := range map[string][]wave.Trace{"noise": scene.Quiet(blast.Pick), "stranger": scene.PlaneWave(blast.Pick, geo.NewSlowness(250, 7))} {
			if got := apitest.As[client.Classification](s.For(t).Do("POST /v1/arrays/kola/classify"+at, traces)); got.Verdict != client.VerdictUnknown || got.Source != nil {
				t.Errorf("%s: %s", name, got.Evidence.Reason)
			}
		}
	})

	t.Run("JSON scores as miniSEED does", func(t *testing.T) {
		got := apitest.As[client.Classification](s.For(t).Do("POST /v1/arrays/kola/classify"+at, wavejson.Append(nil, scene.Record(blast)...)))
		near(t, "score", got.Candidates[0].Score, clean.Candidates[0].Score, 1e-7)
	})

	t.Run("without an onset the window is found", func(t *testing.T) {
		got := apitest.As[client.Classification](s.For(t).Do("POST /v1/arrays/kola/classify", scene.Record(blast)))
		if got.Candidates[0].Source != mine.Name || got.Onset.Sub(blast.Pick).Abs() > 2*time.Second {
			t.Errorf("found %s at %s, want %s at %s", got.Candidates[0].Source, got.Onset, mine.Name, blast.Pick)
		}
	})

	t.Run("scores ignore gain, offset, order and time origin", func(t *testing.T) {
		random := rand.New(rand.NewPCG(1, 2))
		for range 20 {
			traces := scene.Record(blast)
			gain, shift := math.Pow(10, random.Float64()*24-15), time.Duration(random.Int64N(2e18)-1.5e18)
			for i := range traces {
				traces[i].Start = traces[i].Start.Add(shift)
				for j, x := range traces[i].Samples {
					traces[i].Samples[j] = gain * (x + 1<<30)
				}
			}
			random.Shuffle(len(traces), func(i, j int) { traces[i], traces[j] = traces[j], traces[i] })
			got := apitest.As[client.Classification](s.For(t).Do("POST /v1/arrays/kola/classify?onset="+apitest.Time(blast.Pick.Add(shift)), traces))
			near(t, "score", got.Candidates[0].Score, clean.Candidates[0].Score, 1e-5)
			for _, c := range got.Candidates {
				near(t, "score of "+c.Source, c.Score, 0.5, 0.5)
			}
		}
	})

	t.Run("damaged sensors are named", func(t *testing.T) {
		traces := scene.Record(blast)
		inside := traces[0].Index(blast.Pick.Add(time.Second))
		traces[1].Samples[inside] = math.NaN()
		clear(traces[2].Samples)
		traces[3].Samples = traces[3].Samples[:inside]
		for i := range traces[4].Samples {
			traces[4].Samples[i] *= -1
		}
		got := apitest.As[client.Classification](s.For(t).Do("POST /v1/arrays/kola/classify"+at, traces[1:]))
		for i, code := range []string{"missing", "not_finite", "dead", "gap", "reversed"} {
			if !hasWarning(got.Warnings, code, traces[i].ID) {
				t.Errorf("no warning %s for %s in %v", code, traces[i].ID, got.Warnings)
			}
		}
		if got.Candidates[0].Source != mine.Name || len(got.Sensors) != 13 {
			t.Errorf("first is %s on %d sensors", got.Candidates[0].Source, len(got.Sensors))
		}
	})

	t.Run("unusable windows are explained", func(t *testing.T) {
		c, traces := s.For(t), scene.Record(blast)
		for _, route := range []string{"classify", "fk", "arrivals"} {
			route = "POST /v1/arrays/kola/" + route
			c.Do(route+"?onset=2001-02-03T04:05:06Z", traces).WantProblem(422, "window_outside_data", "2001-02-03", blast.Pick.Format("2006-01-02"))
			c.Do(route+at, traces[:2]).WantProblem(422, "too_few_sensors", traces[2].ID)
			foreign := traces[0]
			foreign.ID = "ZZ.OTHER..BHZ"
			c.Do(route+at, []wave.Trace{foreign}).WantProblem(422, "no_matching_traces", foreign.ID, traces[0].ID)
			c.Do(route+at, "not a waveform").WantProblem(400, "invalid_waveform")
			c.Do(route+at, nil).WantProblem(400, "invalid_waveform")
		}
		c.Do("POST /v1/arrays/kola/classify", wave.Cut(traces, wave.Span{From: blast.Pick, To: blast.Pick.Add(time.Second)})).WantProblem(422, "window_outside_data")
		if got := apitest.As[client.ArrivalPage](c.Do("GET /v1/arrays/kola/arrivals", nil)); len(got.Items) != 7*12 {
			t.Errorf("%d arrivals after the refused uploads, want %d", len(got.Items), 7*12)
		}
	})

	t.Run("augmented FK gives the mine and its label slowness", func(t *testing.T) {
		got := apitest.As[client.FKResult](s.For(t).Do("POST /v1/arrays/kola/fk"+at, scene.Record(blast)))
		if got.Best.Kind != client.FKPeakKindTemplate || got.Best.Source != mine.Name || got.Best.Power <= got.PlaneWave.Power || got.Grid != nil {
			t.Fatalf("best is %+v", got.Best)
		}
		want, _ := mine.Theoretical.BackazimuthDeg()
		near(t, "backazimuth", *got.Best.BackazimuthDeg, want, 0.1)
		near(t, "velocity", *got.Best.VelocityKmS, simulate.KolaVelocityKmS, 1e-9)
	})

	t.Run("augmented FK gives the plane wave from elsewhere", func(t *testing.T) {
		got := apitest.As[client.FKResult](s.For(t).Do("POST /v1/arrays/kola/fk"+at+"&grid=true&max_slowness_s_km=0.3&step_s_km=0.01",
			scene.PlaneWave(blast.Pick, geo.Slowness{EastSKm: -0.12, NorthSKm: 0.05})))
		if got.Best.Kind != client.FKPeakKindPlaneWave || len(got.Templates) != 7 {
			t.Fatalf("best is %+v", got.Best)
		}
		near(t, "east", got.Best.EastSKm, -0.12, 0.003)
		near(t, "north", got.Best.NorthSKm, 0.05, 0.003)
		if row := got.Grid.Power[30+5]; len(row) != 61 || slices.Max(row) != row[30-12] || row[30-12] < 0.98*float32(got.Best.Power) {
			t.Errorf("the map's peak is not at [north][east]: %v", row)
		}
	})

	t.Run("relative FK peaks near zero only for the right mine", func(t *testing.T) {
		offset := func(template string) float64 {
			return apitest.As[client.FKResult](s.For(t).Do("POST /v1/arrays/kola/fk"+at+"&relative_to="+template, scene.Record(blast))).Relative.OffsetSKm
		}
		own, other := offset(mine.Name), offset(scene.Sources[5].Name)
		near(t, "offset", own, clean.Evidence.OffsetSKm, 0.001)
		if other < 2*own {
			t.Errorf("offset from its own mine %g, from another %g", own, other)
		}
	})
}

func TestClassifyWithoutTemplates(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	scene := simulate.Kola(1)
	s.PutScene(scene)
	blast := scene.Blast(scene.Sources[0], 0)
	if got := s.ClassifyBlast(scene, blast, ""); got.Verdict != client.VerdictUnknown || got.Evidence != nil || !hasWarning(got.Warnings, "no_templates", "") {
		t.Errorf("got %+v", got)
	}
	s.Do("POST /v1/arrays/kola/classify", scene.Record(blast)).WantProblem(http.StatusUnprocessableEntity, "no_templates")
}

func TestTwinSourcesAreAmbiguous(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	scene := s.LoadKola(1, 8)
	mine := scene.Sources[0]
	s.Do("PUT /v1/sources/twin", nil).Want(http.StatusCreated)
	for n := range 8 {
		blast := scene.Blast(mine, n)
		blast.Source = "twin"
		if a := s.PostBlast(scene, blast); !hasWarning(a.Warnings, "same_onset", "") {
			t.Errorf("no warning of the same onset: %v", a.Warnings)
		}
	}
	s.Do("PUT /v1/arrays/kola/templates/twin", object{"source": "twin"}).Want(http.StatusCreated)
	if got := s.ClassifyBlast(scene, scene.Blast(mine, 0), "&top=1"); got.Verdict != client.VerdictAmbiguous || got.Source != nil || len(got.Candidates) != 1 {
		t.Errorf("got %s: %s", got.Verdict, got.Evidence.Reason)
	}
}
