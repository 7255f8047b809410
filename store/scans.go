package store

import (
	"context"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/store/internal/blob"
)

const fromScan = ` FROM scans s JOIN jobs j ON j.id = s.job WHERE j.array_name = $1 AND s.job = $2`

// CreateScan stores a scan, in the transaction that creates its job.
func (q Queries) CreateScan(ctx context.Context, s registry.Scan) error {
	from, to := make([]int64, len(s.Chunks)), make([]int64, len(s.Chunks))
	for i, chunk := range s.Chunks {
		from[i], to[i] = chunk.From.UnixNano(), chunk.To.UnixNano()
	}
	return q.exec(ctx, `INSERT INTO scans (job, setup, from_ns, to_ns) VALUES ($1, $2, $3, $4)`, key(s.ID), s.ScanSetup, from, to)
}

// Scan returns one scan.
func (q Queries) Scan(ctx context.Context, array, id string) (registry.Scan, error) {
	scan := func(row pgx.CollectableRow) (s registry.Scan, err error) {
		var from, to []int64
		err = row.Scan(&s.ID, &s.ScanSetup, &from, &to)
		for i := range min(len(from), len(to)) {
			s.Chunks = append(s.Chunks, wave.Span{From: time.Unix(0, from[i]).UTC(), To: time.Unix(0, to[i]).UTC()})
		}
		return s, err
	}
	return one(ctx, q, scan, registry.NoScan(array, id), `SELECT s.job, s.setup, s.from_ns, s.to_ns`+fromScan, array, key(id))
}

// ScanState returns the state of a scan's job.
func (q Queries) ScanState(ctx context.Context, array, id string) (string, error) {
	return one(ctx, q, pgx.RowTo[string], registry.NoScan(array, id), `SELECT j.state`+fromScan, array, key(id))
}

// FreezeTemplates copies for a scan the calibration of every active template under a recipe,
// and the vectors of the chosen ones, or of all if that is nil; their ensembles too if asked.
func (q Queries) FreezeTemplates(ctx context.Context, array, recipe, scan string, chosen []string, ensembles bool) error {
	const isChosen = `($4::text[] IS NULL OR t.name = ANY($4))`
	return q.exec(ctx, `
		INSERT INTO scan_templates (scan, name, version, source, phase, rank, label_east_s_km, label_north_s_km, calibration, sensor_ids, vectors, ensemble)
		SELECT $3, t.name, v.version, v.source, v.phase, v.rank, v.label_east_s_km, v.label_north_s_km, v.calibration,
			CASE WHEN `+isChosen+` THEN v.sensor_ids ELSE '{}' END, CASE WHEN `+isChosen+` THEN v.vectors END, CASE WHEN $5 AND `+isChosen+` THEN v.ensemble END
		FROM`+currentVersions+`WHERE t.array_name = $1 AND t.state = 'active' AND v.recipe = $2`,
		array, recipe, key(scan), chosen, ensembles)
}

// FrozenTemplates returns a scan's next templates by name. Those that it did not choose have no sensors or vectors.
func (q Queries) FrozenTemplates(ctx context.Context, scan, after string, limit int) ([]Scorable, error) {
	read := func(row pgx.CollectableRow) (s Scorable, err error) {
		var b learntBlobs
		v, c := &s.Version, &s.Learnt.Calibration
		if err := row.Scan(&s.Name, &v.Number, &v.Source, &v.Phase, &v.Rank, &v.LabelSlowness.EastSKm, &v.LabelSlowness.NorthSKm,
			&s.Learnt.Field.SensorIDs, &b.vectors, &b.calibration, &b.ensemble); err != nil {
			return s, err
		}
		if b.vectors == nil {
			err = blob.DecodeRows(b.calibration, &c.Scores, &c.OffsetsSKm, &c.Sensors)
		} else {
			err = b.decode(&s.Learnt)
		}
		if err != nil {
			return s, fmt.Errorf("template %q of scan %s: %w", s.Name, scan, err)
		}
		return s, nil
	}
	return all(ctx, q, read, `
		SELECT name, version, source, phase, rank, label_east_s_km, label_north_s_km, sensor_ids, vectors, calibration, ensemble
		FROM scan_templates WHERE scan = $1 AND name > $2 ORDER BY name LIMIT $3`, key(scan), after, limit)
}
