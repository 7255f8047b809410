package queue

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

const (
	// maxCrashes is how many workers may die under one step before it is taken for the cause.
	maxCrashes = 30
	// reportLag is further grace for this instance's own steps, whose ends River writes in batches.
	reportLag = 2 * time.Second
)

// rescuer queues again the steps that River holds to be running but nobody runs.
// Either their worker has died, or it is this one, and a lost connection kept it
// from hearing of the step or from telling River of its end.
type rescuer struct {
	q     *Queue
	conn  *pgx.Conn
	since map[delivery]time.Time // when each was first seen ownerless
}

// delivery identifies one handing of a step to a worker.
type delivery struct {
	RiverID int64
	AtMicro int64
}

type orphan struct {
	delivery
	step    step
	attempt int
	ours    bool
}

// sweep rescues the steps that have been ownerless in every sweep of the grace period.
func (r *rescuer) sweep(ctx context.Context, active []*activeStep) error {
	orphans, err := r.orphans(ctx, active)
	if err != nil {
		return err
	}
	since := make(map[delivery]time.Time, len(orphans))
	for _, o := range orphans {
		first, seen := r.since[o.delivery]
		if !seen {
			first = time.Now()
		}
		since[o.delivery] = first
		if over := time.Since(first) - r.q.pace.grace; over < 0 || o.ours && over < reportLag {
			continue
		}
		err := pgx.BeginFunc(ctx, r.conn, func(tx pgx.Tx) error { return r.rescue(ctx, tx, o) })
		if err != nil && !lockTimedOut(err) {
			return err
		}
	}
	r.since = since
	return nil
}

func lockTimedOut(err error) bool {
	pg, ok := errors.AsType[*pgconn.PgError](err)
	return ok && pg.Code == "55P03"
}

func (r *rescuer) orphans(ctx context.Context, active []*activeStep) ([]orphan, error) {
	rows, _ := r.conn.Query(ctx, `
		SELECT id, attempted_at, args, attempt, owner = $1
		FROM river_job, LATERAL (SELECT attempted_by[cardinality(attempted_by)] AS owner) AS last
		WHERE state = 'running' AND kind = $4 AND CASE WHEN owner = $1 THEN id <> ALL($2) ELSE owner NOT IN (
			SELECT objid::text FROM pg_locks WHERE locktype = 'advisory' AND classid = $3 AND objsubid = 2) END
		ORDER BY id`, r.q.river.ID(), riverIDs(active), uint32(lockClass), step{}.Kind())
	return pgx.CollectRows(rows, func(row pgx.CollectableRow) (orphan, error) {
		var o orphan
		var at time.Time
		err := row.Scan(&o.RiverID, &at, &o.step, &o.attempt, &o.ours)
		o.AtMicro = at.UnixMicro()
		return o, err
	})
}

// rescue replaces an orphan's River job with a new one. Should its owner be alive
// after all, whatever it says of the old one then changes nothing.
func (r *rescuer) rescue(ctx context.Context, tx pgx.Tx, o orphan) error {
	// To wait long would time out the session, and so drop our own lock.
	if _, err := tx.Exec(ctx, `SET LOCAL lock_timeout = '200ms'`); err != nil {
		return err
	}
	jobLive, _, err := hold(ctx, tx, o.RiverID, o.step)
	if err != nil {
		return err
	}
	tag, err := tx.Exec(ctx, `UPDATE river_job SET state = 'discarded', finalized_at = now()
		WHERE id = $1 AND state = 'running' AND attempted_at = $2`, o.RiverID, time.UnixMicro(o.AtMicro))
	if err != nil || tag.RowsAffected() == 0 || !jobLive {
		return err
	}

	s := o.step
	s.Failures += max(o.attempt-1, 0)
	if !o.ours {
		s.Crashes++
	}
	log := r.q.log.With("job", s.Job, "phase", s.Phase, "part", s.Part, "crashes", s.Crashes)
	if s.Crashes >= maxCrashes {
		log.Error("job failed: its workers keep dying")
		return end(ctx, tx, s.Job, failure("worker_crashed", fmt.Sprintf(
			"%d workers died while they ran this job; it may need more memory than they have", s.Crashes)))
	}
	log.Warn("job lost its worker; queueing it again")
	if err := markQueued(ctx, tx, s.Job); err != nil {
		return err
	}
	return r.q.enqueue(ctx, tx, s)
}
