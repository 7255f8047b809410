package api_test

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"io/fs"
	"math"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/jackc/pgx/v5"

	"github.com/matchfield/matchfield"
	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/internal/apitest"
	"github.com/matchfield/matchfield/internal/pgtest"
	"github.com/matchfield/matchfield/migrations"
)

// Each folder of frozenSets holds what one release wrote, from simulated data. Every later release must open it.
// If a test here fails, mend the code: users have databases and archives like these. See TestFreeze.
const frozenSets = "testdata/frozen"

// frozen is what the release that made a set answered.
type frozen struct {
	Token, RevokedToken string // secrets that open nothing but this set's database
	Registry            map[string]any
	Records             map[string]any // by path: what the database holds besides the registry
	Probes              []frozenProbe
	QueuedImport        string // a job that no worker has seen
}

type frozenProbe struct {
	Query      string
	Waveform   []byte
	Candidates any
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func readFrozen(t *testing.T, set, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(set, name))
	check(t, err)
	return data
}

func gunzipped(t *testing.T, data []byte) []byte {
	t.Helper()
	zip, err := gzip.NewReader(bytes.NewReader(data))
	check(t, err)
	data, err = io.ReadAll(zip)
	check(t, err)
	return data
}

func eachFrozenSet(t *testing.T, test func(t *testing.T, set string, want frozen)) {
	t.Parallel()
	sets, err := filepath.Glob(frozenSets + "/*")
	if err != nil || len(sets) == 0 {
		t.Fatalf("there is no set in %s: %v", frozenSets, err)
	}
	for _, set := range sets {
		t.Run(filepath.Base(set), func(t *testing.T) {
			var want frozen
			check(t, json.Unmarshal(gunzipped(t, readFrozen(t, set, "answers.json.gz")), &want))
			test(t, set, want)
		})
	}
}

func TestFrozenArchives(t *testing.T) {
	eachFrozenSet(t, func(t *testing.T, set string, want frozen) {
		s := apitest.New(t)
		importArchive(s.Client, "kola", readFrozen(t, set, "kola.tar.gz"))
		want.checkRegistry(t, s.Client)
	})
}

func TestFrozenDatabases(t *testing.T) {
	eachFrozenSet(t, func(t *testing.T, set string, want frozen) {
		url := pgtest.URL(t)
		execute(t, url, string(gunzipped(t, readFrozen(t, set, "database.sql.gz"))))
		s := apitest.New(t, apitest.On(url), withoutWorkers)
		s.Do("GET /v1/arrays", nil).Want(http.StatusUnauthorized)
		s.With("Authorization", "Bearer "+want.RevokedToken).Do("GET /v1/arrays", nil).Want(http.StatusUnauthorized)
		c := s.With("Authorization", "Bearer "+want.Token)
		want.checkRegistry(t, c)
		for path, answer := range want.Records {
			holds(t, path, apitest.As[any](c.Do("GET "+path, nil)), answer, 0)
		}
		getEverything(t, c)

		// It goes on working: sequences are in step, and what was queued is done.
		importArchive(c, "copy", exportArchive(c, "kola"))
		c.Do("POST /v1/arrays/kola/templates/stale/rebuild", nil).Want(http.StatusOK)
		apitest.New(t, apitest.On(url))
		var job client.Job
		apitest.Eventually(t, "the queued import", func() bool {
			job = apitest.As[client.Job](c.Do("GET /v1/jobs/"+want.QueuedImport, nil))
			return job.FinishedAt != nil
		})
		var result any
		check(t, json.Unmarshal(job.Result, &result))
		holds(t, "the queued import's result", result, object{"rows": 1.0, "created": 1.0}, 0)
	})
}

func withoutWorkers(c *apitest.Config) { c.Service.Workers = 0 }

// execute runs a script of SQL on a connection of its own.
func execute(t *testing.T, url, script string) {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), url)
	check(t, err)
	defer conn.Close(t.Context())
	_, err = conn.Exec(t.Context(), script)
	check(t, err)
}

func (f frozen) checkRegistry(t *testing.T, c *apitest.Client) {
	t.Helper()
	const (
		geodesyTolerance = 1e-9 // offsets are worked out afresh, and processors round differently
		scoreTolerance   = 1e-4 // that of the float32 kernels
	)
	holds(t, "", readRegistry(c, "kola"), f.Registry, geodesyTolerance)
	for _, p := range f.Probes {
		holds(t, p.Query, apitest.As[object](c.Do("POST /v1/arrays/kola/classify"+p.Query, p.Waveform))["candidates"], p.Candidates, scoreTolerance)
	}
}

// holds fails the test unless the JSON value got has all that want has. Later releases may add fields.
func holds(t *testing.T, path string, got, want any, tolerance float64) {
	t.Helper()
	switch want := want.(type) {
	case object:
		fields, _ := got.(object)
		for key, value := range want {
			holds(t, path+" "+key, fields[key], value, tolerance)
		}
	case []any:
		list, _ := got.([]any)
		if len(list) != len(want) {
			t.Fatalf("%s has %d items, and had %d", path, len(list), len(want))
		}
		for i := range want {
			holds(t, fmt.Sprint(path, " ", i), list[i], want[i], tolerance)
		}
	default:
		x, isNumber := got.(float64)
		y, wasNumber := want.(float64)
		if got != want && (!isNumber || !wasNumber || math.Abs(x-y) > tolerance) {
			t.Fatalf("%s is %v, and was %v", path, got, want)
		}
	}
}

// getEverything calls every GET of today's definition, on each thing that the list above its path holds.
func getEverything(t *testing.T, c *apitest.Client) {
	doc, err := openapi3.NewLoader().LoadFromData([]byte(matchfield.OpenAPI()))
	check(t, err)
	for pattern, item := range doc.Paths.Map() {
		if item.Get == nil {
			continue
		}
		paths := expand(c, pattern)
		if len(paths) == 0 {
			t.Errorf("the frozen database has nothing for %s", pattern)
		}
		for _, path := range paths {
			if strings.HasSuffix(path, "/stream") { // it ends only with a scan
				path += "?scan=" + items(c, "/v1/jobs?kind=scan", "id")[0]
			}
			c.Do("GET "+path, nil).Want(http.StatusOK)
		}
	}
}

// expand returns the paths that match a pattern.
func expand(c *apitest.Client, pattern string) (paths []string) {
	list, rest, found := strings.Cut(pattern, "/{")
	if !found {
		return []string{pattern}
	}
	key, rest, _ := strings.Cut(rest, "}")
	if key != "id" && key != "version" {
		key = "name"
	}
	from := list
	if strings.HasSuffix(list, "/scans") {
		from = "/v1/jobs?kind=scan"
	}
	for _, value := range items(c, from, key) {
		paths = append(paths, expand(c, list+"/"+value+rest)...)
	}
	return paths
}

// migrationSums lists today's migrations as sha256sum does.
func migrationSums(t *testing.T) (sums string) {
	names, err := fs.Glob(migrations.FS, "*.sql")
	check(t, err)
	for _, name := range names {
		text, err := fs.ReadFile(migrations.FS, name)
		check(t, err)
		sums += fmt.Sprintf("%x  %s\n", sha256.Sum256(bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n"))), name)
	}
	return sums
}

func TestFrozenMigrations(t *testing.T) {
	today, pinned := migrationSums(t), ""
	eachFrozenSet(t, func(t *testing.T, set string, _ frozen) {
		sums := strings.ReplaceAll(string(readFrozen(t, set, "migrations.sha256")), "\r", "")
		for line := range strings.Lines(sums) {
			if !strings.Contains(today, line) {
				t.Errorf("%s was released and has been changed or removed; restore it, and put the change in a new migration", strings.Fields(line)[1])
			}
		}
		pinned += sums
	})
	for line := range strings.Lines(today) {
		if name := strings.Fields(line)[1]; !strings.Contains(pinned, name) {
			t.Errorf("no frozen set has %s; make one with: go test ./api -run TestFreeze -freeze NAME", name)
		}
	}
}

func TestOlderBinaryRefusesToStart(t *testing.T) {
	t.Parallel()
	url := pgtest.URL(t)
	execute(t, url, `CREATE TABLE schema_migrations (version bigint PRIMARY KEY, dirty boolean NOT NULL); INSERT INTO schema_migrations VALUES (9999, false)`)
	for _, args := range [][]string{{"serve", "--listen", "127.0.0.1:0"}, {"worker"}, {"token", "list"}} {
		p := apitest.Start(t, apitest.Command(t, append(args, "--database-url", url)...))
		p.Await("version 9999, which is newer than this binary: upgrade matchfield")
		if code := p.Stop(); code == 0 || strings.Contains(p.Output(), "listening") {
			t.Errorf("%s exited with %d:\n%s", args[0], code, p.Output())
		}
	}
}
