package queue

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/store/internal/pgfault"
)

// State is where a job stands.
type State string

// The states of a job. The last three are final.
const (
	Queued    State = "queued"
	Running   State = "running"
	Succeeded State = "succeeded"
	Failed    State = "failed"
	Cancelled State = "cancelled"
)

// Finished reports whether s is final.
func (s State) Finished() bool { return s == Succeeded || s == Failed || s == Cancelled }

// Job is a piece of long work on an array.
type Job struct {
	ID          string // a UUID
	Array       string
	Kind        string
	State       State
	Progress    float64 // from 0 to 1; it never falls
	Params      json.RawMessage
	Result      json.RawMessage // nil unless the job succeeded
	ErrorCode   string          // empty unless the job failed
	ErrorDetail string
	CreatedBy   string
	CreatedAt   time.Time
	StartedAt   *time.Time
	FinishedAt  *time.Time
}

const (
	summaryColumns = `id::text, array_name, kind, state, progress, params, error_code, error_detail,
		created_by, created_at, started_at, finished_at`
	jobColumns = summaryColumns + `, result`
)

// scanJob reads jobColumns, and then any further columns into more.
func scanJob(row pgx.Row, more ...any) (Job, error) {
	var j Job
	err := row.Scan(append([]any{&j.ID, &j.Array, &j.Kind, &j.State, &j.Progress, (*[]byte)(&j.Params),
		&j.ErrorCode, &j.ErrorDetail, &j.CreatedBy, &j.CreatedAt, &j.StartedAt, &j.FinishedAt,
		(*[]byte)(&j.Result)}, more...)...)
	for _, t := range []*time.Time{&j.CreatedAt, j.StartedAt, j.FinishedAt} {
		if t != nil {
			*t = t.UTC()
		}
	}
	return j, err
}

// Spec describes a job to submit.
type Spec struct {
	Array     string
	Kind      string
	CreatedBy string
	Params    any // encoded as JSON
	// Also, if set, runs in the transaction that creates the job, before any
	// worker can see it. If it fails there is no job.
	Also func(ctx context.Context, tx pgx.Tx, job Job) error
}

// Submit queues a job.
func (q *Queue) Submit(ctx context.Context, spec Spec) (Job, error) {
	params, err := json.Marshal(spec.Params)
	if err != nil {
		return Job{}, fmt.Errorf("encode the parameters of a %s job: %w", spec.Kind, err)
	}
	var job Job
	err = q.transact(ctx, func(tx pgx.Tx) (err error) {
		job, err = scanJob(tx.QueryRow(ctx, `INSERT INTO jobs (array_name, kind, params, created_by)
			VALUES ($1, $2, $3, $4) RETURNING `+jobColumns, storable(spec.Array), spec.Kind, params, spec.CreatedBy))
		if pgfault.Violates(err, "jobs_array_exists") {
			return fault.NotFound.New("array_not_found", "there is no array %q", spec.Array)
		}
		if err == nil && spec.Also != nil {
			err = spec.Also(ctx, tx, job)
		}
		if err != nil {
			return err
		}
		return q.enqueue(ctx, tx, step{Job: job.ID, Phase: phaseStart})
	})
	if err != nil {
		return Job{}, err
	}
	return job, nil
}

// Get returns a job.
func (q *Queue) Get(ctx context.Context, id string) (Job, error) {
	job, err := findJob(ctx, q.pool, id, "")
	return job, pgfault.Translate(err)
}

// Cancel ends a queued or running job, and cancels the context of its handlers
// wherever they run. Repeating it is harmless; a job that has succeeded or failed
// is a conflict.
func (q *Queue) Cancel(ctx context.Context, id string) (Job, error) {
	var job Job
	err := q.transact(ctx, func(tx pgx.Tx) (err error) {
		job, err = findJob(ctx, tx, id, "FOR NO KEY UPDATE")
		switch {
		case err != nil || job.State == Cancelled:
			return err
		case job.State.Finished():
			return fault.Conflict.New("job_finished", "job %s has already %s, so it cannot be cancelled", job.ID, job.State)
		}
		if err := end(ctx, tx, job.ID, ending{state: Cancelled}); err != nil {
			return err
		}
		job, err = findJob(ctx, tx, id, "")
		return err
	})
	if err != nil {
		return Job{}, err
	}
	return job, nil
}

// Delete removes a finished job.
func (q *Queue) Delete(ctx context.Context, id string) error {
	return q.transact(ctx, func(tx pgx.Tx) error {
		job, err := findJob(ctx, tx, id, "FOR UPDATE")
		if err != nil {
			return err
		}
		if !job.State.Finished() {
			return fault.Conflict.New("job_unfinished", "job %s is %s; cancel it or let it finish first", job.ID, job.State)
		}
		_, err = tx.Exec(ctx, `DELETE FROM jobs WHERE id = $1`, job.ID)
		return err
	})
}

func (q *Queue) transact(ctx context.Context, fn func(pgx.Tx) error) error {
	return pgfault.Translate(pgx.BeginFunc(ctx, q.pool, fn))
}

type rowQuerier interface {
	QueryRow(ctx context.Context, sql string, args ...any) pgx.Row
}

// findJob reads a job by a client's id, with the given SQL locking clause.
func findJob(ctx context.Context, db rowQuerier, id, locking string) (Job, error) {
	if parsed, err := uuid.Parse(id); err == nil {
		job, err := scanJob(db.QueryRow(ctx, `SELECT `+jobColumns+` FROM jobs WHERE id = $1 `+locking, parsed.String()))
		if !errors.Is(err, pgx.ErrNoRows) {
			return job, err
		}
	}
	return Job{}, fault.NotFound.New("job_not_found", "there is no job %q", id)
}

// ending is the final state of a job and what goes with it.
type ending struct {
	state        State
	result       []byte
	code, detail string
}

func failure(code, detail string) ending { return ending{state: Failed, code: code, detail: detail} }

// end finishes a job whose row tx has locked, and stops its remaining steps.
func end(ctx context.Context, tx pgx.Tx, id string, e ending) error {
	var b pgx.Batch
	b.Queue(`UPDATE jobs SET state = $2, result = $3, error_code = $4, error_detail = $5, finished_at = now(),
		progress = CASE $2 WHEN 'succeeded' THEN 1 ELSE progress END WHERE id = $1`,
		id, e.state, e.result, storable(e.code), storable(e.detail))
	b.Queue(`DELETE FROM job_parts WHERE job_id = $1`, id)
	if e.state != Succeeded {
		// Waiting for rows that River is updating could deadlock, and is needless:
		// a step of a finished job does nothing.
		b.Queue(`UPDATE river_job SET state = 'cancelled', finalized_at = now() WHERE id IN (
			SELECT id FROM river_job WHERE args @> jsonb_build_object('job', $1::text) AND finalized_at IS NULL
			FOR UPDATE SKIP LOCKED)`, id)
		b.Queue(`NOTIFY ` + wakeChannel)
	}
	return tx.SendBatch(ctx, &b).Close()
}

// storable replaces what a Postgres text value cannot hold.
func storable(s string) string {
	return strings.ReplaceAll(strings.ToValidUTF8(s, "\uFFFD"), "\x00", "\uFFFD")
}
