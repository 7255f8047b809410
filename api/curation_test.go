package api_test

import (
	"net/http"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/internal/apitest"
	"github.com/matchfield/matchfield/internal/simulate"
)

// A simulated mine works two pits, either side of a neighbour, and two blasts of a third mine carry its label.
func TestCuratingAMineWithTwoPits(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	scene := simulate.Kola(1)
	s.PutScene(scene)
	mine, neighbour, distant := scene.Sources[5], scene.Sources[5], scene.Sources[0]
	mine.Pits, mine.SpreadKm = []geo.Offset{{EastKm: -1.5}, {EastKm: 1.5}}, 0.15
	neighbour.Name, neighbour.SpreadKm = scene.Sources[6].Name, 0.15
	neighbour.Position.EastKm++
	pitOf := map[string]int{}
	for n := range 20 {
		blast := scene.Blast(mine, n)
		pitOf[s.PostBlast(scene, blast).ID] = blast.Pit
	}
	var strays []string
	for n := range 10 {
		s.PostBlast(scene, scene.Blast(neighbour, n))
		blast := scene.Blast(distant, n)
		if n < 2 {
			blast.Source = mine.Name
		}
		if id := s.PostBlast(scene, blast).ID; n < 2 {
			strays = append(strays, id)
		}
	}
	slices.Sort(strays)
	s.Do("PUT /v1/arrays/kola/templates/whole", object{"source": mine.Name}).Want(http.StatusCreated)
	evaluate := func() float64 {
		return apitest.Result[client.Evaluation](s.Client, s.Do("POST /v1/arrays/kola/evaluations", `{"classifiers": ["matched_field"]}`)).Classifiers["matched_field"].Correct
	}
	before := evaluate()

	var flagged []string
	for _, m := range apitest.Result[client.Clustering](s.Client, s.Do("POST /v1/arrays/kola/clusterings", nil)).Mislabels {
		if m.SuggestedSource == distant.Name {
			flagged = append(flagged, m.Arrival)
		}
	}
	if slices.Sort(flagged); !slices.Equal(flagged, strays) {
		t.Errorf("flagged %v as mislabels, want %v", flagged, strays)
	}

	started := s.Do("POST /v1/arrays/kola/clusterings", object{"source": mine.Name})
	if found := apitest.Result[client.Clustering](s.Client, started); len(found.Clusters) != 2 || !slices.Equal(slices.Sorted(slices.Values(found.Outliers)), strays) {
		t.Fatalf("%d clusters and %d outliers at the cut %.2f of %.3v", len(found.Clusters), len(found.Outliers), found.Cut, found.Merges)
	}
	request := "POST /v1/arrays/kola/clusterings/" + apitest.As[client.Job](started).ID + "/templates"
	split := apitest.As[client.Split](s.Do(request, nil))
	if len(split.Templates) != 2 || !slices.Equal(split.Retired, []string{"whole"}) || len(split.LeftOut) != 2 {
		t.Fatalf("the split is %+v", split)
	}
	for _, template := range split.Templates {
		if ids := template.Arrivals; len(ids) != 10 || slices.ContainsFunc(ids, func(id string) bool { return pitOf[id] != pitOf[ids[0]] }) {
			t.Errorf("template %s does not hold exactly one pit", template.Name)
		}
	}
	if again := apitest.As[client.Split](s.Do(request, nil)); again.Templates[0].Etag != split.Templates[0].Etag || len(again.Retired) > 0 {
		t.Errorf("splitting again changed something: %+v", again)
	}
	after := evaluate()
	if t.Logf("of 40 simulated blasts, %v were right before the split and %v after", before, after); after <= before {
		t.Error("the split did not help")
	}
}

func TestUnlabelledClustersBecomeSources(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	scene := simulate.Kola(1)
	s.PutScene(scene)
	for n := range 12 {
		blast := scene.Blast(scene.Sources[n%2*5], n)
		blast.Source = ""
		s.PostBlast(scene, blast)
	}
	started := s.Do("POST /v1/arrays/kola/clusterings", object{"unlabelled": true, "linkage": "average"})
	found := apitest.Result[client.Clustering](s.Client, started)
	if len(found.Similarity) != 12 || len(found.Merges) != 11 || found.Similarity[3][3] != 1 {
		t.Errorf("got %+v", found)
	}
	request := "POST /v1/arrays/kola/clusterings/" + apitest.As[client.Job](started).ID + "/templates"
	s.Do(request, object{"cut": 1}).WantProblem(http.StatusUnprocessableEntity, "no_subpopulations")
	split := apitest.As[client.Split](s.Do(request, object{"source_prefix": "family"}))
	a, b := s.ClassifyBlast(scene, scene.Blast(scene.Sources[0], 30), ""), s.ClassifyBlast(scene, scene.Blast(scene.Sources[5], 30), "")
	if !slices.Equal(split.NewSources, []string{"family-1", "family-2"}) || a.Candidates[0].Source == b.Candidates[0].Source {
		t.Errorf("new sources %v; two mines went to %s and %s", split.NewSources, a.Candidates[0].Source, b.Candidates[0].Source)
	}
}

func TestReviewMakesAnArrival(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	scene := s.LoadKola(2, 8)
	mine, other := scene.Sources[0], scene.Sources[1]
	save := func(n int) string {
		return "/v1/arrays/kola/attributions/" + *s.ClassifyBlast(scene, scene.Blast(mine, n), "&save=true").Attribution
	}
	first, second := save(0), save(21)

	confirmed := apitest.As[client.Attribution](s.Do("POST "+first+"/review", nil))
	s.Do("POST "+first+"/review", nil).Want(http.StatusOK)
	s.Do("POST "+first+"/review", object{"source": other.Name}).WantProblem(http.StatusConflict, "already_reviewed", *confirmed.Arrival)
	corrected := apitest.As[client.Attribution](s.Do("POST "+second+"/review", object{"source": other.Name, "note": "heard the siren"}))
	arrival := apitest.As[client.Arrival](s.Do("GET /v1/arrays/kola/arrivals/"+*corrected.Arrival, nil))
	if confirmed.State != client.AttributionStateConfirmed || corrected.State != client.AttributionStateCorrected || *arrival.Source != other.Name || arrival.Phase != "Pn" {
		t.Errorf("states %s and %s; the arrival is %+v", confirmed.State, corrected.State, arrival)
	}
	// The first was of a stored blast, so only the second is new.
	if n := len(apitest.As[client.ArrivalPage](s.Do("GET /v1/arrays/kola/arrivals", nil)).Items); n != 17 {
		t.Errorf("%d arrivals, want 17", n)
	}
	if got := apitest.As[client.Waveform](s.Do("GET "+second+"/waveform", nil)); len(got.Traces) != 17 {
		t.Errorf("%d traces were kept", len(got.Traces))
	}

	s.Do("DELETE /v1/arrays/kola/arrivals/"+arrival.ID, nil).Want(http.StatusNoContent)
	if pending := apitest.As[client.AttributionPage](s.Do("GET /v1/arrays/kola/attributions?state=pending", nil)).Items; len(pending) != 1 || pending[0].ID != corrected.ID {
		t.Errorf("after its arrival was deleted, the pending are %+v", pending)
	}
	s.Do("DELETE "+second, nil).Want(http.StatusNoContent)
	s.Do("GET "+second, nil).WantProblem(http.StatusNotFound, "attribution_not_found")
}

func TestEvaluationAndTuning(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	scene := simulate.Kola(1)
	s.PutScene(scene)
	s.Do("POST /v1/arrays/kola/evaluations", nil).WantProblem(http.StatusUnprocessableEntity, "no_arrivals")
	for n := range 27 {
		s.PostBlast(scene, scene.Blast(scene.Sources[n%3*4], n/3))
	}

	got := apitest.Result[client.Evaluation](s.Client, s.Do("POST /v1/arrays/kola/evaluations", object{"open_set": true}))
	matched := got.Classifiers["matched_field"]
	if len(got.Classifiers) != 4 || matched.Total != 27 || matched.Correct < 25 || matched.Correct <= got.Classifiers["plane_wave"].Correct || got.OpenSet.Strangers.Total == 0 {
		t.Errorf("matched field has %v of %d; skipped %v; open set %+v", matched.Correct, matched.Total, got.Skipped, got.OpenSet)
	}
	middle := apitest.As[client.ArrivalPage](s.Do("GET /v1/arrays/kola/arrivals", nil)).Items[17].Onset
	got = apitest.Result[client.Evaluation](s.Client, s.Do("POST /v1/arrays/kola/evaluations", object{"split_at": middle}))
	if total := got.Classifiers["matched_field"].Total; got.Method != "time_split" || total+len(got.Untested) != 10 {
		t.Errorf("%s tested %d", got.Method, total)
	}
	if job := s.Finished(s.Do("POST /v1/arrays/kola/evaluations", object{"split_at": "1990-01-01T00:00:00Z"})); job.State != client.JobStateFailed || job.Error.Code != "cannot_evaluate" {
		t.Errorf("with nothing to train on: %+v", job)
	}

	s.Do("PUT /v1/arrays/kola/recipes/poor", object{"lead_s": 6}).Want(http.StatusCreated) // its window holds only noise
	s.Do("POST /v1/arrays/kola/tunings", `{"candidates": [{"name": "bad", "recipe": {"window_s": 0}}]}`).WantProblem(422, "invalid_recipe", `"bad"`, "window_s")
	tuning := apitest.Result[client.Tuning](s.Client, s.Do("POST /v1/arrays/kola/tunings", `{"recipe": "poor", "candidates": [{"name": "on time", "recipe": {"lead_s": 0}}]}`))
	if tuning.Recommended.Name != "on time" || tuning.Accuracy.Total != 9 || tuning.Accuracy.Correct <= tuning.Baseline.Correct {
		t.Errorf("got %+v", tuning)
	}
	s.Do("PUT /v1/arrays/kola/recipes/tuned", tuning.Recommended.Recipe).Want(http.StatusCreated)
	if tuning = apitest.Result[client.Tuning](s.Client, s.Do("POST /v1/arrays/kola/tunings", object{"recipe": "tuned"})); len(tuning.Candidates) < 6 {
		t.Errorf("only %d candidates by default", len(tuning.Candidates))
	}
}

func TestDiagnostics(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	scene := s.LoadKola(6, 8)
	path := "GET /v1/arrays/kola/templates/" + scene.Sources[0].Name

	d := apitest.As[client.Diagnostics](s.Do(path+"/diagnostics", nil))
	if overlap := d.Theoretical.Overlap; overlap[0] <= overlap[32] || d.EigenvalueShares[0][0] <= d.EigenvalueShares[32][0] || d.SuggestedRank < 1 {
		t.Errorf("scattering should grow with frequency: %+v", d)
	}
	others := apitest.As[client.Ambiguity](s.Do(path+"/ambiguity", nil)).Others
	if len(others) != 5 || floats.Sum(others[0].Empirical) <= floats.Sum(others[4].Empirical) || others[0].Empirical[25] >= others[0].Theoretical[25] {
		t.Errorf("the most alike should come first, and plane waves be more ambiguous: %+v", others)
	}
	s.Do(path+"/ambiguity?against=nothing", nil).WantProblem(http.StatusNotFound, "template_not_found")
	if c := apitest.As[client.Coherence](s.Do(path+"/coherence?full=true", nil)); len(c.Full) != 33*17 || c.InterBand[5][5] < 0.999 || c.InterBand[5][20] > 0.6 {
		t.Errorf("%d rows; band 5 has %v", len(c.Full), c.InterBand[5])
	}
	if c := apitest.As[client.CoArray](s.Do(path+"/coarray?band=0", nil)); len(c.Pairs) != 17*16/2 || c.FrequencyHz != 2.5 {
		t.Errorf("%d pairs at %v Hz", len(c.Pairs), c.FrequencyHz)
	}
	s.Do(path+"/coarray?band=33", nil).WantProblem(http.StatusUnprocessableEntity, "invalid_parameter", "0 to 32")
	if p := apitest.As[client.WindowPositions](s.Do(path+"/window-positions?steps=2&max_shift_s=12", nil)); len(p.Matrix) != 5 || *p.Scores[2] < 2**p.Scores[0] || p.Scores[4] != nil {
		t.Errorf("got %+v", p)
	}
	b := apitest.As[client.BeamPattern](s.Do("GET /v1/arrays/kola/recipes/default/response?max_slowness_s_km=0.1&step_s_km=0.01", nil))
	near(t, "response at zero", float64(b.Grid.Power[10][10]), 1, 1e-6)
	near(t, "ratio of widths at 2.5 and 12.5 Hz", *b.HalfPowerWidths[0].WidestSKm / *b.HalfPowerWidths[32].WidestSKm, 5, 0.05)
}
