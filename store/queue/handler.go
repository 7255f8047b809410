package queue

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/jackc/pgx/v5"
)

// A handler runs one step of a job, and returns how to record its outcome.
type handler func(ctx context.Context, job Job, s step, progress func(float64)) (record, error)

// A record writes the outcome of a step, in a transaction that has locked the job.
type record func(ctx context.Context, tx pgx.Tx) error

// Handle registers the function that works jobs of a kind. Its parameters and
// result pass through encoding/json. It must return soon after ctx ends. It may
// call progress, which never blocks, as often as it likes and from any goroutine.
//
// A fault fails the job at once, unless it is Busy or Unavailable, which are
// waited out. Other errors and panics are logged and retried a few times.
func Handle[P, R any](q *Queue, kind string, work func(ctx context.Context, job Job, params P, progress func(fraction float64)) (R, error)) {
	register(q, kind, func(ctx context.Context, job Job, params P, _ step, progress func(float64)) (record, error) {
		result, err := work(ctx, job, params, progress)
		if err != nil {
			return nil, err
		}
		return recordResult(job, result)
	})
}

// register installs h behind the decoding of its parameters.
func register[P any](q *Queue, kind string, h func(context.Context, Job, P, step, func(float64)) (record, error)) {
	if q.handlers[kind] != nil {
		panic("queue: two handlers for the kind " + kind)
	}
	q.handlers[kind] = func(ctx context.Context, job Job, s step, progress func(float64)) (record, error) {
		var params P
		if err := json.Unmarshal(job.Params, &params); err != nil {
			return nil, fmt.Errorf("decode the parameters: %w", err)
		}
		return h(ctx, job, params, s, progress)
	}
}

func recordResult(job Job, result any) (record, error) {
	encoded, err := json.Marshal(result)
	if err != nil {
		return nil, fmt.Errorf("encode the result: %w", err)
	}
	return recordEnd(job.ID, ending{state: Succeeded, result: encoded}), nil
}

func recordEnd(id string, e ending) record {
	return func(ctx context.Context, tx pgx.Tx) error { return end(ctx, tx, id, e) }
}
