package api_test

import (
	"bytes"
	"io"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/internal/apitest"
)

func TestArchiveRoundTrip(t *testing.T) {
	t.Parallel()
	original := apitest.New(t)
	scene := loadCurated(original.Client)
	archive, want := exportArchive(original.Client, "kola"), readRegistry(original.Client, "kola")
	if reasons := outdated(original.Client, "kola"); len(reasons) != 2 {
		t.Fatalf("the original should have one template with a moved sensor and one with a moved source: %v", reasons)
	}

	empty := apitest.New(t)
	for name, c := range map[string]*apitest.Client{"elsewhere": empty.Client, "beside": original.Client} {
		summary := importArchive(c, name, archive)
		if diff := cmp.Diff(client.ArchiveSummary{
			Array: name, Recipes: 2, Sources: 3, Arrivals: 11, Templates: 7, Versions: 9, Attributions: 2, Warnings: []client.Warning{},
		}, summary); diff != "" {
			t.Errorf("%s: summary (-want +got):\n%s", name, diff)
		}
		if diff := cmp.Diff(want, readRegistry(c, name)); diff != "" {
			t.Errorf("%s: registry (-want +got):\n%s", name, diff)
		}
		for _, mine := range scene.Sources {
			for _, recipe := range curatedRecipes {
				b := scene.Blast(mine, 5)
				request := "/classify?bands=true&recipe=" + recipe + "&onset=" + apitest.Time(b.Pick)
				before := original.Do("POST /v1/arrays/kola"+request, scene.Record(b)).Want(http.StatusOK).Body
				if after := c.Do("POST /v1/arrays/"+name+request, scene.Record(b)).Body; !bytes.Equal(before, after) {
					t.Errorf("%s: classify gives\n%s\nand the original\n%s", name, after, before)
				}
			}
		}
		b := scene.Blast(scene.Sources[0], 0) // is known again, though it was reweighted
		c.Do("POST /v1/arrays/"+name+"/arrivals?phase=Pn&source="+b.Source+"&onset="+apitest.Time(b.Pick), scene.Record(b)).Want(http.StatusOK)
	}

	history := items(original.Client, "/v1/history?array=kola", "at")
	if got := items(empty.Client, "/v1/history?array=elsewhere", "at"); !slices.Equal(got[1:], history) {
		t.Errorf("the history is at %v, want the import and then %v", got, history)
	}
	for _, c := range []*apitest.Client{original.Client, empty.Client} {
		if got := items(c, "/v1/history?kind=source", "action"); len(got) != 4 {
			t.Errorf("the sources' history is %v, want three created and one replaced", got)
		}
	}
	original.Do("PUT /v1/arrays/kola/archive", archive).WantProblem(http.StatusConflict, "array_exists", "another name")
	original.Do("PUT /v1/arrays/Kola/archive", archive).WantProblem(http.StatusUnprocessableEntity, "invalid_name")
	original.Do("GET /v1/arrays/absent/archive", nil).WantProblem(http.StatusNotFound, "array_not_found")
}

func TestArchiveKeepsSourcesThatExist(t *testing.T) {
	t.Parallel()
	original, other := apitest.New(t), apitest.New(t)
	scene := loadCurated(original.Client)
	moved, same := scene.Sources[0], scene.Sources[1]
	other.Do("PUT /v1/sources/"+moved.Name, object{"latitude": 1, "longitude": 2})
	for _, latitude := range []float64{5, 6, same.Location.LatitudeDeg} { // so that its edition is not the original's
		other.Do("PUT /v1/sources/"+same.Name, object{"description": "ours", "latitude": latitude, "longitude": same.Location.LongitudeDeg})
	}

	summary := importArchive(other.Client, "kola", exportArchive(original.Client, "kola"))
	if text := string(jsonOf(summary.Warnings)); len(summary.Warnings) != 2 || !strings.Contains(text, "in: coordinates") || !strings.Contains(text, "in: description") {
		t.Errorf("warnings: %s", text)
	}
	if s := apitest.As[client.Source](other.Do("GET /v1/sources/"+moved.Name, nil)); *s.Latitude != 1 {
		t.Errorf("the source was overwritten: %+v", s)
	}
	want := outdated(original.Client, "kola")
	want[moved.Name] = "its source's coordinates or velocities have changed"
	want[moved.Name+".tapered"] = want[moved.Name]
	if diff := cmp.Diff(want, outdated(other.Client, "kola")); diff != "" {
		t.Errorf("outdated templates (-want +got):\n%s", diff)
	}
	other.Do("POST /v1/arrays/kola/templates/"+moved.Name+"/rebuild", nil).Want(http.StatusOK)
	if reason := outdated(other.Client, "kola")[moved.Name]; reason != "" {
		t.Errorf("after a rebuild: %s", reason)
	}
}

// Whatever the API can store, an archive must take back.
func TestArchiveOfUnusualRegistries(t *testing.T) {
	t.Parallel()
	s, scene := apitest.New(t), smallKola()
	mine := scene.Sources[0]
	again := func(name string) {
		t.Helper()
		importArchive(s.Client, name, exportArchive(s.Client, "kola"))
		if diff := cmp.Diff(readRegistry(s.Client, "kola"), readRegistry(s.Client, name)); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
	for i := range scene.Sensors {
		scene.Sensors[i].Position = scene.Sensors[0].Position
	}
	s.PutScene(scene)
	again("empty")

	s.Do("PUT /v1/arrays/kola/recipes/default", object{"min_snr": 5, "min_hz": 1, "max_hz": 19, "step_hz": 3}).Want(http.StatusOK)
	s.Do("PUT /v1/sources/nowhere", nil)
	post := func(n, from, to int) string {
		b := scene.Blast(mine, n)
		return apitest.As[client.Arrival](s.Do("POST /v1/arrays/kola/arrivals?source=nowhere&onset="+apitest.Time(b.Pick), scene.Record(b)[from:to])).ID
	}
	ids := []string{post(0, 0, 4), post(1, 2, 7), post(2, 1, 5)}
	s.Do("PUT /v1/arrays/kola/templates/t", object{"source": "nowhere", "rank": 6}).Want(http.StatusCreated)
	s.Do("PUT /v1/arrays/kola/templates/t", object{"source": "nowhere", "rank": 6, "arrivals": ids[:1]}).Want(http.StatusOK)
	again("no-aperture-and-few-sensors")

	s.PutArray("kola", scene.Sensors[:4])
	again("old-version-of-removed-sensors")
}

// The export waits for a table, midway, while the templates and their arrivals are deleted.
func TestArchiveIsOfOneMoment(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	loadCurated(s.Client)
	st := openStore(t, s)
	tx, err := st.Pool().Begin(t.Context())
	check(t, err)
	defer tx.Rollback(t.Context())
	_, err = tx.Exec(t.Context(), `LOCK templates; DELETE FROM templates; DELETE FROM attributions; DELETE FROM arrivals`)
	check(t, err)
	var export sync.WaitGroup
	var response *apitest.Response
	export.Go(func() { response, err = s.Try("GET /v1/arrays/kola/archive", nil) })
	apitest.Eventually(t, "the export to wait", func() bool {
		return countRows(t, st, "pg_stat_activity WHERE datname = current_database() AND wait_event = 'relation' AND query LIKE '%ARRAY(SELECT%'") > 0
	})
	check(t, tx.Commit(t.Context()))
	export.Wait()
	check(t, err)
	if summary := importArchive(s.Client, "copy", response.Body); summary.Templates != 7 || summary.Attributions != 2 {
		t.Errorf("the archive holds %+v", summary)
	}
}

func TestOnlyAFewArchivesAtOnce(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	s.PutScene(smallKola())
	archive, st := exportArchive(s.Client, "kola"), openStore(t, s)
	var stalled sync.WaitGroup
	var senders []*io.PipeWriter
	for _, name := range []string{"a", "b", "c"} {
		body, sender := io.Pipe()
		defer sender.Close()
		senders = append(senders, sender)
		stalled.Go(func() {
			if r, err := s.Try("PUT /v1/arrays/"+name+"/archive", body); err != nil {
				t.Error(err)
			} else if r.Status != http.StatusCreated {
				t.Errorf("%s: %s", name, r.Body)
			}
		})
		_, _ = sender.Write(archive[:len(archive)-1])
	}
	apitest.Eventually(t, "three imports", func() bool {
		return countRows(t, st, `pg_locks JOIN pg_stat_activity USING (pid)
			WHERE datname = current_database() AND relation = 'arrays'::regclass AND mode = 'RowExclusiveLock'`) == 3
	})
	s.Do("GET /v1/arrays/kola/archive", nil).WantProblem(http.StatusTooManyRequests, "busy", "3 archives")
	if names := items(s.Client, "/v1/arrays", "name"); len(names) != 1 {
		t.Errorf("unfinished imports show: %v", names)
	}
	for _, sender := range senders {
		_, _ = sender.Write(archive[len(archive)-1:])
		sender.Close()
	}
	stalled.Wait()
	exportArchive(s.Client, "a")
}
