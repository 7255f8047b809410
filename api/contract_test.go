package api_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/formats/mseed"
	"github.com/matchfield/matchfield/internal/apitest"
)

func TestTheDefinitionIsValid(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	doc, err := openapi3.NewLoader().LoadFromData(s.Do("GET /openapi.yaml", nil).Want(http.StatusOK).Body)
	if err != nil {
		t.Fatal(err)
	}
	if err := doc.Validate(t.Context()); err != nil {
		t.Error(err)
	}
	for name, schema := range doc.Components.Schemas {
		for _, example := range schema.Value.Examples {
			if err := schema.Value.VisitJSON(example); err != nil {
				t.Errorf("the example of %s: %v", name, err)
			}
		}
	}
}

func TestBadRequestsNameTheirCause(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	s.Do("PUT /v1/arrays/a", triangle).Want(http.StatusCreated)
	const classify, fk = "POST /v1/arrays/a/classify?", "POST /v1/arrays/a/fk?onset=2020-01-01T00:00:00Z&"
	sensors := func(second string) string {
		return `{"sensors": [{"id": "A", "east_km": 0, "north_km": 0}` + second + `]}`
	}
	for _, c := range []struct {
		request, body string
		status        int
		code, word    string
	}{
		{"GET /v1/nothing", "", 404, "no_such_route", "/v1/nothing"},
		{"POST /v1/arrays/a", "", 405, "method_not_allowed", "GET, PUT, DELETE"},
		{"GET /v1/arrays/b/templates", "", 404, "array_not_found", `"b"`},
		{"GET /v1/arrays/a/arrivals/7", "", 404, "arrival_not_found", `"7"`},
		{"GET /v1/arrays/a/templates/t/versions/99999999999", "", 422, "invalid_parameter", "version"},
		{"GET /v1/jobs/7", "", 404, "job_not_found", "7"},
		{"GET /v1/arrays/%00", "", 422, "invalid_text", "NUL"},
		{"GET /v1/sources?limit=0", "", 422, "invalid_parameter", "limit"},
		{"GET /v1/sources?cursor=x", "", 400, "invalid_cursor", "next_cursor"},
		{"GET /v1/arrays/a/templates?state=old", "", 422, "invalid_parameter", "retired"},
		{classify + "onest=1", "", 400, "unknown_parameter", "onset"},
		{classify + "onset=", "", 400, "invalid_parameter", "onset"},
		{classify + "onset=01/02/2020+10:00", "", 400, "invalid_time", "ambiguous"},
		{classify + "onset=9999-01-01T00:00:00Z", "", 422, "invalid_time", "9999"},
		{classify + "top=1&top=2", "", 400, "invalid_parameter", "once"},
		{classify + "top=many", "", 400, "invalid_parameter", "whole number"},
		{classify + "search_s=1", "", 422, "invalid_parameter", "onset"},
		{"POST /v1/arrays/a/fk", "", 400, "missing_parameter", "onset"},
		{fk + "step_s_km=NaN", "", 400, "invalid_parameter", "finite"},
		{fk + "step_s_km=0", "", 422, "invalid_parameter", "step_s_km"},
		{fk + "max_slowness_s_km=1&step_s_km=1e-9", "", 422, "invalid_grid", "1001"},
		{fk + "relative_to=t", "", 404, "template_not_found", `"t"`},
		{"PUT /v1/sources/Kirovsk", "", 422, "invalid_name", "lower-case"},
		{"PUT /v1/sources/s", `{"latitude": 1`, 400, "invalid_json", "byte"},
		{"PUT /v1/sources/s", `{"lat": 1}`, 422, "invalid_field", "latitude"},
		{"PUT /v1/sources/s", `{"latitude": 91, "longitude": 0}`, 422, "invalid_field", "90"},
		{"PUT /v1/sources/s", `{"latitude": 1}`, 422, "invalid_field", "both"},
		{"PUT /v1/sources/s", `{"description": "\u0000"}`, 422, "invalid_text", "NUL"},
		{"PUT /v1/sources/s", strings.Repeat("[", 100), 413, "too_large", "nested"},
		{"PUT /v1/arrays/a/recipes/r", "", 400, "invalid_json", "JSON"},
		{"PUT /v1/arrays/a/recipes/r", `{"estimator": "welch"}`, 422, "invalid_field", "multitaper"},
		{"PUT /v1/arrays/a/recipes/r", `{"min_hz": 9}`, 422, "invalid_recipe", "max_hz"},
		{"PUT /v1/arrays/a/recipes/r", `{"step_hz": 1e-300}`, 422, "invalid_recipe", "512"},
		{"PUT /v1/arrays/a/recipes/r", `{"sensors": ["YY.*"]}`, 422, "invalid_recipe", "sensors"},
		{"PUT /v1/arrays/b", sensors(""), 422, "sensor_count", "has 1"},
		{"PUT /v1/arrays/b", sensors(`, {"id": "a", "east_km": 1, "north_km": 0}`), 422, "invalid_sensor", "twice"},
		{"PUT /v1/arrays/b", sensors(`, {"id": "B", "east_km": 1}`), 422, "invalid_sensor", "north_km"},
		{"PUT /v1/arrays/b", sensors(`, {"id": "B", "latitude": 1, "longitude": 0}`), 422, "invalid_sensor", "same kind"},
		{"PUT /v1/arrays/b", sensors(`, {"id": "B", "x": 1}`), 422, "invalid_field", "sensors.1"},
		{"PUT /v1/arrays/b", "id,colour\nA,red\n", 400, "invalid_stations", "latitude"},
	} {
		s.Do(c.request, c.body).WantProblem(c.status, c.code, c.word)
	}
	for _, path := range []string{"/v1/sources/s", "/v1/arrays/b", "/v1/arrays/a/recipes/r"} {
		s.Do("GET "+path, nil).Want(http.StatusNotFound)
	}
}

func TestJSONIsTakenAsClientsWriteIt(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	scene := s.LoadKola(1, 2)
	mine := scene.Sources[0].Name
	for _, path := range []string{"/v1/arrays/kola", "/v1/arrays/kola/recipes/default", "/v1/sources/" + mine} {
		read := s.Do("GET "+path, nil).Body
		if again := s.Do("PUT "+path, read).Want(http.StatusOK).Body; string(again) != string(read) {
			t.Errorf("%s went from %s to %s", path, read, again)
		}
	}
	s.Do("PATCH /v1/arrays/kola/arrivals/"+s.PostBlast(scene, scene.Blast(scene.Sources[0], 5)).ID, `{"phase": "Sn", "weight": null}`).Want(http.StatusOK)
	got := apitest.As[client.Template](s.Do("PUT /v1/arrays/kola/templates/"+mine, `{"source": "`+mine+`", "rank": 2.0, "arrivals": null, "phase": null}`))
	if got.Rank != 2 || got.Phase != "Pn" || len(got.Arrivals) != 2 {
		t.Errorf("got %+v", got)
	}
	s.Do("PUT /v1/arrays/kola/templates/t", `{"source": null}`).WantProblem(http.StatusUnprocessableEntity, "invalid_field", "source")
}

func TestACutOffFileIsRefusedOrSkipped(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	scene := s.LoadKola(1, 1)
	blast := scene.Blast(scene.Sources[0], 1)
	body, _ := mseed.AppendV2(nil, scene.Record(blast)...)
	body = body[:len(body)-100]
	for _, route := range []string{"classify", "fk", "arrivals"} {
		request := "POST /v1/arrays/kola/" + route + "?onset=" + apitest.Time(blast.Pick)
		s.Do(request, body).WantProblem(http.StatusBadRequest, "invalid_waveform", "cut off")
		if got := apitest.As[struct{ Warnings []client.Warning }](s.Do(request+"&skip_damaged=true", body)); !hasWarning(got.Warnings, "file", "") {
			t.Errorf("%s: the warnings are %v", route, got.Warnings)
		}
	}
}

func TestHealthAndMetrics(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	s.LoadKola(2, 1)
	s.Do("GET /healthz", nil).Want(http.StatusOK)
	s.Do("GET /readyz", nil).Want(http.StatusOK)
	metrics := string(s.Do("GET /metrics", nil).Want(http.StatusOK).Body)
	for _, line := range []string{
		"matchfield_active_templates 2\n", "matchfield_database_up 1\n", "matchfield_admitted_memory_bytes 0\n",
		`matchfield_http_request_duration_seconds_count{route="POST /v1/arrays/{array}/arrivals",status="201"} 2` + "\n",
	} {
		if !strings.Contains(metrics, line) {
			t.Errorf("the metrics lack %q", line)
		}
	}
}
