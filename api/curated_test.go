package api_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/apitest"
	"github.com/matchfield/matchfield/internal/simulate"
)

// smallKola is the simulated Kola scene cut down to three mines, seven sensors, five bands and short records.
func smallKola() *simulate.Scene {
	scene := simulate.Kola(1)
	scene.Sources = []simulate.Source{scene.Sources[0], scene.Sources[4], scene.Sources[9]}
	scene.Sensors = slices.Clone(scene.Sensors[:7])
	scene.Recipe.StepHz, scene.Recipe.MinHz, scene.Recipe.MaxHz = 2, 3, 11
	scene.BeforeS, scene.AfterS = 8, 6
	return scene
}

var curatedRecipes = []string{"default", "tapered"}

// loadCurated makes the array "kola" a registry with something of every kind, as after some months of use.
func loadCurated(c *apitest.Client) *simulate.Scene {
	const kola = "/v1/arrays/kola"
	scene := smallKola()
	a, b, third := scene.Sources[0], scene.Sources[1], scene.Sources[2]
	do := func(request string, body any) { apitest.As[object](c.Do(request, body)) }
	c.PutScene(scene)
	do("PUT "+kola+"/recipes/tapered", object{
		"window_s": 2, "lead_s": 0.1, "min_hz": 4, "max_hz": 8, "step_hz": 2, "statistic": "likelihood", "band_weights": []int{1, 2, 1},
		"sensors": []string{"*"}, "delays_s": object{scene.Sensors[1].ID: 0.05}, "miss_rate": 0.1,
	})
	var ids []string
	for _, mine := range scene.Sources {
		for n := range 3 {
			ids = append(ids, c.PostBlast(scene, scene.Blast(mine, n)).ID)
		}
	}
	// An unlabelled arrival that is awkward to keep: fractions, a start off the microsecond, a sensor absent and a gap.
	odd := scene.Blast(a, 3)
	traces := scene.Record(odd)[1:]
	for i := range traces[0].Samples {
		traces[0].Samples[i] /= 3
	}
	traces[1].Start = traces[1].Start.Add(7)
	traces = append(traces[:5:5], wave.Cut(traces[5:], wave.Span{From: traces[5].Start, To: odd.Pick})...)
	traces = append(traces, wave.Cut(scene.Record(odd)[6:], wave.Span{From: odd.Pick.Add(time.Second), To: odd.Pick.Add(time.Minute)})...)
	do("POST "+kola+"/arrivals?note=%3Cb%3EK%C3%B8l%C3%A5&onset="+apitest.Time(odd.Pick), traces)

	do("PUT "+kola+"/templates/"+a.Name, object{"source": a.Name})
	do("PUT "+kola+"/templates/stale", object{"source": b.Name, "state": "retired"})
	sensors := slices.Clone(scene.Sensors)
	sensors[2].Position = &geo.Point{LatitudeDeg: sensors[2].Position.LatitudeDeg + 1e-5, LongitudeDeg: sensors[2].Position.LongitudeDeg}
	c.PutArray("kola", sensors)
	do("PATCH "+kola+"/arrivals/"+ids[0], object{"weight": 0.5})
	do("POST "+kola+"/templates/"+a.Name+"/rebuild", nil)
	do("PUT "+kola+"/templates/"+b.Name, object{"source": b.Name, "rank": 2, "velocity_km_s": 7.5})
	do("PUT "+kola+"/templates/"+b.Name, object{"source": b.Name})
	do("PATCH "+kola+"/templates/"+b.Name, object{"version": 1})
	do("PUT "+kola+"/templates/"+third.Name, object{"source": third.Name})
	do("PUT "+kola+"/templates/single", object{"source": a.Name, "arrivals": ids[1:2], "state": "draft", "backazimuth_deg": 120, "slowness_s_km": 0.125})
	for _, mine := range scene.Sources[:2] {
		do("PUT "+kola+"/templates/"+mine.Name+".tapered", object{"source": mine.Name, "recipe": "tapered"})
	}
	do("PATCH "+kola+"/arrivals/"+ids[8], object{"excluded": true})
	do("PUT /v1/sources/"+third.Name, object{"description": "Open pit", "latitude": 69.4, "longitude": 30.8, "depth_km": 0.1, "velocities_km_s": object{"Pn": 7.9}})

	c.ClassifyBlast(scene, scene.Blast(a, 4), "&save=true&bands=true")
	reviewed := c.ClassifyBlast(scene, scene.Blast(b, 4), "&save=true")
	do("POST "+kola+"/attributions/"+*reviewed.Attribution+"/review", object{"source": third.Name})
	return scene
}

// items returns one field of each item of a list.
func items(c *apitest.Client, path, key string) (values []string) {
	c.T.Helper()
	for _, item := range apitest.As[struct{ Items []object }](c.Do("GET "+path, nil)).Items {
		values = append(values, fmt.Sprint(item[key]))
	}
	return values
}

// readRegistry returns, by path below the array's, all that the API tells of what an archive holds, except the history.
func readRegistry(c *apitest.Client, array string) map[string]any {
	c.T.Helper()
	base, answers := "/v1/arrays/"+array, map[string]any{}
	paths := []string{"", "/recipes", "/arrivals", "/templates", "/attributions"}
	for _, kind := range []string{"/arrivals", "/attributions"} {
		for _, id := range items(c, base+kind, "id") {
			paths = append(paths, kind+"/"+id+"/waveform")
		}
	}
	for _, name := range items(c, base+"/templates", "name") {
		template := "/templates/" + name
		paths = append(paths, template+"/versions")
		for _, version := range items(c, base+template+"/versions", "version") {
			paths = append(paths, template+"/vectors?version="+version, template+"/covariances?version="+version)
		}
	}
	for _, path := range paths {
		answers[path] = without(apitest.As[any](c.Do("GET "+base+path, nil)), "etag")
	}
	delete(answers[""].(object), "name")
	answers["sources"] = apitest.As[any](c.Do("GET /v1/sources", nil))
	return answers
}

// without removes a field from every object within a JSON value.
func without(value any, key string) any {
	switch value := value.(type) {
	case object:
		delete(value, key)
		for _, inner := range value {
			without(inner, key)
		}
	case []any:
		for _, inner := range value {
			without(inner, key)
		}
	}
	return value
}

func exportArchive(c *apitest.Client, array string) []byte {
	c.T.Helper()
	return c.Do("GET /v1/arrays/"+array+"/archive", nil).Want(http.StatusOK).Body
}

func importArchive(c *apitest.Client, array string, archive []byte) client.ArchiveSummary {
	c.T.Helper()
	return apitest.As[client.ArchiveSummary](c.Do("PUT /v1/arrays/"+array+"/archive", archive).Want(http.StatusCreated))
}

// outdated returns the reasons of each outdated template.
func outdated(c *apitest.Client, array string) map[string]string {
	c.T.Helper()
	reasons := map[string]string{}
	for _, t := range apitest.As[client.TemplatePage](c.Do("GET /v1/arrays/"+array+"/templates", nil)).Items {
		if t.Outdated {
			reasons[t.Name] = strings.Join(t.OutdatedReasons, "; ")
		}
	}
	return reasons
}

func jsonOf(value any) []byte {
	text, _ := json.Marshal(value)
	return text
}
