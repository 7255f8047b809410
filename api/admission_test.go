package api_test

import (
	"net/http"
	"sync"
	"testing"
	"time"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/apitest"
)

func TestAStoredWaveformIsAdmitted(t *testing.T) {
	t.Parallel()
	s := apitest.New(t, func(c *apitest.Config) { c.Service.Limits.MemoryBytes = 64 << 20 })
	onset := time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC)
	scene := s.LoadKola(1, 1)
	traces := scene.Noise(1, wave.Span{From: onset.Add(-10 * time.Minute), To: onset.Add(10 * time.Minute)}, 100)
	a := apitest.As[client.Arrival](s.Do("POST /v1/arrays/kola/arrivals?keep_s=600&onset="+apitest.Time(onset), traces))
	announce(t, s, "/v1/waveforms/decode", 55<<20)
	apitest.Eventually(t, "the memory to be taken", func() bool { return metric(s, "matchfield_admitted_memory_bytes") > 55<<20 })
	s.Do("GET /v1/arrays/kola/arrivals/"+a.ID+"/waveform?format=mseed", nil).Want(http.StatusTooManyRequests)
}

func TestAScansTemplatesAreLoadedOnce(t *testing.T) {
	t.Parallel()
	s := apitest.New(t, idleWorkers)
	_, record := loadMines(s.Client, 1)
	id := apitest.As[client.Job](s.Do("POST /v1/arrays/kola/scans", record.Traces)).ID
	st := openStore(t, s)
	release := holdLock(t, st, `LOCK TABLE scan_templates`)
	var requests sync.WaitGroup
	for range 6 {
		requests.Go(func() { _, _ = s.Try("GET /v1/arrays/kola/scans/"+id+"/evidence?columns=10", nil) })
	}
	awaitLockWaiters(t, st, 1)
	time.Sleep(300 * time.Millisecond) // for any others to join it
	if n := countRows(t, st, "pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'"); n != 1 {
		t.Errorf("%d requests each load the templates", n)
	}
	release()
	requests.Wait()
}
