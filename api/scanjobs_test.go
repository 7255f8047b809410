package api_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/apitest"
	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/store"
)

func idleWorkers(c *apitest.Config) { c.Service.Workers = 0 }

// spaced repeats traces so many times, two hours apart, which gives each copy a chunk of its own.
func spaced(traces []wave.Trace, copies int) (all []wave.Trace) {
	for n := range copies {
		all = append(all, shifted(traces, func(int) time.Duration { return time.Duration(2*n) * time.Hour })...)
	}
	return all
}

// holdLock runs a statement in a transaction that lasts until release, which undoes it.
func holdLock(t *testing.T, st *store.Store, sql string) (release func()) {
	t.Helper()
	tx, err := st.Pool().Begin(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	release = func() { _ = tx.Rollback(t.Context()) } // it may be repeated
	t.Cleanup(release)
	if _, err := tx.Exec(t.Context(), sql); err != nil {
		t.Fatal(err)
	}
	return release
}

func awaitLockWaiters(t *testing.T, st *store.Store, n int) {
	t.Helper()
	apitest.Eventually(t, "sessions to wait for a lock", func() bool {
		return countRows(t, st, "pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'") >= n
	})
}

func TestScanKeepsWhatItStartedWith(t *testing.T) {
	t.Parallel()
	s := apitest.New(t, idleWorkers)
	scene, record := loadMines(s.Client, 4)
	st := openStore(t, s)
	held, loose := postUpload(s.Client, "kola", "?expires_in_s=1000", record.Traces), postUpload(s.Client, "kola", "", record.Traces[:1])
	started := s.Do("POST /v1/arrays/kola/scans?uploads="+held.ID, nil)
	id := apitest.As[client.Job](started).ID

	for _, mine := range scene.Sources {
		s.Do("DELETE /v1/arrays/kola/templates/"+mine.Name, nil).Want(http.StatusNoContent)
	}
	s.Do("PUT /v1/arrays/kola/recipes/default", object{"window_s": 1}).Want(http.StatusOK)
	s.Do("DELETE /v1/arrays/kola/uploads/"+held.ID, nil).WantProblem(http.StatusConflict, "upload_in_use", id)
	s.Do("POST /v1/associations", object{"scans": []string{id}}).WantProblem(http.StatusConflict, "job_unfinished")

	// Time passes for both uploads, and for one whose instance died while it was coming in.
	if err := st.BeginUpload(t.Context(), "kola", registry.Upload{ID: "0192f3a4-7c1e-7b52-9d0a-3f6e8c2b1a90"}); err != nil {
		t.Fatal(err)
	}
	if _, err := st.Pool().Exec(t.Context(), `UPDATE uploads SET expires_at = now() - interval '1 second'`); err != nil {
		t.Fatal(err)
	}
	s.Do("GET /v1/arrays/kola/uploads/"+loose.ID, nil).WantProblem(http.StatusNotFound, "upload_not_found", "expired")
	if err := st.PurgeUpload(t.Context(), held.ID); err != nil {
		t.Fatal(err)
	}
	s.Do("GET /v1/arrays/kola/uploads/"+held.ID, nil).Want(http.StatusOK)

	apitest.New(t, apitest.On(s.DatabaseURL))
	found := awaitScan(s.Client, "kola", started)
	if detected, right := found.recall(record.Arrivals[:4], time.Second); detected < 4 || right < 3 || found.HopS != 3.0/8 || found.Templates[0].Version != 1 {
		t.Errorf("of 4 blasts %d are detected and %d attributed rightly: %+v", detected, right, found.ScanResult)
	}
	s.Do("GET /v1/arrays/kola/uploads/"+held.ID, nil).WantProblem(http.StatusNotFound, "upload_not_found")
	apitest.Eventually(t, "the sweep", func() bool { return countRows(t, st, "uploads WHERE id <> '"+held.ID+"'") == 0 })
}

func TestCancelledScanEndsItsStreamAndFreesItsUploads(t *testing.T) {
	t.Parallel()
	s := apitest.New(t, idleWorkers)
	_, record := loadMines(s.Client, 1)
	upload := postUpload(s.Client, "kola", "", record.Traces)
	id := apitest.As[client.Job](s.Do("POST /v1/arrays/kola/scans?uploads="+upload.ID, nil)).ID
	st, events := openStore(t, s), follow(s.Client, "kola", "?scan="+id)

	release := holdLock(t, st, `LOCK TABLE upload_pieces`) // keeps a worker in its chunk
	apitest.New(t, apitest.On(s.DatabaseURL))
	awaitLockWaiters(t, st, 1)
	s.Do("POST /v1/jobs/"+id+"/cancel", nil).Want(http.StatusOK)
	release()
	if e := events.next(); e.name != "end" || e.data != `{"scan":"`+id+`","state":"cancelled"}` {
		t.Errorf("event = %+v", e)
	}
	s.Do("DELETE /v1/arrays/kola/uploads/"+upload.ID, nil).Want(http.StatusNoContent)

	// A chunk that was still being worked stores nothing now.
	late := []registry.Detection{{ID: upload.ID, Verdict: "unknown", Onset: recordStart, WindowOnset: recordStart}}
	if err := st.AddDetections(t.Context(), "kola", id, late); err != nil || len(listDetections(s.Client, "kola", "")) > 0 {
		t.Errorf("a detection was stored after the end (%v)", err)
	}
}

func TestChunkWorkedTwiceDuplicatesNothing(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	_, record := loadMines(s.Client, 3)
	started := s.Do("POST /v1/arrays/kola/scans", record.Traces)
	first := awaitScan(s.Client, "kola", started)

	// As if every worker had died between storing its detections and reporting its part. The steps
	// are new rows, as the rescuer's are, since River may yet write the end of the old ones.
	st := openStore(t, s)
	if _, err := st.Pool().Exec(t.Context(), `
		WITH reopened AS (UPDATE jobs SET state = 'running', result = NULL, finished_at = NULL, parts_done = 0)
		INSERT INTO river_job (kind, args, max_attempts) SELECT kind, args, max_attempts FROM river_job WHERE args->>'phase' = 'part'`); err != nil {
		t.Fatal(err)
	}
	second := awaitScan(s.Client, "kola", started)
	wantSameDetections(t, "worked twice", second.detections, first.detections)
	if second.detections[0].ID != first.detections[0].ID {
		t.Error("a detection's id has changed")
	}
}

func TestTwoWorkersOneKilledFindWhatOneDoes(t *testing.T) {
	t.Parallel()
	if testing.Short() {
		t.Skip("builds and runs the command")
	}
	s := apitest.New(t, idleWorkers)
	_, record := loadMines(s.Client, 2)
	st := openStore(t, s)
	post := "POST /v1/arrays/kola/scans?uploads=" + postUpload(s.Client, "kola", "", spaced(record.Traces, 12)).ID
	worker := func() *apitest.Process {
		return apitest.Start(t, apitest.Command(t, "worker", "--workers", "1", "--database-url", s.DatabaseURL))
	}
	doomed := worker()
	alone := awaitScan(s.Client, "kola", s.Do(post, nil))

	// While this lock is held, a worker that has scanned a chunk waits to store it, so the kill finds both at work.
	release := holdLock(t, st, `LOCK TABLE detections IN SHARE MODE`)
	worker()
	started := s.Do(post, nil)
	events := follow(s.Client, "kola", "?scan="+apitest.As[client.Job](started).ID)
	awaitLockWaiters(t, st, 2)
	doomed.Kill()
	release()

	streamed, shared := events.untilEnd(), awaitScan(s.Client, "kola", started)
	wantSameDetections(t, "two workers", shared.detections, alone.detections)
	wantEventsOf(t, streamed, shared.detections)
	if shared.ScannedS != alone.ScannedS || shared.Attributed != alone.Attributed {
		t.Errorf("two workers gave %+v, and one %+v", shared.ScanResult, alone.ScanResult)
	}
}
