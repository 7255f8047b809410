package store

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"

	"github.com/matchfield/matchfield/internal/registry"
)

// Revision identifies one state of an active template.
type Revision struct {
	Name     string
	Recipe   string
	Revision int64
}

// ActiveRevisions returns the revisions of an array's active templates: the named one, or all if name is empty.
func (q Queries) ActiveRevisions(ctx context.Context, array, name string) ([]Revision, error) {
	const sql = `SELECT t.name, v.recipe, t.revision FROM` + currentVersions + `WHERE t.array_name = $1 AND t.state = 'active' `
	if name != "" {
		return all(ctx, q, pgx.RowToStructByPos[Revision], sql+`AND t.name = $2`, array, name)
	}
	return all(ctx, q, pgx.RowToStructByPos[Revision], sql+`ORDER BY t.name`, array)
}

// Scorable is what scoring needs of a template. Its version lacks the members and editions.
type Scorable struct {
	Name     string
	Revision int64
	Version  registry.Version
	Learnt   registry.Learnt
}

// Scorables returns the named templates at their current versions, with their ensembles only if asked.
func (q Queries) Scorables(ctx context.Context, array string, names []string, ensembles bool) ([]Scorable, error) {
	scan := func(row pgx.CollectableRow) (s Scorable, err error) {
		var b learntBlobs
		v := &s.Version
		if err := row.Scan(&s.Name, &s.Revision, &v.Number, &v.Source, &v.Phase, &v.Rank, &v.LabelSlowness.EastSKm, &v.LabelSlowness.NorthSKm,
			&s.Learnt.Field.SensorIDs, &b.vectors, &b.calibration, &b.ensemble); err != nil {
			return s, err
		}
		if err := b.decode(&s.Learnt); err != nil {
			return s, fmt.Errorf("template %q of array %q: %w", s.Name, array, err)
		}
		return s, nil
	}
	return all(ctx, q, scan, `
		SELECT t.name, t.revision, v.version, v.source, v.phase, v.rank, v.label_east_s_km, v.label_north_s_km,
			v.sensor_ids, v.vectors, v.calibration, CASE WHEN $3 THEN v.ensemble END
		FROM`+currentVersions+`WHERE t.array_name = $1 AND t.name = ANY($2) ORDER BY t.name`, array, names, ensembles)
}
