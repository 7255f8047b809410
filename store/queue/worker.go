package queue

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"

	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/store/internal/pgfault"
)

const (
	maxAttempts = 4   // of a step that returns errors or panics
	maxWaits    = 600 // of a step that finds things Busy or Unavailable

	// stopTimeout bounds a write to the database once the step's context has ended.
	stopTimeout = 3 * time.Second
)

// errWithdrawn ends a step whose job has finished or gone, or that another worker now has.
var errWithdrawn = errors.New("the step was withdrawn")

// worker runs every step that River delivers.
type worker struct {
	river.WorkerDefaults[step]
	q *Queue
}

// NextRetry stays within the interval of River's scheduler, below which a retry needs no leader.
func (w *worker) NextRetry(row *river.Job[step]) time.Time {
	return time.Now().Add(w.q.pace.backoff << min(row.Attempt-1, maxAttempts-2))
}

func (w *worker) Work(ctx context.Context, row *river.Job[step]) error {
	q := w.q
	ctx, active := q.active.add(ctx, row.ID, row.Args.Job)
	defer q.active.remove(active)
	if row.Args.Chore != "" {
		q.runChore(ctx, row.Args.Chore)
		return nil
	}

	outcome, err := q.runStep(ctx, row.Args, active.report)
	if err == nil {
		err = q.complete(ctx, row, outcome)
	}
	switch {
	case err == nil, errors.Is(err, errWithdrawn), errors.Is(context.Cause(ctx), errWithdrawn):
		return nil
	case ctx.Err() != nil: // this instance is stopping; a snooze costs no attempt
		return q.handBack(ctx, row, river.JobSnooze(0))
	default:
		return q.retryOrFail(ctx, row, err)
	}
}

func (q *Queue) runStep(ctx context.Context, s step, progress func(float64)) (outcome record, err error) {
	job, err := scanJob(q.pool.QueryRow(ctx, `UPDATE jobs SET state = 'running', started_at = coalesce(started_at, now())
		WHERE id = $1 AND finished_at IS NULL RETURNING `+jobColumns, s.Job))
	if errors.Is(err, pgx.ErrNoRows) {
		return nil, errWithdrawn
	}
	if err != nil {
		return nil, pgfault.Translate(err)
	}
	h, ok := q.handlers[job.Kind]
	if !ok { // a newer worker may yet take it
		return nil, fault.Unavailable.New("unknown_job_kind", "no worker can run jobs of the kind %q; upgrade the workers", job.Kind)
	}
	err = catchPanic(func() (err error) {
		outcome, err = h(ctx, job, s, progress)
		return err
	})
	return outcome, err
}

func catchPanic(fn func() error) (err error) {
	defer func() {
		if v := recover(); v != nil {
			err = fmt.Errorf("panic: %v\n%s", v, debug.Stack())
		}
	}()
	return fn()
}

// retryOrFail acts on a step's error, and returns what River should hear.
func (q *Queue) retryOrFail(ctx context.Context, row *river.Job[step], cause error) error {
	log := q.log.With("job", row.Args.Job, "phase", row.Args.Phase, "part", row.Args.Part, "error", cause)
	attempt := row.Args.Failures + row.Attempt
	e := failure("internal", "the job failed on an internal error; the cause is in the worker's log")
	if f, ok := errors.AsType[*fault.Error](cause); ok {
		if (f.Kind == fault.Busy || f.Kind == fault.Unavailable) && snoozes(row) < maxWaits {
			log.Debug("job is waiting")
			return q.handBack(ctx, row, river.JobSnooze(2*q.pace.backoff))
		}
		log.Info("job failed")
		e = failure(f.Code, f.Detail)
	} else if attempt < maxAttempts {
		log.Warn("job will be retried", "attempt", attempt)
		return q.handBack(ctx, row, cause)
	} else {
		log.Error("job failed", "attempt", attempt)
	}
	return q.complete(ctx, row, recordEnd(row.Args.Job, e))
}

// snoozes returns River's count of the times that a step was put off.
func snoozes(row *river.Job[step]) int {
	var metadata struct {
		Snoozes int `json:"snoozes"`
	}
	if json.Unmarshal(row.Metadata, &metadata) != nil {
		return 0
	}
	return metadata.Snoozes
}

// handBack shows the job as queued, and returns verdict, which has River run the step again.
func (q *Queue) handBack(ctx context.Context, row *river.Job[step], verdict error) error {
	err := q.whileHeld(ctx, row, func(ctx context.Context, tx pgx.Tx) error { return markQueued(ctx, tx, row.Args.Job) })
	if err != nil { // harmless: it shows as running until it runs again
		q.log.Debug("job could not be shown as queued", "job", row.Args.Job, "error", err)
	}
	return verdict
}

// complete records a step's outcome. It waits for a database that is away,
// rather than lose work that is done.
func (q *Queue) complete(ctx context.Context, row *river.Job[step], outcome record) error {
	for {
		err := q.whileHeld(ctx, row, func(ctx context.Context, tx pgx.Tx) error {
			if _, err := river.JobCompleteTx[*riverpgxv5.Driver](ctx, tx, row); err != nil {
				return err
			}
			return outcome(ctx, tx)
		})
		if !fault.Unavailable.Is(err) || !sleep(ctx, q.pace.tick) {
			return err
		}
	}
}

// whileHeld runs write in a transaction if the step is still this worker's and
// its job unfinished. The write outlasts ctx by up to stopTimeout.
func (q *Queue) whileHeld(ctx context.Context, row *river.Job[step], write record) error {
	writeCtx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	defer context.AfterFunc(ctx, func() {
		sleep(writeCtx, stopTimeout)
		cancel()
	})()
	return q.transact(writeCtx, func(tx pgx.Tx) error {
		jobLive, stepRunning, err := hold(writeCtx, tx, row.ID, row.Args)
		if err != nil || !jobLive || !stepRunning {
			return err
		}
		return write(writeCtx, tx)
	})
}
