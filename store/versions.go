package store

import (
	"context"
	"errors"

	"github.com/jackc/pgx/v5"

	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/store/internal/blob"
)

const (
	ofVersion = ` (m.array_name, m.template, m.version) = (v.array_name, v.template, v.version) `

	versionColumns = `
		v.version, v.source, v.phase, v.recipe, v.rank, v.listed, coalesce(v.velocity_km_s, 0), v.sensor_ids,
		v.label_origin, v.label_east_s_km, v.label_north_s_km, v.sensor_edition, v.location_edition, v.created_at, v.created_by,
		(SELECT array_agg((m.arrival::text, m.weight, m.left_out) ORDER BY m.ordinal) FROM template_members m WHERE` + ofVersion + `) `

	fromVersions = `FROM template_versions v WHERE v.array_name = $1 AND v.template = $2 `
)

func versionFields(v *registry.Version) []any {
	return []any{
		&v.Number, &v.Source, &v.Phase, &v.Recipe, &v.Rank, &v.Listed, &v.VelocityKmS, &v.SensorIDs,
		&v.LabelOrigin, &v.LabelSlowness.EastSKm, &v.LabelSlowness.NorthSKm, &v.SensorEdition, &v.LocationEdition,
		&v.CreatedAt, &v.CreatedBy, &v.Members,
	}
}

func scanVersion(row pgx.CollectableRow) (v registry.Version, err error) {
	err = row.Scan(versionFields(&v)...)
	return v, err
}

// Version returns one version of a template.
func (q Queries) Version(ctx context.Context, array, template string, number int) (registry.Version, error) {
	return one(ctx, q, scanVersion, registry.NoVersion(template, number),
		`SELECT`+versionColumns+fromVersions+`AND v.version = $3`, array, template, number)
}

// Versions lists a template's versions, newest first.
func (q Queries) Versions(ctx context.Context, array, template string, p registry.Paging) (registry.Page[registry.Version], error) {
	return paginate(p, func(v registry.Version) int32 { return int32(v.Number) }, func(after *int32, limit *int) ([]registry.Version, error) {
		return all(ctx, q, scanVersion, `SELECT`+versionColumns+fromVersions+`
			AND ($3::integer IS NULL OR v.version < $3) ORDER BY v.version DESC LIMIT $4`, array, template, after, limit)
	})
}

// NextVersion returns the number that a template's next version takes. The caller holds the template's lock.
func (q Queries) NextVersion(ctx context.Context, array, template string) (int, error) {
	return one(ctx, q, pgx.RowTo[int], nil, `SELECT coalesce(max(version), 0) + 1 `+fromVersions, array, template)
}

// Learnt returns the numbers of one version of a template.
func (q Queries) Learnt(ctx context.Context, array, template string, number int) (registry.Learnt, error) {
	scan := func(row pgx.CollectableRow) (l registry.Learnt, err error) {
		var b learntBlobs
		if err := row.Scan(&l.Field.SensorIDs, &b.vectors, &b.calibration, &b.ensemble, &b.eigenvalues); err != nil {
			return l, err
		}
		err = b.decode(&l)
		return l, err
	}
	return one(ctx, q, scan, registry.NoVersion(template, number),
		`SELECT sensor_ids, vectors, calibration, ensemble, eigenvalues `+fromVersions+`AND v.version = $3`, array, template, number)
}

// CreateVersion stores a new version of a template.
func (q Queries) CreateVersion(ctx context.Context, array, template string, v registry.Version, l registry.Learnt) error {
	if err := q.exec(ctx, `
		INSERT INTO template_versions (array_name, template, version, source, phase, recipe, rank, listed, velocity_km_s,
			label_origin, label_east_s_km, label_north_s_km, sensor_edition, location_edition, created_at, created_by,
			sensor_ids, ensemble, eigenvalues, vectors, calibration)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, nullif($9::float8, 0), $10, $11, $12, $13, $14, $15, $16, $17, $18, $19, $20, $21)`,
		array, template, v.Number, v.Source, v.Phase, v.Recipe, v.Rank, v.Listed, v.VelocityKmS,
		v.LabelOrigin, v.LabelSlowness.EastSKm, v.LabelSlowness.NorthSKm, v.SensorEdition, v.LocationEdition, v.CreatedAt, v.CreatedBy,
		l.Field.SensorIDs, blob.EncodeCovariance(l.Field.Ensemble), blob.EncodeRows(l.Field.Eigenvalues), blob.EncodeVectors(l.Field.Vectors),
		blob.EncodeRows(l.Calibration.Scores, l.Calibration.OffsetsSKm, l.Calibration.Sensors)); err != nil {
		return err
	}
	ids, weights, leftOut := make([]string, len(v.Members)), make([]float64, len(v.Members)), make([]string, len(v.Members))
	for i, m := range v.Members {
		ids[i], weights[i], leftOut[i] = m.Arrival, m.Weight, m.LeftOut
	}
	return q.exec(ctx, `
		INSERT INTO template_members (array_name, template, version, arrival, weight, left_out, ordinal)
		SELECT $1, $2, $3, * FROM unnest($4::uuid[], $5::float8[], $6::text[]) WITH ORDINALITY`,
		array, template, v.Number, keys(ids), weights, leftOut)
}

// learntBlobs holds a version's binary columns. The last two are nil where they were not read.
type learntBlobs struct {
	vectors, calibration, ensemble, eigenvalues []byte
}

func (b learntBlobs) decode(l *registry.Learnt) error {
	c := &l.Calibration
	err := errors.Join(blob.DecodeVectors(b.vectors, &l.Field.Vectors), blob.DecodeRows(b.calibration, &c.Scores, &c.OffsetsSKm, &c.Sensors))
	if b.ensemble != nil {
		err = errors.Join(err, blob.DecodeCovariance(b.ensemble, &l.Field.Ensemble))
	}
	if b.eigenvalues != nil {
		err = errors.Join(err, blob.DecodeRows(b.eigenvalues, &l.Field.Eigenvalues))
	}
	return err
}
