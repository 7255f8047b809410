package queue

import (
	"bytes"
	"context"
	"log/slog"
	"os"
	"sync"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"
	"go.uber.org/goleak"

	"github.com/matchfield/matchfield/internal/pgtest"
	"github.com/matchfield/matchfield/migrations"
)

func TestMain(m *testing.M) {
	if url := os.Getenv(childURLVariable); url != "" {
		runChild(url)
	}
	goleak.VerifyTestMain(pgtest.Wrap(m))
}

var testPace = pace{tick: 20 * time.Millisecond, grace: 100 * time.Millisecond, backoff: 5 * time.Millisecond}

// patience bounds waits for things that must happen; no test asserts a speed.
const patience = time.Minute

// rig is a migrated database with the arrays "a" and "b".
type rig struct {
	testing.TB
	url  string
	pool *pgxpool.Pool
	pace pace
	log  syncBuffer
}

func newRig(t *testing.T) *rig {
	t.Parallel()
	return newRigAt(t, pgtest.URL(t))
}

func newRigAt(tb testing.TB, url string) *rig {
	pool, err := pgxpool.New(tb.Context(), url)
	r := &rig{TB: tb, url: url, pool: pool, pace: testPace}
	r.ok(err)
	tb.Cleanup(pool.Close)
	for _, name := range []string{"0001_registry.up.sql", "0002_jobs.up.sql"} {
		sql, err := migrations.FS.ReadFile(name)
		r.ok(err)
		r.exec(string(sql))
	}
	r.ok(Migrate(tb.Context(), pool))
	r.exec(`INSERT INTO arrays (name, description) VALUES ('a', ''), ('b', '')`)
	return r
}

func (r *rig) ok(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

func (r *rig) exec(sql string, args ...any) {
	r.Helper()
	_, err := r.pool.Exec(r.Context(), sql, args...)
	r.ok(err)
}

func (r *rig) count(from string) (n int) {
	r.Helper()
	r.ok(r.pool.QueryRow(r.Context(), `SELECT count(*) FROM `+from).Scan(&n))
	return n
}

func (r *rig) queue(workers int) *Queue {
	q, err := newQueue(r.pool, Config{Workers: workers, Logger: slog.New(slog.NewTextHandler(&r.log, nil))}, r.pace)
	r.ok(err)
	return q
}

// run runs q until stop is called or the test ends.
func (r *rig) run(q *Queue) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan error, 1)
	go func() { done <- q.Run(ctx) }()
	stop = sync.OnceFunc(func() {
		cancel()
		if err := receive(r, done); err != nil {
			r.Errorf("Run: %v", err)
		}
	})
	r.Cleanup(stop)
	return stop
}

func (r *rig) submit(kind string, params any) Job {
	r.Helper()
	job, err := r.queue(0).Submit(r.Context(), Spec{Array: "a", Kind: kind, Params: params, CreatedBy: "tester"})
	r.ok(err)
	return job
}

func (r *rig) until(what string, done func() bool) {
	r.Helper()
	for deadline := time.Now().Add(patience); !done(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			r.Fatalf("gave up waiting for %s; log:\n%s", what, r.log.String())
		}
	}
}

func (r *rig) get(job Job) Job {
	r.Helper()
	job, err := findJob(r.Context(), r.pool, job.ID, "")
	r.ok(err)
	return job
}

// await returns the job once it has finished, which it must in the given state.
func (r *rig) await(job Job, want State) Job {
	r.Helper()
	r.until("the job to finish", func() bool { job = r.get(job); return job.State.Finished() })
	if job.State != want {
		r.Fatalf("job %s (%s), want %s; log:\n%s", job.State, job.ErrorDetail, want, r.log.String())
	}
	return job
}

func (r *rig) awaitIdle() {
	r.Helper()
	r.until("River to have no work", func() bool { return r.count(`river_job WHERE finalized_at IS NULL`) == 0 })
}

func receive[T any](tb testing.TB, c <-chan T) (v T) {
	tb.Helper()
	select {
	case v = <-c:
	case <-time.After(patience):
		tb.Fatal("gave up waiting on a channel")
	}
	return v
}

// gate is a handler that reports each run's start and early end, and otherwise waits to be opened.
type gate struct{ started, interrupted, open chan struct{} }

func newGate() *gate {
	return &gate{make(chan struct{}, 100), make(chan struct{}, 100), make(chan struct{})}
}

func (g *gate) work(ctx context.Context, _ Job, _ any, _ func(float64)) (string, error) {
	g.started <- struct{}{}
	select {
	case <-g.open:
		return "through", nil
	case <-ctx.Done():
		g.interrupted <- struct{}{}
		return "", ctx.Err()
	}
}

// runGate starts an instance whose jobs of the kind "gate" wait at a new gate.
func (r *rig) runGate(workers int) (g *gate, stop func()) {
	g, q := newGate(), r.queue(workers)
	Handle(q, "gate", g.work)
	return g, r.run(q)
}

type syncBuffer struct {
	mu sync.Mutex
	b  bytes.Buffer
}

func (s *syncBuffer) Write(p []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.b.Write(p)
}

func (s *syncBuffer) String() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.b.String()
}
