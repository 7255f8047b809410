package main

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/internal/apitest"
	"github.com/matchfield/matchfield/internal/pgtest"
)

// repeat calls step from n goroutines until the function that it returns is called, or a few minutes have passed.
func repeat(t *testing.T, n int, step func()) (stop func()) {
	var group sync.WaitGroup
	var stopped atomic.Bool
	for range n {
		group.Go(func() {
			for deadline := time.Now().Add(5 * time.Minute); !stopped.Load() && time.Now().Before(deadline); time.Sleep(time.Millisecond) {
				step()
			}
		})
	}
	stop = func() { stopped.Store(true); group.Wait() }
	t.Cleanup(stop)
	return stop
}

func TestPostgresStopsUnderLoad(t *testing.T) {
	t.Parallel()
	postgres := pgtest.NewServer(t)
	p := apitest.Serve(t, "--database-url", postgres.URL())
	scene := p.LoadKola(2, 3)
	blast := scene.Blast(scene.Sources[0], 7)
	traces := scene.Record(blast)

	var classified, written, refused atomic.Int64
	stopReads := repeat(t, 2, func() {
		if r, err := p.Try("POST /v1/arrays/kola/classify?onset="+apitest.Time(blast.Pick), traces); err != nil || r.Status != http.StatusOK {
			t.Errorf("classify: %v, %v", r, err)
		}
		classified.Add(1)
	})
	stopWrites := repeat(t, 2, func() {
		switch r, err := p.Try(fmt.Sprint("PUT /v1/sources/s", rand.Int()), nil); {
		case err == nil && r.Status == http.StatusCreated:
			written.Add(1)
		case err == nil && r.Status == http.StatusServiceUnavailable && r.Header.Get("Retry-After") != "":
			refused.Add(1)
		default:
			t.Errorf("write: %v, %v", r, err)
		}
	})
	more := func(what string, counter *atomic.Int64) {
		goal := counter.Load() + 20
		apitest.Eventually(t, what, func() bool { return counter.Load() > goal })
	}
	more("writes", &written)
	postgres.Stop()
	more("refused writes", &refused)
	more("answers without the database", &classified)
	p.Do("GET /readyz", nil).WantProblem(http.StatusServiceUnavailable, "database_unavailable")
	p.Do("GET /healthz", nil).Want(http.StatusOK)
	postgres.Start()
	apitest.Eventually(t, "readiness", func() bool { return p.Do("GET /readyz", nil).Status == http.StatusOK })
	more("writes again", &written)
	stopReads()
	stopWrites()
	apitest.Result[client.RebuildResult](p.Client, p.Do("POST /v1/arrays/kola/rebuilds", nil))
}

func TestAnInstanceCatchesUpWithWhatItMissed(t *testing.T) {
	t.Parallel()
	url := pgtest.URL(t)
	p := apitest.Serve(t, "--database-url", url)
	scene := p.LoadKola(2, 2)
	blast := scene.Blast(scene.Sources[0], 7)

	// A change that sends no notice stands for one made while the connection was down.
	execSQL(t, url, `UPDATE templates SET state = 'retired', revision = DEFAULT WHERE name = '`+blast.Source+`'`)
	if n := len(p.ClassifyBlast(scene, blast, "").Candidates); n != 2 {
		t.Fatalf("%d candidates: classify must not query the database", n)
	}
	execSQL(t, url, `SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()`)
	apitest.Eventually(t, "the resynchronisation", func() bool { return len(p.ClassifyBlast(scene, blast, "").Candidates) == 1 })
}

func TestKillDuringWritesAndJobs(t *testing.T) {
	kills := 20
	if testing.Short() {
		kills = 3
	}
	t.Parallel()
	url := pgtest.URL(t)
	p := apitest.Serve(t, "--database-url", url)
	scene := p.LoadKola(2, 3)
	mine := scene.Sources[0]

	var mu sync.Mutex
	var acknowledged []string // the paths of what must be there
	var jobs []string
	var blasts atomic.Int64
	random := rand.New(rand.NewPCG(1, 2))
	for kill := range kills {
		// write notes the path of what a request made, if it was answered.
		write := func(list *[]string, request string, body any, path func(*apitest.Response) string) {
			r, err := p.Try(request, body)
			if err != nil {
				return
			}
			if r.Status/100 != 2 {
				t.Errorf("%s: %d %s", request, r.Status, r.Body)
				return
			}
			mu.Lock()
			defer mu.Unlock()
			*list = append(*list, path(r))
		}
		write(&jobs, "POST /v1/arrays/kola/evaluations", `{"classifiers": ["matched_field"]}`, func(r *apitest.Response) string { return r.Header.Get("Location") })
		goal := len(acknowledged) + 2 + kill%4 // from the third on, a template is among them
		stop := repeat(t, 2, func() {
			blast := scene.Blast(mine, 3+int(blasts.Add(1)))
			write(&acknowledged, "POST /v1/arrays/kola/arrivals?phase=Pn&source="+mine.Name+"&onset="+apitest.Time(blast.Pick), scene.Record(blast),
				func(r *apitest.Response) string {
					return "/v1/arrays/kola/arrivals/" + apitest.As[client.Arrival](r).ID
				})
			write(&acknowledged, "POST /v1/arrays/kola/templates/"+mine.Name+"/rebuild", nil, func(r *apitest.Response) string {
				return fmt.Sprint("/v1/arrays/kola/templates/", mine.Name, "/vectors?version=", apitest.As[client.Template](r).Version)
			})
		})
		apitest.Eventually(t, "some writes", func() bool { mu.Lock(); defer mu.Unlock(); return len(acknowledged) >= goal })
		time.Sleep(time.Duration(random.IntN(50)) * time.Millisecond)
		p.Kill()
		stop()
		p = apitest.Serve(t, "--database-url", url)
	}

	for _, path := range acknowledged {
		p.Do("GET "+path, nil).Want(http.StatusOK)
	}
	// Each version, acknowledged or not, is whole: it has every arrival of the one before it, and more.
	versions := apitest.As[client.TemplateVersionPage](p.Do("GET /v1/arrays/kola/templates/"+mine.Name+"/versions?limit=1000", nil)).Items
	if len(versions) <= kills/2 {
		t.Errorf("only %d versions were written", len(versions))
	}
	for i, v := range versions {
		if v.Version != len(versions)-i || len(v.Members) < 3 || i > 0 && len(v.Members) >= len(versions[i-1].Members) {
			t.Errorf("version %d of %d has %d members", v.Version, len(versions), len(v.Members))
		}
	}
	for _, path := range jobs {
		var job client.Job
		apitest.Eventually(t, path, func() bool {
			job = apitest.As[client.Job](p.Do("GET "+path, nil))
			return job.FinishedAt != nil
		})
		if job.State != client.JobStateSucceeded {
			t.Errorf("%s is %s: %+v", path, job.State, job.Error)
		}
	}
	t.Logf("%d kills, %d acknowledged writes, %d versions, %d jobs", kills, len(acknowledged), len(versions), len(jobs))
}

func TestEveryAnswerComesFromOneWholeVersion(t *testing.T) {
	t.Parallel()
	url := pgtest.URL(t)
	instances := []*apitest.Process{apitest.Serve(t, "--database-url", url), apitest.Serve(t, "--database-url", url)}
	p := instances[0]
	scene := p.LoadKola(1, 8)
	blast := scene.Blast(scene.Sources[0], 20)
	traces, classify := scene.Record(blast), "POST /v1/arrays/kola/classify?onset="+apitest.Time(blast.Pick)
	path := "/v1/arrays/kola/templates/" + blast.Source
	ids := apitest.As[client.Template](p.Do("GET "+path, nil)).Arrivals
	apitest.Eventually(t, "the second instance", func() bool {
		r := instances[1].Do(classify, traces)
		return r.Status == http.StatusOK && len(apitest.As[client.Classification](r).Candidates) == 1
	})

	var mu sync.Mutex
	seen := map[int]map[client.Evidence]bool{} // by version
	var turn atomic.Int64
	stopEdits := repeat(t, 3, func() {
		n := int(turn.Add(1))
		if r, err := instances[n%2].Try("PUT "+path, object{"source": blast.Source, "arrivals": ids[:2+n%7]}); err != nil || r.Status != http.StatusOK {
			t.Errorf("edit: %v, %v", r, err)
		}
	})
	stopReads := repeat(t, 2, func() {
		r, err := instances[rand.IntN(2)].Try(classify, traces)
		if err != nil || r.Status != http.StatusOK {
			t.Errorf("classify: %v, %v", r, err)
			return
		}
		c := apitest.As[client.Classification](r)
		mu.Lock()
		defer mu.Unlock()
		if seen[c.Candidates[0].Version] == nil {
			seen[c.Candidates[0].Version] = map[client.Evidence]bool{}
		}
		seen[c.Candidates[0].Version][*c.Evidence] = true
	})
	apitest.Eventually(t, "answers from many versions", func() bool { mu.Lock(); defer mu.Unlock(); return len(seen) >= 15 })
	stopEdits()
	stopReads()

	for version, answers := range seen {
		p.Do("PATCH "+path, object{"version": version}).Want(http.StatusOK)
		if want := *p.ClassifyBlast(scene, blast, "").Evidence; len(answers) != 1 || !answers[want] {
			t.Errorf("version %d answered %+v while it was edited, and %+v at rest", version, answers, want)
		}
	}
}

func execSQL(t *testing.T, url, sql string) {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), url)
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close(t.Context())
	if _, err := conn.Exec(t.Context(), sql); err != nil {
		t.Fatal(err)
	}
}
