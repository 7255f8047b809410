package store

import (
	"context"
	"encoding/json"

	"github.com/jackc/pgx/v5"

	"github.com/matchfield/matchfield/internal/fault"
)

// ImportBatch is some rows of an import's table. What its JSON holds is the service's affair.
type ImportBatch struct {
	Picks   json.RawMessage
	Outcome json.RawMessage // nil until it is done
}

// CreateImportBatches stores a job's batches, numbered from zero.
func (q Queries) CreateImportBatches(ctx context.Context, job string, batches []ImportBatch) error {
	picks, outcomes := make([][]byte, len(batches)), make([][]byte, len(batches))
	for i, b := range batches {
		picks[i], outcomes[i] = b.Picks, b.Outcome
	}
	return q.exec(ctx, `
		INSERT INTO import_batches (job, batch, picks, outcome)
		SELECT $1, n - 1, picks, outcome FROM unnest($2::json[], $3::json[]) WITH ORDINALITY AS b (picks, outcome, n)`, key(job), picks, outcomes)
}

// ImportBatches counts a job's batches.
func (q Queries) ImportBatches(ctx context.Context, job string) (int, error) {
	return one(ctx, q, pgx.RowTo[int], nil, `SELECT count(*) FROM import_batches WHERE job = $1`, key(job))
}

// LockImportBatch returns a batch, and makes any other worker of it wait for this transaction.
func (q Queries) LockImportBatch(ctx context.Context, job string, batch int) (ImportBatch, error) {
	scan := func(row pgx.CollectableRow) (b ImportBatch, err error) {
		err = row.Scan((*[]byte)(&b.Picks), (*[]byte)(&b.Outcome))
		return b, err
	}
	return one(ctx, q, scan, fault.NotFound.New("job_not_found", "job %s has been deleted", job),
		`SELECT picks, outcome FROM import_batches WHERE job = $1 AND batch = $2`+string(Change), key(job), batch)
}

// FinishImportBatch stores a batch's outcome, and drops its rows.
func (q Queries) FinishImportBatch(ctx context.Context, job string, batch int, outcome json.RawMessage) error {
	return q.exec(ctx, `UPDATE import_batches SET picks = '[]', outcome = $3 WHERE job = $1 AND batch = $2`, key(job), batch, outcome)
}
