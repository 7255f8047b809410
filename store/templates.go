package store

import (
	"context"

	"github.com/jackc/pgx/v5"

	"github.com/matchfield/matchfield/internal/registry"
)

const (
	currentVersions = ` templates t JOIN template_versions v ON (v.array_name, v.template, v.version) = (t.array_name, t.name, t.version) `

	selectTemplates = `
		SELECT t.name, t.state, t.revision,
			(SELECT count(*) FROM template_members m JOIN arrivals a ON (a.array_name, a.id) = (m.array_name, m.arrival)
				WHERE` + ofVersion + `AND (a.excluded OR (a.source, a.phase, a.weight) IS DISTINCT FROM (v.source, v.phase, m.weight))),
			(SELECT count(*) FROM arrivals a
				WHERE NOT v.listed AND (a.source, a.array_name, a.phase) = (v.source, v.array_name, v.phase) AND NOT a.excluded
				AND NOT EXISTS (SELECT FROM template_members m WHERE` + ofVersion + `AND m.arrival = a.id)),
			v.sensor_edition <> (SELECT sensor_edition FROM arrays WHERE name = v.array_name),
			v.label_origin <> 'given' AND v.location_edition <> (SELECT location_edition FROM sources WHERE name = v.source),` +
		versionColumns + `FROM` + currentVersions + `WHERE t.array_name = $1 `
)

func scanTemplate(row pgx.CollectableRow) (t registry.Template, err error) {
	err = row.Scan(append([]any{
		&t.Name, &t.State, &t.Revision, &t.Drift.Changed, &t.Drift.Added, &t.Drift.SensorsMoved, &t.Drift.SourceMoved,
	}, versionFields(&t.Current)...)...)
	return t, err
}

// Template returns a template at its current version.
func (q Queries) Template(ctx context.Context, array, name string) (registry.Template, error) {
	return one(ctx, q, scanTemplate, registry.NoTemplate(array, name), selectTemplates+`AND t.name = $2`, array, name)
}

// Templates lists an array's templates by name.
func (q Queries) Templates(ctx context.Context, array string, f registry.TemplateFilter, p registry.Paging) (registry.Page[registry.Template], error) {
	return paginate(p, func(t registry.Template) string { return t.Name }, func(after *string, limit *int) ([]registry.Template, error) {
		return all(ctx, q, scanTemplate, selectTemplates+`
			AND t.name > coalesce($2, '') AND ($3 = '' OR v.source = $3) AND ($4 = '' OR v.recipe = $4) AND ($5 = '' OR t.state = $5)
			ORDER BY t.name LIMIT $6`, array, after, f.Source, f.Recipe, f.State, limit)
	})
}

// LockTemplate makes other writers of a template, which need not exist yet, wait for this transaction.
func (q Queries) LockTemplate(ctx context.Context, array, name string) error {
	return q.exec(ctx, `SELECT pg_advisory_xact_lock(hashtextextended('template ' || $1 || '/' || $2, 0))`, array, name)
}

// PutTemplate sets a template's state and current version, creating it if need be.
// The version must exist by the end of the transaction.
func (q Queries) PutTemplate(ctx context.Context, array, name string, state registry.TemplateState, version int) error {
	return q.exec(ctx, `
		INSERT INTO templates (array_name, name, state, version) VALUES ($1, $2, $3, $4)
		ON CONFLICT (array_name, name) DO UPDATE SET state = $3, version = $4, revision = excluded.revision`,
		array, name, state, version)
}

// DeleteTemplate deletes a template and all its versions.
func (q Queries) DeleteTemplate(ctx context.Context, array, name string) error {
	return q.exec(ctx, `DELETE FROM templates WHERE array_name = $1 AND name = $2`, array, name)
}
