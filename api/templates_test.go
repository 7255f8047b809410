package api_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/apitest"
)

func TestTemplateLifeCycle(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	scene := s.LoadKola(2, 4)
	mine, other := scene.Sources[0], scene.Sources[1]
	path := "/v1/arrays/kola/templates/" + mine.Name
	call := func(request string, body any) client.Template {
		return apitest.As[client.Template](s.Do(request, body))
	}
	leader := func() client.Candidate { return s.ClassifyBlast(scene, scene.Blast(mine, 0), "").Candidates[0] }
	first, firstScore := call("PUT "+path, object{"source": mine.Name}), leader().Score
	if first.Version != 1 || first.Outdated || len(first.Arrivals) != 4 || first.Label.Origin != client.LabelSlownessOriginCoordinates {
		t.Fatalf("a repeated PUT gave %+v", first)
	}

	arrival := "PATCH /v1/arrays/kola/arrivals/"
	for i, change := range []struct {
		request  string
		body     object
		reason   string
		arrivals int
	}{
		{arrival + first.Arrivals[0], object{"weight": 3}, "reweighted", 4},
		{arrival + first.Arrivals[1], object{"excluded": true}, "excluded", 3},
		{arrival + first.Arrivals[2], object{"source": other.Name}, "relabelled", 2},
		{arrival + first.Arrivals[1], object{"excluded": false}, "new arrivals", 3},
		{"PUT /v1/sources/" + mine.Name, object{}, "coordinates", 3},
	} {
		s.Do(change.request, change.body).Want(http.StatusOK)
		if got := call("GET "+path, nil); !got.Outdated || !strings.Contains(got.OutdatedReasons[0], change.reason) {
			t.Errorf("after %v the reasons are %q", change.body, got.OutdatedReasons)
		}
		if got := call("POST "+path+"/rebuild", nil); got.Version != i+2 || got.Outdated || len(got.Arrivals) != change.arrivals || leader().Version != i+2 {
			t.Errorf("after %v a rebuild gave %+v", change.body, got)
		}
	}
	if versions := apitest.As[client.TemplateVersionPage](s.Do("GET "+path+"/versions", nil)).Items; len(versions) != 6 || versions[0].Label.Origin != client.LabelSlownessOriginFitted {
		t.Errorf("the versions are %+v", versions)
	}
	if v := apitest.As[client.TemplateVersion](s.Do("GET "+path+"/versions/2", nil)); v.Members[0].Weight != 3 {
		t.Errorf("version 2 is %+v", v)
	}

	call("PATCH "+path, object{"version": 1})
	if got := leader(); got.Version != 1 || got.Score != firstScore {
		t.Errorf("after the rollback the leader is %+v, want version 1 at %v", got, firstScore)
	}
	s.Do("PATCH "+path, object{"version": 7}).WantProblem(http.StatusNotFound, "version_not_found")
	for _, state := range []string{"draft", "active", "retired"} {
		if call("PATCH "+path, object{"state": state}); (leader().Source == mine.Name) != (state == "active") {
			t.Errorf("in the state %s the leader is %s", state, leader().Source)
		}
	}
	last := apitest.As[client.ChangePage](s.Do("GET /v1/history?kind=template&name="+mine.Name, nil)).Items[0]
	if last.Actor != "anonymous" || !strings.Contains(last.Detail, "to retired") {
		t.Errorf("the last change is %+v", last)
	}
}

func TestBuildingWarnsOfWhatIsNotLearnt(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	scene := s.LoadKola(1, 8)
	mine := scene.Sources[0]
	post := func(n int, change func([]wave.Trace, time.Time) []wave.Trace) client.Arrival {
		b := scene.Blast(mine, n)
		return apitest.As[client.Arrival](s.Do("POST /v1/arrays/kola/arrivals?phase=Pn&source="+mine.Name+"&onset="+apitest.Time(b.Pick), change(scene.Record(b), b.Pick)))
	}
	low := post(10, func(traces []wave.Trace, _ time.Time) []wave.Trace { return traces[:5] })
	high := post(11, func(traces []wave.Trace, _ time.Time) []wave.Trace { return traces[5:16] })
	built := apitest.As[client.Template](s.Do("PUT /v1/arrays/kola/templates/t", object{"source": mine.Name, "arrivals": []string{low.ID, high.ID}}))
	if !hasWarning(built.Warnings, "sensors_unlearnt", "") || !hasWarning(built.Warnings, "sensors_unpaired", "") {
		t.Errorf("of arrivals that share no sensor: %v", built.Warnings)
	}
	s.Do("DELETE /v1/arrays/kola/templates/t", nil).Want(http.StatusNoContent)

	reversed := post(12, func(traces []wave.Trace, _ time.Time) []wave.Trace {
		floats.Scale(-1, traces[2].Samples)
		return traces
	})
	if !hasWarning(reversed.Warnings, "reversed", scene.Sensors[2].ID) {
		t.Errorf("of an arrival with a reversed sensor: %v", reversed.Warnings)
	}

	s.Do("PUT /v1/arrays/kola/recipes/snr", object{"min_snr": 2}).Want(http.StatusCreated)
	short := post(13, func(traces []wave.Trace, onset time.Time) []wave.Trace {
		return wave.Cut(traces, wave.Span{From: onset.Add(-time.Second), To: onset.Add(5 * time.Second)})
	})
	built = apitest.As[client.Template](s.Do("PUT /v1/arrays/kola/templates/t", object{"source": mine.Name, "recipe": "snr"}))
	if !hasWarning(short.Warnings, "no_noise_window", "") || !hasWarning(built.Warnings, "no_noise_window", "") {
		t.Errorf("of an arrival without noise before it: %v, then %v", short.Warnings, built.Warnings)
	}
}

func TestRollingBackNeedsTheVersionsSensors(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	scene := s.LoadKola(1, 1)
	blast := scene.Blast(scene.Sources[0], 1)
	path := "/v1/arrays/kola/templates/" + blast.Source
	a := apitest.As[client.Arrival](s.Do("POST /v1/arrays/kola/arrivals?source="+blast.Source+"&onset="+apitest.Time(blast.Pick), scene.Record(blast)[1:]))
	s.Do("PUT "+path, object{"source": blast.Source, "arrivals": []string{a.ID}}).Want(http.StatusOK)
	s.PutArray("kola", scene.Sensors[1:])
	s.Do("PATCH "+path, object{"version": 1}).WantProblem(http.StatusConflict, "sensors_gone", scene.Sensors[0].ID)
	s.PutArray("kola", scene.Sensors)
	s.Do("PATCH "+path, object{"version": 1}).Want(http.StatusOK)
}

func TestAnalystsCannotOverwriteEachOther(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	mine := s.LoadKola(1, 3).Sources[0].Name
	template := "/v1/arrays/kola/templates/" + mine
	arrival := "/v1/arrays/kola/arrivals/" + apitest.As[client.Template](s.Do("GET "+template, nil)).Arrivals[0]
	for path, change := range map[string]object{template: {"state": "draft"}, arrival: {"weight": 2}} {
		reader := s.With("If-Match", s.Do("GET "+path, nil).Header.Get("ETag"))
		reader.Do("PATCH "+path, change).Want(http.StatusOK)
		reader.Do("PATCH "+path, change).WantProblem(http.StatusPreconditionFailed, "precondition_failed")
		reader.Do("DELETE "+path, nil).WantProblem(http.StatusPreconditionFailed, "precondition_failed")
	}
	body := object{"source": mine}
	s.With("If-Match", `"1"`).Do("PUT "+template, body).WantProblem(http.StatusPreconditionFailed, "precondition_failed", "changed")
	s.With("If-Match", "*").Do("PUT "+template+"-new", body).WantProblem(http.StatusPreconditionFailed, "precondition_failed", "does not exist")
	s.With("If-None-Match", "*").Do("PUT "+template, body).WantProblem(http.StatusPreconditionFailed, "precondition_failed", "exists")
	s.With("If-None-Match", "*").Do("PUT "+template+"-new", body).Want(http.StatusCreated)
}

func TestTemplateNumbersAreReadable(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	mine := s.LoadKola(1, 5).Sources[0].Name
	const path = "/v1/arrays/kola/templates/t"
	got := apitest.As[client.Template](s.Do("PUT "+path, object{"source": mine, "rank": 2, "backazimuth_deg": 90, "slowness_s_km": 0.2}))
	near(t, "label velocity", *got.Label.VelocityKmS, 5, 1e-12)
	v := apitest.As[client.TemplateVectors](s.Do("GET "+path+"/vectors", nil))
	c := apitest.As[client.TemplateCovariances](s.Do("GET "+path+"/covariances?version=1", nil))
	const band = 4
	for rank := range 2 { // R e = λ e
		for i := range v.Sensors {
			var sum complex128
			for j := range v.Sensors {
				sum += complex(c.Real[band][i][j], c.Imag[band][i][j]) * complex(v.Real[band][rank][j], v.Imag[band][rank][j])
			}
			near(t, "real part", real(sum), v.Eigenvalues[band][rank]*v.Real[band][rank][i], 1e-9)
			near(t, "imaginary part", imag(sum), v.Eigenvalues[band][rank]*v.Imag[band][rank][i], 1e-9)
		}
	}
	if v.Eigenvalues[band][0] < 0.5 {
		t.Errorf("the first eigenvalue is %v", v.Eigenvalues[band][0])
	}
}

func TestTemplatesThatCannotBeBuilt(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	scene := s.LoadKola(2, 2)
	mine, other := scene.Sources[0].Name, scene.Sources[1].Name
	ids := apitest.As[client.Template](s.Do("GET /v1/arrays/kola/templates/"+other, nil)).Arrivals
	s.Do("PATCH /v1/arrays/kola/arrivals/"+ids[0], object{"phase": "Sn"}).Want(http.StatusOK)
	s.Do("PUT /v1/sources/quiet", nil).Want(http.StatusCreated)
	s.Do("PUT /v1/arrays/kola/recipes/long", object{"window_s": 60}).Want(http.StatusCreated)
	s.Do("PUT /v1/arrays/kola/recipes/strict", object{"min_snr": 1e5}).Want(http.StatusCreated)
	s.Do("PUT /v1/arrays/kola/recipes/pair", object{"sensors": []string{scene.Sensors[0].ID, scene.Sensors[1].ID}}).Want(http.StatusCreated)
	for _, c := range []struct {
		body   object
		status int
		code   string
	}{
		{object{"source": "nowhere"}, 404, "source_not_found"},
		{object{"source": "quiet"}, 422, "no_arrivals"},
		{object{"source": other}, 422, "mixed_phases"},
		{object{"source": mine, "arrivals": ids}, 422, "unsuitable_arrival"},
		{object{"source": mine, "arrivals": []string{"x"}}, 404, "arrival_not_found"},
		{object{"source": mine, "arrivals": []string{}}, 422, "invalid_field"},
		{object{"source": mine, "rank": 2, "recipe": "pair"}, 422, "invalid_rank"},
		{object{"source": mine, "slowness_s_km": 0.1}, 422, "invalid_slowness"},
		{object{"source": mine, "recipe": "long"}, 422, "no_arrivals"},
		{object{"source": mine, "recipe": "strict"}, 422, "below_min_snr"},
	} {
		s.Do("PUT /v1/arrays/kola/templates/t", c.body).WantProblem(c.status, c.code)
	}
	s.Do("GET /v1/arrays/kola/templates/t", nil).WantProblem(http.StatusNotFound, "template_not_found")
}

func TestRebuildUnderAnotherRecipe(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	scene := s.LoadKola(2, 3)
	blast := scene.Blast(scene.Sources[1], 0)
	s.Do("PUT /v1/arrays/kola/recipes/whole", object{"statistic": "likelihood", "max_hz": 12}).Want(http.StatusCreated)
	s.Do("PUT /v1/arrays/kola/recipes/long", object{"window_s": 60}).Want(http.StatusCreated)
	rebuild := func(body object) client.RebuildResult {
		return apitest.Result[client.RebuildResult](s.Client, s.Do("POST /v1/arrays/kola/rebuilds", body))
	}

	if got := rebuild(object{"to_recipe": "long"}); len(got.Built) != 0 || len(got.Failed) != 2 {
		t.Errorf("under a recipe longer than the waveforms: %+v", got)
	}
	rebuild(object{"to_recipe": "whole"})
	if got := s.ClassifyBlast(scene, blast, "&recipe=whole").Candidates; len(got) != 2 || got[0].Template != blast.Source+".whole" || len(s.ClassifyBlast(scene, blast, "").Candidates) != 2 {
		t.Errorf("after copying: %+v", got)
	}
	if got := rebuild(object{"to_recipe": "whole", "move": true}); got.Built[0].Version != 2 || len(s.ClassifyBlast(scene, blast, "").Candidates) != 0 {
		t.Errorf("after moving: %+v", got)
	}

	jobs := apitest.As[client.JobPage](s.Do("GET /v1/jobs?array=kola&kind=rebuild&state=succeeded", nil)).Items
	s.Do("POST /v1/jobs/"+jobs[0].ID+"/cancel", nil).WantProblem(http.StatusConflict, "job_finished")
	s.Do("DELETE /v1/jobs/"+jobs[2].ID, nil).Want(http.StatusNoContent)
	s.Do("GET /v1/jobs/"+jobs[2].ID, nil).WantProblem(http.StatusNotFound, "job_not_found")
}
