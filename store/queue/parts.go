package queue

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/jackc/pgx/v5"

	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/store/internal/pgfault"
)

const maxParts = 100_000

// Parts describes a job that is split among all workers. P is its parameters,
// T the output of one part and R its result. What [Handle] says of JSON, contexts
// and errors holds for each function; the first to fail for good stops the rest.
type Parts[P, T, R any] struct {
	// Plan returns the number of parts, from 0 to 100,000.
	Plan func(ctx context.Context, job Job, params P) (int, error)
	// Part works part i, counted from 0. Parts run in any order, and at once.
	Part func(ctx context.Context, job Job, params P, i int) (T, error)
	// Finish runs after every part has, and is given their outputs in order.
	Finish func(ctx context.Context, job Job, params P, parts []T) (R, error)
}

// HandleParts registers the functions that work jobs of a kind in parts.
// Progress is the share of steps done.
func HandleParts[P, T, R any](q *Queue, kind string, h Parts[P, T, R]) {
	register(q, kind, func(ctx context.Context, job Job, params P, s step, _ func(float64)) (record, error) {
		switch s.Phase {
		case phaseStart:
			n, err := h.Plan(ctx, job, params)
			if err != nil {
				return nil, err
			}
			return q.recordPlan(job, n)
		case phasePart:
			output, err := h.Part(ctx, job, params, s.Part)
			if err != nil {
				return nil, err
			}
			return q.recordPart(job, s.Part, output)
		default:
			rows, _ := q.pool.Query(ctx, `SELECT output FROM job_parts WHERE job_id = $1 ORDER BY part`, job.ID)
			outputs, err := pgx.CollectRows(rows, decodeOutput[T])
			if err != nil {
				return nil, pgfault.Translate(err)
			}
			// Cancelling deletes the outputs, and Finish must not take that for a job without any.
			if err := q.checkRunning(ctx, job.ID); err != nil {
				return nil, err
			}
			result, err := h.Finish(ctx, job, params, outputs)
			if err != nil {
				return nil, err
			}
			return recordResult(job, result)
		}
	})
}

func (q *Queue) checkRunning(ctx context.Context, id string) error {
	job, err := q.Get(ctx, id)
	if err == nil && job.State.Finished() {
		return errWithdrawn
	}
	return err
}

func decodeOutput[T any](row pgx.CollectableRow) (T, error) {
	var encoded []byte
	var output T
	if err := row.Scan(&encoded); err != nil {
		return output, err
	}
	err := json.Unmarshal(encoded, &output)
	return output, err
}

func (q *Queue) recordPlan(job Job, n int) (record, error) {
	if n < 0 || n > maxParts {
		return nil, fault.TooLarge.New("too_many_parts",
			"the job would have %d parts, and the limit is %d; submit it in smaller pieces", n, maxParts)
	}
	steps := make([]step, n)
	for i := range steps {
		steps[i] = step{Job: job.ID, Phase: phasePart, Part: i}
	}
	if n == 0 {
		steps = []step{{Job: job.ID, Phase: phaseFinish}}
	}
	return func(ctx context.Context, tx pgx.Tx) error {
		if _, err := tx.Exec(ctx, `UPDATE jobs SET parts = $2 WHERE id = $1`, job.ID, n); err != nil {
			return err
		}
		return q.enqueue(ctx, tx, steps...)
	}, nil
}

// recordPart keeps a part's output. Parts are recorded under the job's lock,
// so exactly one sees that it is the last, and queues the finish.
func (q *Queue) recordPart(job Job, i int, output any) (record, error) {
	encoded, err := json.Marshal(output)
	if err != nil {
		return nil, fmt.Errorf("encode the output of part %d: %w", i, err)
	}
	return func(ctx context.Context, tx pgx.Tx) error {
		var last bool
		err := tx.QueryRow(ctx, `WITH kept AS (INSERT INTO job_parts (job_id, part, output) VALUES ($1, $2, $3))
			UPDATE jobs SET parts_done = parts_done + 1, progress = (parts_done + 1.0) / (parts + 1)
			WHERE id = $1 RETURNING parts_done = parts`, job.ID, i, encoded).Scan(&last)
		if err != nil || !last {
			return err
		}
		return q.enqueue(ctx, tx, step{Job: job.ID, Phase: phaseFinish})
	}, nil
}
