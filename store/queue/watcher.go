package queue

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/jackc/pgx/v5"
)

const (
	// wakeChannel is notified when a job ends early, for its handlers to be cancelled at once.
	wakeChannel = "matchfield_jobs"
	// lockClass is the first key of every worker's advisory lock: "mfjq" in ASCII.
	lockClass = 0x6d666a71
	// sessionTimeout bounds connecting, and one round of the watcher's queries.
	sessionTimeout = 10 * time.Second
)

// watcher keeps a working instance's session. On it, it holds the lock that shows
// the instance to be alive, stores progress, cancels withdrawn steps and rescues
// ownerless ones. The connection is its own, so a busy pool delays none of this.
type watcher struct {
	q       *Queue
	locked  chan struct{} // closed when the lock is first held
	once    sync.Once
	stopped chan struct{}
}

func newWatcher(q *Queue) *watcher {
	return &watcher{q: q, locked: make(chan struct{}), stopped: make(chan struct{})}
}

func (w *watcher) run(ctx context.Context) {
	defer close(w.stopped)
	var warned time.Time
	for {
		err := w.session(ctx)
		if !sleep(ctx, w.q.pace.tick) {
			return
		}
		if time.Since(warned) > repeatAfter {
			warned = time.Now()
			w.q.log.Warn("job workers lost the database; reconnecting", "error", err)
		}
	}
}

// session watches on one connection until it fails or ctx ends.
func (w *watcher) session(ctx context.Context) error {
	connectCtx, cancel := context.WithTimeout(ctx, sessionTimeout)
	defer cancel()
	conn, err := pgx.ConnectConfig(connectCtx, w.q.pool.Config().ConnConfig)
	if err != nil {
		return err
	}
	defer conn.Close(ctx)

	// The TCP settings have Postgres drop the lock of a machine that vanishes. The lock
	// is shared so that an earlier session of ours, not yet dropped, cannot block it.
	_, err = conn.Exec(connectCtx, fmt.Sprintf(`
		SET tcp_keepalives_idle = 5; SET tcp_keepalives_interval = 2; SET tcp_keepalives_count = 5;
		SET tcp_user_timeout = 15000;
		SELECT pg_advisory_lock_shared(%d, %d); LISTEN %s`, lockClass, w.q.key, wakeChannel))
	if err != nil {
		return err
	}
	w.once.Do(func() { close(w.locked) })

	// Suspicions start afresh: what broke our connection may have broken the others'.
	r := rescuer{q: w.q, conn: conn}
	for {
		if err := w.round(ctx, conn, &r); err != nil {
			return err
		}
		waitCtx, cancel := context.WithTimeout(ctx, w.q.pace.tick)
		_, _ = conn.WaitForNotification(waitCtx) // the next round finds any failure
		cancel()
	}
}

func (w *watcher) round(ctx context.Context, conn *pgx.Conn, r *rescuer) error {
	ctx, cancel := context.WithTimeout(ctx, sessionTimeout)
	defer cancel()
	active := w.q.active.list()
	if err := cancelWithdrawn(ctx, conn, active); err != nil {
		return err
	}
	if err := storeProgress(ctx, conn, active); err != nil {
		return err
	}
	return r.sweep(ctx, active)
}

func riverIDs(steps []*activeStep) []int64 {
	ids := make([]int64, len(steps))
	for i, s := range steps {
		ids[i] = s.riverID
	}
	return ids
}

// cancelWithdrawn cancels steps that were rescued, or whose job has finished or gone with its array.
func cancelWithdrawn(ctx context.Context, conn *pgx.Conn, active []*activeStep) error {
	if len(active) == 0 {
		return nil
	}
	rows, _ := conn.Query(ctx, `SELECT r.id FROM river_job r JOIN jobs j ON j.id = (r.args->>'job')::uuid
		WHERE r.id = ANY($1) AND r.finalized_at IS NULL AND j.finished_at IS NULL`, riverIDs(active))
	wanted, err := pgx.CollectRows(rows, pgx.RowTo[int64])
	if err != nil {
		return err
	}
	for _, s := range active {
		if s.job != "" && !slices.Contains(wanted, s.riverID) {
			s.cancel(errWithdrawn)
		}
	}
	return nil
}

// storeProgress writes what handlers have reported. It waits for no lock, and
// keeps a report that it could not write for the next round.
func storeProgress(ctx context.Context, conn *pgx.Conn, active []*activeStep) error {
	for _, s := range active {
		bits := s.progress.Load()
		if bits == 0 {
			continue
		}
		tag, err := conn.Exec(ctx, `UPDATE jobs SET progress = greatest(progress, $2) WHERE id = (
			SELECT id FROM jobs WHERE id = $1 AND finished_at IS NULL FOR NO KEY UPDATE SKIP LOCKED)`,
			s.job, math.Float64frombits(bits))
		if err != nil {
			return err
		}
		if tag.RowsAffected() == 1 {
			s.progress.CompareAndSwap(bits, 0)
		}
	}
	return nil
}
