package store

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/store/internal/blob"
)

const selectAttributions = `
	SELECT id, state, onset_ns, answer, coalesce(arrival::text, ''), created_at, created_by
	FROM attributions WHERE array_name = $1 `

func scanAttribution(row pgx.CollectableRow) (a registry.Attribution, err error) {
	err = row.Scan(&a.ID, &a.State, instant{&a.Onset}, &a.Answer, &a.Arrival, &a.CreatedAt, &a.CreatedBy)
	return a, err
}

// Attribution returns one saved attribution.
func (q Queries) Attribution(ctx context.Context, array, id string, lock Lock) (registry.Attribution, error) {
	return one(ctx, q, scanAttribution, registry.NoAttribution(array, id), selectAttributions+`AND id = $2`+string(lock), array, key(id))
}

// Attributions lists an array's attributions by onset: those in one state, or all if it is empty.
func (q Queries) Attributions(ctx context.Context, array string, state registry.ReviewState, p registry.Paging) (registry.Page[registry.Attribution], error) {
	keyOf := func(a registry.Attribution) timeKey { return timeKey{a.Onset.UnixNano(), key(a.ID)} }
	return paginate(p, keyOf, func(after *timeKey, limit *int) ([]registry.Attribution, error) {
		afterNS, afterID := after.args(time.Time{})
		return all(ctx, q, scanAttribution, selectAttributions+`
			AND (onset_ns, id) > ($2, $3) AND ($4 = '' OR state = $4) ORDER BY onset_ns, id LIMIT $5`,
			array, afterNS, afterID, state, limit)
	})
}

// AttributionWaveform returns the traces kept with an attribution.
func (q Queries) AttributionWaveform(ctx context.Context, array, id string) ([]wave.Trace, error) {
	return one(ctx, q, scanWaveform, registry.NoAttribution(array, id),
		`SELECT waveform FROM attributions WHERE array_name = $1 AND id = $2`, array, key(id))
}

// CreateAttribution stores an attribution with its waveform.
func (q Queries) CreateAttribution(ctx context.Context, array string, a registry.Attribution, traces []wave.Trace) error {
	return q.exec(ctx, `
		INSERT INTO attributions (array_name, id, state, onset_ns, answer, waveform, arrival, created_at, created_by)
		VALUES ($1, $2, $3, $4, $5, $6, nullif($7, '')::uuid, $8, $9)`,
		array, key(a.ID), a.State, a.Onset.UnixNano(), a.Answer, blob.EncodeTraces(traces), a.Arrival, a.CreatedAt, a.CreatedBy)
}

// ReviewAttribution stores an attribution's state and arrival.
func (q Queries) ReviewAttribution(ctx context.Context, array string, a registry.Attribution) error {
	return q.exec(ctx, `UPDATE attributions SET state = $3, arrival = $4 WHERE array_name = $1 AND id = $2`,
		array, key(a.ID), a.State, key(a.Arrival))
}

// DeleteAttribution deletes an attribution.
func (q Queries) DeleteAttribution(ctx context.Context, array, id string) error {
	return q.exec(ctx, `DELETE FROM attributions WHERE array_name = $1 AND id = $2`, array, key(id))
}
