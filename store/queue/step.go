package queue

import (
	"context"
	"errors"
	"math"

	"github.com/jackc/pgx/v5"
	"github.com/riverqueue/river"
)

// phase is the place of a step in its job.
type phase string

const (
	phaseStart  phase = "start" // the whole of a plain job, or the plan of a split one
	phasePart   phase = "part"
	phaseFinish phase = "finish"
)

// step is the arguments of a River job: a step of one of our jobs, or a chore.
type step struct {
	Job      string `json:"job,omitempty"`
	Phase    phase  `json:"phase,omitempty"`
	Part     int    `json:"part,omitempty"`
	Crashes  int    `json:"crashes,omitempty"`  // workers that died while they ran it
	Failures int    `json:"failures,omitempty"` // attempts that failed in River jobs that this one replaces
	Chore    string `json:"chore,omitempty"`
}

func (step) Kind() string { return "matchfield_step" }

// InsertOpts leaves it to the worker to give up, since that must be recorded in the job.
func (s step) InsertOpts() river.InsertOpts {
	return river.InsertOpts{Priority: s.priority(), MaxAttempts: math.MaxInt16}
}

// priority ranks parts behind all other steps, and late parts behind early ones,
// so that a job of many parts delays neither a plain job nor one of few parts.
func (s step) priority() int {
	switch {
	case s.Phase != phasePart:
		return 1
	case s.Part < 16:
		return 2
	case s.Part < 256:
		return 3
	default:
		return 4
	}
}

func (q *Queue) enqueue(ctx context.Context, tx pgx.Tx, steps ...step) error {
	params := make([]river.InsertManyParams, len(steps))
	for i, s := range steps {
		params[i].Args = s
	}
	_, err := q.river.InsertManyFastTx(ctx, tx, params)
	return err
}

// hold locks a step's job and then its River row, the order that every writer
// keeps, and reports whether that row is still running. If it is not, the step's
// outcome is already recorded, or no longer this worker's to record.
func hold(ctx context.Context, tx pgx.Tx, riverID int64, s step) (jobLive, stepRunning bool, err error) {
	if s.Job != "" {
		err = tx.QueryRow(ctx, `SELECT finished_at IS NULL FROM jobs WHERE id = $1 FOR NO KEY UPDATE`, s.Job).Scan(&jobLive)
		if err != nil && !errors.Is(err, pgx.ErrNoRows) {
			return false, false, err
		}
	}
	err = tx.QueryRow(ctx, `SELECT state = 'running' FROM river_job WHERE id = $1 FOR UPDATE`, riverID).Scan(&stepRunning)
	if errors.Is(err, pgx.ErrNoRows) {
		err = nil
	}
	return jobLive, stepRunning, err
}

// markQueued shows that a job waits for a worker again. One that has been split
// stays running, as other workers may have its parts.
func markQueued(ctx context.Context, tx pgx.Tx, id string) error {
	_, err := tx.Exec(ctx, `UPDATE jobs SET state = 'queued' WHERE id = $1 AND parts IS NULL`, id)
	return err
}
