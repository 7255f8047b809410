package api_test

import (
	"flag"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats/mseed"
	"github.com/matchfield/matchfield/internal/access"
	"github.com/matchfield/matchfield/internal/apitest"
	"github.com/matchfield/matchfield/internal/pgtest"
	"github.com/matchfield/matchfield/internal/simulate"
	"github.com/matchfield/matchfield/store"
	"github.com/matchfield/matchfield/store/tokens"
)

var freeze = flag.String("freeze", "", "`name` of the frozen set for TestFreeze to write")

// TestFreeze writes a frozen set, with the pg_dump on PATH:
//
//	go test ./api -run TestFreeze -freeze NAME
//
// Add a set whenever a migration, a stored format or the archive's format is added.
// Write an existing one again only if no release has had it.
func TestFreeze(t *testing.T) {
	if *freeze == "" {
		t.Skip("it runs only with -freeze NAME")
	}
	url := pgtest.URL(t)
	s := apitest.New(t, apitest.On(url), withoutWorkers)
	st := openStore(t, s)
	var f frozen
	f.Token, f.RevokedToken = createFrozenTokens(t, st)
	c := s.With("Authorization", "Bearer "+f.Token)
	apitest.Eventually(t, "the tokens", func() bool { return s.Do("GET /v1/identity", nil).Status == http.StatusUnauthorized })

	scene := loadCurated(c)
	t.Run("jobs", func(t *testing.T) { // its worker ends with it
		apitest.New(t, apitest.On(url))
		runEveryKindOfJob(c.For(t), scene)
	})
	f.QueuedImport = apitest.As[client.Job](postImport(c, "kola", "", blastFiles(scene, scene.Blast(scene.Sources[0], 9))...)).ID
	execute(t, url, `UPDATE uploads SET expires_at = '2200-01-01'`) // so that the set does not age

	f.Registry, f.Records, f.Probes = readRegistry(c, "kola"), readRecords(c), probe(c, scene)
	checkEveryTableHasRows(t, st)
	set := filepath.Join(frozenSets, *freeze)
	files := map[string][]byte{
		"kola.tar.gz":       exportArchive(c, "kola"),
		"database.sql.gz":   gzipped(dump(t, url)),
		"answers.json.gz":   gzipped(jsonOf(f)),
		"migrations.sha256": []byte(migrationSums(t)),
	}
	if t.Failed() {
		return
	}
	check(t, os.MkdirAll(set, 0o755))
	for name, data := range files {
		check(t, os.WriteFile(filepath.Join(set, name), data, 0o644))
	}
}

func createFrozenTokens(t *testing.T, st *store.Store) (live, revoked string) {
	all := tokens.New(st.Pool())
	_, live, err := all.Create(t.Context(), "frozen-admin", access.Admin)
	check(t, err)
	_, revoked, err = all.Create(t.Context(), "frozen-revoked", access.Curate)
	check(t, err)
	check(t, all.Revoke(t.Context(), "frozen-revoked"))
	return live, revoked
}

func runEveryKindOfJob(c *apitest.Client, scene *simulate.Scene) {
	const kola = "POST /v1/arrays/kola/"
	var blasts []simulate.Blast
	for _, mine := range scene.Sources {
		blasts = append(blasts, scene.Blast(mine, 7), scene.Blast(mine, 8))
	}
	files := blastFiles(scene, blasts...)
	files[0].data = append(files[0].data, "never,nowhere,Pn\n"...)
	apitest.Result[object](c, postImport(c, "kola", "", files...))
	apitest.Result[object](c, c.Do(kola+"rebuilds", object{"recipe": "tapered"}))
	apitest.Result[object](c, c.Do(kola+"clusterings", nil))
	apitest.Result[object](c, c.Do(kola+"evaluations", nil))
	apitest.Result[object](c, c.Do(kola+"tunings", object{"candidates": []object{{"name": "short", "recipe": object{"window_s": 2}}}}))

	b := scene.Blast(scene.Sources[0], 6)
	record := scene.Noise(2, wave.Span{From: b.Pick.Add(-time.Minute), To: b.Pick.Add(time.Minute)}, scene.NoiseRMS)
	scene.Add(record, scene.Medium, b.Event)
	simulate.Round(record)
	apitest.Result[object](c, c.Do(kola+"scans", record))
	detection := items(c, "/v1/arrays/kola/detections", "id")[0]
	c.Do(kola+"detections/"+detection+"/promote", object{"source": b.Source}).Want(http.StatusOK)
}

// readRecords returns, by path, what the API tells of the records that an archive leaves out.
func readRecords(c *apitest.Client) map[string]any {
	records := map[string]any{}
	for _, path := range append(expand(c, "/v1/jobs/{id}"),
		"/v1/identity", "/v1/jobs", "/v1/history?limit=1000", "/v1/arrays/kola/uploads", "/v1/arrays/kola/detections",
		"/v1/arrays/kola/arrivals", "/v1/arrays/kola/templates", // for their ETags
	) {
		records[path] = apitest.As[any](c.Do("GET "+path, nil))
	}
	return records
}

func probe(c *apitest.Client, scene *simulate.Scene) (probes []frozenProbe) {
	for _, mine := range scene.Sources {
		b := scene.Blast(mine, 5)
		waveform, err := mseed.Append(nil, scene.Record(b)...)
		check(c.T, err)
		for _, recipe := range curatedRecipes {
			probes = append(probes, frozenProbe{
				Query: "?recipe=" + recipe + "&onset=" + apitest.Time(b.Pick), Waveform: waveform,
				Candidates: c.ClassifyBlast(scene, b, "&recipe="+recipe).Candidates,
			})
		}
	}
	return probes
}

func checkEveryTableHasRows(t *testing.T, st *store.Store) {
	rows, _ := st.Pool().Query(t.Context(), `SELECT tablename FROM pg_tables WHERE schemaname = 'public' AND tablename NOT LIKE 'river%'`)
	tables, err := pgx.CollectRows(rows, pgx.RowTo[string])
	check(t, err)
	for _, table := range slices.DeleteFunc(tables, func(name string) bool { return name == "job_parts" }) { // filled only while a job runs
		if countRows(t, st, table) == 0 {
			t.Errorf("the table %s has no rows to freeze; make some in TestFreeze", table)
		}
	}
}

// dump returns the database as SQL that any client can run on any Postgres: without
// psql's commands, COPY, or the time-outs, of which not every version has all.
func dump(t *testing.T, url string) []byte {
	cmd := exec.Command("pg_dump", "--column-inserts", "--no-owner", "--no-privileges", url)
	cmd.Stderr = t.Output()
	script, err := cmd.Output()
	check(t, err)
	return regexp.MustCompile(`(?m)^(\\(un)?restrict |SET \w+_timeout |--).*\n`).ReplaceAll(script, nil)
}
