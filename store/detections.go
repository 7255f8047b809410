package store

import (
	"context"

	"github.com/jackc/pgx/v5"

	"github.com/matchfield/matchfield/internal/registry"
)

const (
	selectDetections = `
		SELECT id, seq, scan, array_name, onset_ns, window_onset_ns, screened, verdict, source, template, version, phase,
			label_east_s_km, label_north_s_km, statistic, threshold, score, snr, sensor_ids, evidence,
			coalesce((SELECT arrival::text FROM promotions WHERE detection = d.id), '')
		FROM detections d WHERE array_name = $1 `

	// filterDetections takes the arguments of filterArgs.
	filterDetections = selectDetections + `
		AND ($2 = '' OR scan = $3) AND ($4 = '' OR source = $4) AND ($5 = '' OR template = $5) AND ($6 = '' OR verdict = $6)
		AND (screened <> '') = $7 AND ($8::float8 IS NULL OR statistic >= $8)
		AND ($9::bigint IS NULL OR onset_ns >= $9) AND ($10::bigint IS NULL OR onset_ns < $10) `
)

func filterArgs(array string, f registry.DetectionFilter, more ...any) []any {
	return append([]any{
		array, f.Scan, key(f.Scan), f.Source, f.Template, f.Verdict, f.Screened, f.MinStatistic, bound(f.From), bound(f.To),
	}, more...)
}

func scanDetection(row pgx.CollectableRow) (d registry.Detection, err error) {
	err = row.Scan(&d.ID, &d.Seq, &d.Scan, &d.Array, instant{&d.Onset}, instant{&d.WindowOnset}, &d.Screened, &d.Verdict, &d.Source,
		&d.Template, &d.Version, &d.Phase, &d.LabelSlowness.EastSKm, &d.LabelSlowness.NorthSKm,
		&d.Statistic, &d.Threshold, &d.Score, &d.SNR, &d.SensorIDs, &d.Evidence, &d.Arrival)
	return d, err
}

// Detection returns one detection.
func (q Queries) Detection(ctx context.Context, array, id string, lock Lock) (registry.Detection, error) {
	if lock != NoLock {
		// Locked apart, or its arrival would be that from before the wait.
		if err := q.exec(ctx, `SELECT FROM detections WHERE id = $1`+string(lock), key(id)); err != nil {
			return registry.Detection{}, err
		}
	}
	return one(ctx, q, scanDetection, registry.NoDetection(array, id), selectDetections+`AND id = $2`, array, key(id))
}

// Detections lists an array's detections by onset.
func (q Queries) Detections(ctx context.Context, array string, f registry.DetectionFilter, p registry.Paging) (registry.Page[registry.Detection], error) {
	keyOf := func(d registry.Detection) timeKey { return timeKey{d.Onset.UnixNano(), key(d.ID)} }
	return paginate(p, keyOf, func(after *timeKey, limit *int) ([]registry.Detection, error) {
		afterNS, afterID := after.args(f.From)
		return all(ctx, q, scanDetection, filterDetections+`AND (onset_ns, id) > ($11, $12) ORDER BY onset_ns, id LIMIT $13`,
			filterArgs(array, f, afterNS, afterID, limit)...)
	})
}

// DetectionsSince returns the detections that were stored next after the one of a given Seq.
func (q Queries) DetectionsSince(ctx context.Context, array string, f registry.DetectionFilter, seq int64, limit int) ([]registry.Detection, error) {
	return all(ctx, q, scanDetection, filterDetections+`AND seq > $11 ORDER BY seq LIMIT $12`, filterArgs(array, f, seq, limit)...)
}

// LastDetectionSeq returns the highest Seq of an array's detections, or zero. None that is stored later has a lower one.
func (q Queries) LastDetectionSeq(ctx context.Context, array string) (int64, error) {
	return one(ctx, q, pgx.RowTo[int64], nil, `SELECT coalesce(max(seq), 0) FROM detections WHERE array_name = $1`, array)
}

// AddDetections stores, all or none, those of a scan's detections that are new. Once the scan has finished it stores none.
func (s *Store) AddDetections(ctx context.Context, array, scan string, detections []registry.Detection) error {
	if len(detections) == 0 {
		return nil
	}
	var b pgx.Batch
	// Held until the commit, so an array's numbers are drawn in the order in which they become visible.
	b.Queue(`SELECT pg_advisory_xact_lock(hashtextextended('detections ' || $1, 0))`, array)
	// Whoever sees that the job has finished then sees all that it found.
	b.Queue(`SELECT FROM jobs WHERE id = $1`+string(Share), key(scan))
	for _, d := range detections {
		b.Queue(`
			INSERT INTO detections (scan, array_name, id, onset_ns, window_onset_ns, screened, verdict, source, template, version, phase,
				label_east_s_km, label_north_s_km, statistic, threshold, score, snr, sensor_ids, evidence)
			SELECT id, array_name, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, coalesce($17::text[], '{}'), $18
			FROM jobs WHERE id = $1 AND finished_at IS NULL ON CONFLICT DO NOTHING`,
			key(scan), key(d.ID), d.Onset.UnixNano(), d.WindowOnset.UnixNano(), d.Screened, d.Verdict, d.Source, d.Template, d.Version, d.Phase,
			d.LabelSlowness.EastSKm, d.LabelSlowness.NorthSKm, d.Statistic, d.Threshold, d.Score, d.SNR, d.SensorIDs, d.Evidence)
	}
	return translate(pgx.BeginFunc(ctx, s.pool, func(tx pgx.Tx) error { return tx.SendBatch(ctx, &b).Close() }))
}

// PromoteDetection records the arrival that was made of a detection, until either is deleted.
func (q Queries) PromoteDetection(ctx context.Context, array, id, arrival string) error {
	return q.exec(ctx, `INSERT INTO promotions (detection, array_name, arrival) VALUES ($1, $2, $3)`, key(id), array, key(arrival))
}
