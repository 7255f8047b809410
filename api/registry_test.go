package api_test

import (
	"fmt"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats"
	"github.com/matchfield/matchfield/formats/wavejson"
	"github.com/matchfield/matchfield/internal/apitest"
)

const triangle = `{"sensors": [{"id": "FDSN:XX_A__S_H_Z", "east_km": 0, "north_km": 0},
	{"id": "xx.b.--.shz", "east_km": 3, "north_km": 0, "gain": -2}, {"id": "XX.C..SHZ", "east_km": 0, "north_km": 4}]}`

func TestArraysAndRecipes(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	created := apitest.As[client.Array](s.Do("PUT /v1/arrays/a", triangle).Want(http.StatusCreated))
	s.Do("PUT /v1/arrays/a", triangle).Want(http.StatusOK)
	got := apitest.As[client.Array](s.Do("GET /v1/arrays/a", nil))
	if diff := cmp.Diff(created, got); diff != "" || got.ApertureKm != 5 || got.Sensors[0].ID != "XX.A..SHZ" || got.Sensors[1].Gain != -2 {
		t.Errorf("got %+v\n%s", got, diff)
	}
	if r := apitest.As[client.Recipe](s.Do("GET /v1/arrays/a/recipes/default", nil)); r.WindowS != 3 || len(r.FrequenciesHz) != 19 {
		t.Errorf("the default recipe is %+v", r)
	}
	r := apitest.As[client.Recipe](s.Do("PUT /v1/arrays/a/recipes/high", `{"min_hz": 30, "max_hz": 200, "delays_s": {"XX.C*": 2}}`).Want(http.StatusCreated))
	if len(r.FrequenciesHz) != 19 || r.Tapers != 3 {
		t.Errorf("defaults were not filled in: %+v", r)
	}
	s.Do("PUT /v1/arrays/a/recipes/high", r).Want(http.StatusOK)
	s.Do("PUT /v1/arrays/a", object{"sensors": got.Sensors[:2]}).WantProblem(http.StatusConflict, "sensor_in_use", `recipe "high"`)
	if changes := apitest.As[client.ChangePage](s.Do("GET /v1/history?array=a", nil)).Items; len(changes) != 2 {
		t.Errorf("repeats and refusals left marks in the history: %+v", changes)
	}

	s.Do("DELETE /v1/arrays/a/recipes/default", nil).WantProblem(http.StatusConflict, "recipe_in_use")
	s.Do("DELETE /v1/arrays/a/recipes/high", nil).Want(http.StatusNoContent)
	s.Do("POST /v1/arrays/a/classify?recipe=high", nil).WantProblem(http.StatusNotFound, "recipe_not_found")
	s.Do("DELETE /v1/arrays/a", nil).Want(http.StatusNoContent)
	s.Do("POST /v1/arrays/a/classify", nil).WantProblem(http.StatusNotFound, "array_not_found")
}

func TestListsArePaged(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	s.LoadKola(3, 2)
	for route, want := range map[string]int{
		"sources": 3, "arrays": 1, "arrays/kola/recipes": 1, "arrays/kola/arrivals": 6, "arrays/kola/templates": 3, "history": 14,
	} {
		type page struct {
			Items      []any
			NextCursor *string `json:"next_cursor"`
		}
		var items []any
		for p := (page{NextCursor: new("")}); p.NextCursor != nil; items = append(items, p.Items...) {
			p = apitest.As[page](s.Do("GET /v1/"+route+"?limit=2&cursor="+*p.NextCursor, nil))
		}
		if whole := apitest.As[page](s.Do("GET /v1/"+route, nil)); len(items) != want || !cmp.Equal(items, whole.Items) {
			t.Errorf("%s: %d items in pages and %d at once, want %d alike", route, len(items), len(whole.Items), want)
		}
	}
}

func TestUsersTextStaysText(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	const text = `'); DROP TABLE sources; -- <script>alert("Kværna")</script>` + "\r\n=1+1"
	s.Do("PUT /v1/sources/s", object{"description": text}).Want(http.StatusCreated)
	if got := apitest.As[client.Source](s.Do("GET /v1/sources/s", nil)); got.Description != text {
		t.Errorf("got %q", got.Description)
	}
}

func TestArrivalsAreKeptLosslesslyAndOnce(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	scene := s.LoadKola(2, 1)
	blast := scene.Blast(scene.Sources[0], 1)
	blast.Pick = blast.Pick.Add(123 * time.Nanosecond)
	traces := scene.Record(blast)
	traces[0].Samples[7] = 0.1
	request := fmt.Sprintf("POST /v1/arrays/kola/arrivals?source=%s&onset=%s", blast.Source, apitest.Time(blast.Pick))
	a := apitest.As[client.Arrival](s.Do(request, traces).Want(http.StatusCreated))
	if !a.Onset.Equal(blast.Pick) || a.Phase != "P" || a.Weight != 1 {
		t.Errorf("got %+v", a)
	}

	path := "/v1/arrays/kola/arrivals/" + a.ID
	for _, format := range []string{"json", "mseed"} {
		got, err := formats.ReadWaveform(s.Do("GET "+path+"/waveform?format="+format, nil).Want(http.StatusOK).Body, formats.WaveformOptions{})
		if diff := cmp.Diff(wave.Join(traces), got.Traces); err != nil || diff != "" {
			t.Errorf("%s: error %v, difference:\n%.500s", format, err, diff)
		}
	}

	s.Do("PATCH "+path, object{"source": scene.Sources[1].Name}).Want(http.StatusOK)
	shorter := wave.Cut(traces, wave.Span{From: blast.Pick.Add(-10 * time.Second), To: blast.Pick.Add(time.Minute)})
	again := apitest.As[client.Arrival](s.Do(request, wavejson.Append(nil, shorter...)).Want(http.StatusOK))
	if again.ID != a.ID || *again.Source != scene.Sources[1].Name || !hasWarning(again.Warnings, "label_kept", "") {
		t.Errorf("a retry gave %+v", again)
	}

	tight := apitest.As[client.Arrival](s.Do(request+"&phase=Pg&keep_s=0", traces).Want(http.StatusCreated))
	if tight.End.Sub(tight.Start) >= a.End.Sub(a.Start) {
		t.Errorf("keep_s=0 kept %s, and the default %s", tight.End.Sub(tight.Start), a.End.Sub(a.Start))
	}
	s.Do("DELETE "+path, nil).Want(http.StatusNoContent)
	s.Do("GET "+path, nil).WantProblem(http.StatusNotFound, "arrival_not_found")
}

func TestDeletingWhatIsUsedNamesTheUser(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	scene := s.LoadKola(1, 2)
	mine := scene.Sources[0].Name
	user := `template "` + mine + `"`
	arrival := apitest.As[client.ArrivalPage](s.Do("GET /v1/arrays/kola/arrivals", nil)).Items[0]
	array := apitest.As[client.Array](s.Do("GET /v1/arrays/kola", nil))

	s.Do("DELETE /v1/sources/"+mine, nil).WantProblem(409, "source_in_use", user, "2 arrival(s)")
	s.Do("DELETE /v1/arrays/kola/arrivals/"+arrival.ID, nil).WantProblem(409, "arrival_in_use", user)
	s.Do("DELETE /v1/arrays/kola/recipes/default", nil).WantProblem(409, "recipe_in_use", user)
	s.Do("PUT /v1/arrays/kola/recipes/default", object{"window_s": 2}).WantProblem(409, "recipe_in_use", user)
	s.Do("PUT /v1/arrays/kola", object{"sensors": array.Sensors[1:]}).WantProblem(409, "sensor_in_use", user, array.Sensors[0].ID)
	s.Do("DELETE /v1/arrays/kola", nil).WantProblem(409, "array_in_use", user)

	blast := scene.Blast(scene.Sources[0], 5)
	before := s.ClassifyBlast(scene, blast, "&save=true")
	scene.Recipe.MissRate = 0.4
	s.Do("PUT /v1/arrays/kola/recipes/default", scene.Recipe).Want(http.StatusOK)
	if after := s.ClassifyBlast(scene, blast, ""); after.Evidence.MinScore <= before.Evidence.MinScore || after.Evidence.Score != before.Evidence.Score {
		t.Errorf("a higher miss_rate took the evidence from %+v to %+v", before.Evidence, after.Evidence)
	}

	s.Do("POST /v1/arrays/kola/attributions/"+*before.Attribution+"/review", object{"source": mine}).Want(http.StatusOK)
	s.Do("DELETE /v1/arrays/kola?cascade=true", nil).Want(http.StatusNoContent)
	s.Do("DELETE /v1/sources/"+mine, nil).Want(http.StatusNoContent)
}

func TestSensorsCanBeAddedUnderTemplates(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	scene := s.LoadKola(2, 3)
	blast := scene.Blast(scene.Sources[0], 9)
	traces := scene.Record(blast)
	classify := func() client.Classification {
		return apitest.As[client.Classification](s.Do("POST /v1/arrays/kola/classify?onset="+apitest.Time(blast.Pick), traces))
	}
	extra := traces[3]
	extra.ID = "AA.NEW..SHZ"
	traces = append(traces, extra)
	before := classify()

	sensors := slices.Insert(slices.Clone(scene.Sensors), 0, geo.Sensor{ID: extra.ID, Position: &geo.Point{LatitudeDeg: 69.55, LongitudeDeg: 25.55}})
	s.PutArray("kola", sensors)
	after := classify()
	near(t, "score", after.Candidates[0].Score, before.Candidates[0].Score, 1e-5)
	path := "GET /v1/arrays/kola/templates/" + blast.Source
	if len(after.Sensors) != 18 || apitest.As[client.Template](s.Do(path, nil)).Outdated {
		t.Errorf("%d sensors took part, or the template is outdated", len(after.Sensors))
	}

	sensors[5].Position = &geo.Point{LatitudeDeg: 69.5, LongitudeDeg: 25.5}
	s.PutArray("kola", sensors)
	if !apitest.As[client.Template](s.Do(path, nil)).Outdated {
		t.Error("moving a sensor left the template current")
	}
}

func TestDecode(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	const body = `{"traces": [
		{"id": "xx.a.--.shz", "start": "2020-01-01T00:00:02", "sample_rate_hz": 1, "samples": [3, null]},
		{"id": "XX.A..SHZ", "start": "2020-01-01T00:00:00Z", "sample_rate_hz": 1, "samples": [1, 2]}]}`
	for query, want := range map[string][]*float64{"": {new(1.0), new(2.0), new(3.0), nil}, "?from=2020-01-01T01:00:01+01:00": {new(2.0), new(3.0), nil}} {
		got := apitest.As[client.Waveform](s.Do("POST /v1/waveforms/decode"+query, body))
		if len(got.Traces) != 1 || got.Traces[0].ID != "XX.A..SHZ" || !cmp.Equal(got.Traces[0].Samples, want) {
			t.Errorf("%q: got %+v", query, got)
		}
	}
}

func TestInstancesConverge(t *testing.T) {
	t.Parallel()
	first := apitest.New(t)
	second := apitest.New(t, apitest.On(first.DatabaseURL))
	scene := first.LoadKola(2, 2)
	blast := scene.Blast(scene.Sources[0], 9)
	agree := func(what string, candidates int) {
		t.Helper()
		apitest.Eventually(t, what, func() bool {
			request := "POST /v1/arrays/kola/classify?onset=" + apitest.Time(blast.Pick)
			a, b := first.Do(request, scene.Record(blast)), second.Do(request, scene.Record(blast))
			return string(a.Body) == string(b.Body) && len(apitest.As[client.Classification](a).Candidates) == candidates
		})
	}
	agree("the templates of the first", 2)
	second.PostBlast(scene, scene.Blast(scene.Sources[0], 2))
	second.Do("POST /v1/arrays/kola/templates/"+blast.Source+"/rebuild", nil).Want(http.StatusOK)
	agree("a new version from the second", 2)
	second.Do("DELETE /v1/arrays/kola/templates/"+blast.Source, nil).Want(http.StatusNoContent)
	agree("a deletion", 1)
}
