package store

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/matchfield/matchfield/internal/registry"
)

// abandonedAfter is how long an incomplete upload may go without a write.
const abandonedAfter = 6 * time.Hour

const (
	readersOfUpload = ` FROM job_uploads r JOIN jobs j ON j.id = r.job WHERE r.upload = u.id AND j.finished_at IS NULL `
	uploadIsKept    = ` (u.expires_at > now() OR EXISTS (SELECT` + readersOfUpload + `)) `

	uploadColumns = ` id, name, sensor_ids, start_ns, end_ns, samples, min_rate_hz, max_rate_hz, expires_at, created_at, created_by `
	selectUploads = `SELECT` + uploadColumns + `FROM uploads u WHERE array_name = $1 AND complete AND` + uploadIsKept
)

// In returns the queries of a transaction that another package began.
func In(tx pgx.Tx) Queries { return Queries{tx} }

func scanUpload(row pgx.CollectableRow) (u registry.Upload, err error) {
	err = row.Scan(&u.ID, &u.Name, &u.SensorIDs, instant{&u.Span.From}, instant{&u.Span.To}, &u.Samples, &u.MinRateHz, &u.MaxRateHz,
		&u.ExpiresAt, &u.CreatedAt, &u.CreatedBy)
	return u, err
}

// NamedUploads returns the uploads of the given ids, each once and oldest first, or says which one is absent.
func (q Queries) NamedUploads(ctx context.Context, array string, ids []string, lock Lock) ([]registry.Upload, error) {
	found, err := all(ctx, q, scanUpload, selectUploads+`AND id = ANY($2) ORDER BY id`+string(lock), array, keys(ids))
	if err != nil {
		return nil, err
	}
	for _, id := range ids {
		if _, ok := slices.BinarySearchFunc(found, key(id).String(), func(u registry.Upload, id string) int { return strings.Compare(u.ID, id) }); !ok {
			return nil, registry.NoUpload(array, id)
		}
	}
	return found, nil
}

// Uploads lists an array's uploads, newest first.
func (q Queries) Uploads(ctx context.Context, array string, p registry.Paging) (registry.Page[registry.Upload], error) {
	keyOf := func(u registry.Upload) timeKey { return timeKey{ID: key(u.ID)} } // ids rise with time
	return paginate(p, keyOf, func(after *timeKey, limit *int) ([]registry.Upload, error) {
		_, afterID := after.args(time.Time{})
		return all(ctx, q, scanUpload, selectUploads+`AND ($2 OR id < $3) ORDER BY id DESC LIMIT $4`, array, after == nil, afterID, limit)
	})
}

// BeginUpload stores an upload that has no pieces yet, and stays hidden until CompleteUpload.
func (q Queries) BeginUpload(ctx context.Context, array string, u registry.Upload) error {
	return q.exec(ctx, `INSERT INTO uploads (id, array_name, name, created_by, expires_at) VALUES ($1, $2, $3, $4, now() + $5::interval)`,
		key(u.ID), array, u.Name, u.CreatedBy, abandonedAfter)
}

// CompleteUpload shows an upload, for the given time from now.
func (q Queries) CompleteUpload(ctx context.Context, array, id string, c registry.Contents, keep time.Duration) (registry.Upload, error) {
	return one(ctx, q, scanUpload, registry.NoUpload(array, id), `
		UPDATE uploads SET complete = true, sensor_ids = $2, start_ns = $3, end_ns = $4, samples = $5,
			min_rate_hz = $6, max_rate_hz = $7, expires_at = now() + $8::interval
		WHERE id = $1 RETURNING`+uploadColumns,
		key(id), c.SensorIDs, c.Span.From.UnixNano(), c.Span.To.UnixNano(), c.Samples, c.MinRateHz, c.MaxRateHz, keep)
}

// HoldUploads returns what NamedUploads does, and keeps those uploads until the job has finished.
func (q Queries) HoldUploads(ctx context.Context, array, job string, ids []string) ([]registry.Upload, error) {
	uploads, err := q.NamedUploads(ctx, array, ids, Share)
	if err != nil {
		return nil, err
	}
	return uploads, q.exec(ctx, `INSERT INTO job_uploads (upload, job) SELECT unnest($1::uuid[]), $2 ON CONFLICT DO NOTHING`, keys(ids), key(job))
}

// UploadUsers names the unfinished jobs that read an upload.
func (q Queries) UploadUsers(ctx context.Context, id string) ([]string, error) {
	return all(ctx, q, pgx.RowTo[string], `
		SELECT users.label FROM uploads u, LATERAL (SELECT j.kind || ' ' || j.id AS label`+readersOfUpload+`) users
		WHERE u.id = $1 ORDER BY 1`, key(id))
}

// HideUpload ends an upload's life at once, and leaves the long work of deleting it to PurgeUpload.
func (q Queries) HideUpload(ctx context.Context, id string) error {
	return q.exec(ctx, `UPDATE uploads SET complete = false, expires_at = now() WHERE id = $1`, key(id))
}

// ExpiredUploads returns the ids of the uploads that are due for PurgeUpload.
func (q Queries) ExpiredUploads(ctx context.Context) ([]string, error) {
	return all(ctx, q, pgx.RowTo[string], `SELECT id FROM uploads u WHERE NOT`+uploadIsKept)
}

// PurgeUpload deletes an upload if it has expired and no unfinished job reads it.
func (s *Store) PurgeUpload(ctx context.Context, id string) error {
	return s.Write(ctx, func(q Queries) error {
		// Locked apart, or a job that took hold of it during the wait would be missed.
		if err := q.exec(ctx, `SELECT FROM uploads WHERE id = $1`+string(Delete), key(id)); err != nil {
			return err
		}
		return q.exec(ctx, `DELETE FROM uploads u WHERE id = $1 AND NOT`+uploadIsKept, key(id))
	})
}
