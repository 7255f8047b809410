package store

import (
	"context"

	"github.com/jackc/pgx/v5"

	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/store/internal/blob"
)

const (
	arrivalColumns = ` id, fingerprint, coalesce(source, ''), phase, weight, excluded, note, onset_ns,
		sensor_ids, start_ns, end_ns, revision, created_at `
	selectArrivals = `SELECT` + arrivalColumns + `FROM arrivals WHERE array_name = $1 `
)

func scanArrival(row pgx.CollectableRow) (a registry.Arrival, err error) {
	err = row.Scan(&a.ID, &a.Fingerprint, &a.Source, &a.Phase, &a.Weight, &a.Excluded, &a.Note, instant{&a.Onset},
		&a.SensorIDs, instant{&a.Span.From}, instant{&a.Span.To}, &a.Revision, &a.CreatedAt)
	return a, err
}

func scanWaveform(row pgx.CollectableRow) ([]wave.Trace, error) {
	return blob.DecodeTraces(row.RawValues()[0])
}

// Arrival returns one arrival.
func (q Queries) Arrival(ctx context.Context, array, id string, lock Lock) (registry.Arrival, error) {
	return one(ctx, q, scanArrival, registry.NoArrival(array, id), selectArrivals+`AND id = $2`+string(lock), array, key(id))
}

// Arrivals lists an array's arrivals by onset.
func (q Queries) Arrivals(ctx context.Context, array string, f registry.ArrivalFilter, p registry.Paging) (registry.Page[registry.Arrival], error) {
	keyOf := func(a registry.Arrival) timeKey { return timeKey{a.Onset.UnixNano(), key(a.ID)} }
	return paginate(p, keyOf, func(after *timeKey, limit *int) ([]registry.Arrival, error) {
		afterNS, afterID := after.args(f.From)
		return all(ctx, q, scanArrival, selectArrivals+`
			AND (onset_ns, id) > ($2, $3) AND ($4::uuid[] IS NULL OR id = ANY($4))
			AND ($5 = '' OR source = $5) AND ($6 = '' OR phase = $6)
			AND (NOT $7 OR source IS NULL) AND NOT ($8 AND excluded)
			AND ($9::bigint IS NULL OR onset_ns >= $9) AND ($10::bigint IS NULL OR onset_ns < $10)
			ORDER BY onset_ns, id LIMIT $11`,
			array, afterNS, afterID, keys(f.IDs), f.Source, f.Phase, f.Unlabelled, f.Included, bound(f.From), bound(f.To), limit)
	})
}

// ArrivalWaveform returns the traces kept with an arrival.
func (q Queries) ArrivalWaveform(ctx context.Context, array, id string) ([]wave.Trace, error) {
	return one(ctx, q, scanWaveform, registry.NoArrival(array, id),
		`SELECT waveform FROM arrivals WHERE array_name = $1 AND id = $2`, array, key(id))
}

// CreateArrival stores a, or returns the arrival that already has its fingerprint.
func (q Queries) CreateArrival(ctx context.Context, array string, a registry.Arrival, traces []wave.Trace) (stored registry.Arrival, created bool, err error) {
	rows, err := all(ctx, q, scanArrival, `
		INSERT INTO arrivals (array_name, id, fingerprint, source, phase, weight, excluded, note, onset_ns,
			sensor_ids, start_ns, end_ns, waveform, created_at)
		VALUES ($1, $2, $3, nullif($4, ''), $5, $6, $7, $8, $9, $10, $11, $12, $13, $14)
		ON CONFLICT ON CONSTRAINT arrivals_are_uploaded_once DO NOTHING RETURNING`+arrivalColumns,
		array, key(a.ID), a.Fingerprint, a.Source, a.Phase, a.Weight, a.Excluded, a.Note, a.Onset.UnixNano(),
		a.SensorIDs, a.Span.From.UnixNano(), a.Span.To.UnixNano(), blob.EncodeTraces(traces), a.CreatedAt)
	if err != nil {
		return stored, false, err
	}
	if len(rows) > 0 {
		return rows[0], true, nil
	}
	stored, err = one(ctx, q, scanArrival, registry.NoArrival(array, a.ID), selectArrivals+`AND fingerprint = $2`, array, a.Fingerprint)
	return stored, false, err
}

// LabelArrival replaces an arrival's label.
func (q Queries) LabelArrival(ctx context.Context, array, id string, l registry.Label) (registry.Arrival, error) {
	return one(ctx, q, scanArrival, registry.NoArrival(array, id), `
		UPDATE arrivals SET source = nullif($3, ''), phase = $4, weight = $5, excluded = $6, note = $7, revision = DEFAULT
		WHERE array_name = $1 AND id = $2 RETURNING`+arrivalColumns,
		array, key(id), l.Source, l.Phase, l.Weight, l.Excluded, l.Note)
}

// DeleteArrival deletes an arrival that no template uses. An attribution that made it awaits review again.
func (q Queries) DeleteArrival(ctx context.Context, array, id string) error {
	return q.exec(ctx, `
		WITH reopened AS (UPDATE attributions SET state = 'pending', arrival = NULL WHERE array_name = $1 AND arrival = $2)
		DELETE FROM arrivals WHERE array_name = $1 AND id = $2`, array, key(id))
}
