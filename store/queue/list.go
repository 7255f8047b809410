package queue

import (
	"context"
	"math"
	"strconv"

	"github.com/jackc/pgx/v5"

	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/store/internal/pgfault"
)

const (
	defaultPageSize = 100
	maxPageSize     = 1000
)

// Filter selects a page of jobs. An empty field selects all.
type Filter struct {
	Array  string
	Kind   string
	State  State
	Cursor string // from the previous page
	Limit  int    // 100 if zero; at most 1000
}

// List returns jobs, newest first and without their results, which can be large.
// The cursor for the next page is empty on the last.
func (q *Queue) List(ctx context.Context, f Filter) (jobs []Job, next string, err error) {
	if s := f.State; s != "" && s != Queued && s != Running && !s.Finished() {
		return nil, "", fault.Invalid.New("invalid_state",
			"%q is not a job state; use queued, running, succeeded, failed or cancelled", s)
	}
	before := int64(math.MaxInt64)
	if f.Cursor != "" {
		if before, err = strconv.ParseInt(f.Cursor, 10, 64); err != nil || before < 1 {
			return nil, "", fault.Invalid.New("invalid_cursor", "the cursor %q is not from a list of jobs", f.Cursor)
		}
	}
	limit := min(f.Limit, maxPageSize)
	if limit <= 0 {
		limit = defaultPageSize
	}

	rows, _ := q.pool.Query(ctx, `SELECT `+summaryColumns+`, NULL::json, seq FROM jobs
		WHERE seq < $1 AND ($2 = '' OR array_name = $2) AND ($3 = '' OR kind = $3) AND ($4 = '' OR state = $4)
		ORDER BY seq DESC LIMIT $5`, before, storable(f.Array), storable(f.Kind), f.State, limit+1)
	var seqs []int64
	jobs, err = pgx.CollectRows(rows, func(row pgx.CollectableRow) (Job, error) {
		seqs = append(seqs, 0)
		return scanJob(row, &seqs[len(seqs)-1])
	})
	if err != nil || len(jobs) <= limit {
		return jobs, "", pgfault.Translate(err)
	}
	return jobs[:limit], strconv.FormatInt(seqs[limit-1], 10), nil
}

// Counts returns how many jobs are queued and running on all instances.
func (q *Queue) Counts(ctx context.Context) (queued, running int, err error) {
	err = q.pool.QueryRow(ctx, `SELECT count(*) FILTER (WHERE state = 'queued'), count(*) FILTER (WHERE state = 'running')
		FROM jobs WHERE finished_at IS NULL`).Scan(&queued, &running)
	return queued, running, pgfault.Translate(err)
}
