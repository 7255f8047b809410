package store

import (
	"context"

	"github.com/jackc/pgx/v5"

	"github.com/matchfield/matchfield/internal/registry"
)

const selectSources = `
	SELECT name, description, latitude, longitude, depth_km, velocities_km_s, location_edition, created_at FROM sources `

func scanSource(row pgx.CollectableRow) (s registry.Source, err error) {
	var latitude, longitude *float64
	err = row.Scan(&s.Name, &s.Description, &latitude, &longitude, &s.DepthKm, &s.VelocitiesKmS, &s.LocationEdition, &s.CreatedAt)
	s.Position = point(latitude, longitude)
	return s, err
}

// Source returns the named source.
func (q Queries) Source(ctx context.Context, name string, lock Lock) (registry.Source, error) {
	return one(ctx, q, scanSource, registry.NoSource(name), selectSources+`WHERE name = $1`+string(lock), name)
}

// Sources lists sources by name.
func (q Queries) Sources(ctx context.Context, p registry.Paging) (registry.Page[registry.Source], error) {
	return paginate(p, func(s registry.Source) string { return s.Name }, func(after *string, limit *int) ([]registry.Source, error) {
		return all(ctx, q, scanSource, selectSources+`WHERE name > coalesce($1, '') ORDER BY name LIMIT $2`, after, limit)
	})
}

// CreateSource makes a source that has only a name, unless it exists.
func (q Queries) CreateSource(ctx context.Context, name string) (created bool, err error) {
	return one(ctx, q, pgx.RowTo[bool], nil, `
		INSERT INTO sources (name, description, velocities_km_s) VALUES ($1, '', '{}')
		ON CONFLICT DO NOTHING RETURNING true`, name)
}

// UpdateSource replaces a source's fields.
func (q Queries) UpdateSource(ctx context.Context, s registry.Source) error {
	latitude, longitude := coordinates(s.Position)
	return q.exec(ctx, `
		UPDATE sources SET description = $2, latitude = $3, longitude = $4, depth_km = $5,
			velocities_km_s = coalesce($6::jsonb, '{}'), location_edition = $7
		WHERE name = $1`, s.Name, s.Description, latitude, longitude, s.DepthKm, s.VelocitiesKmS, s.LocationEdition)
}

// DeleteSource deletes a source that nothing names.
func (q Queries) DeleteSource(ctx context.Context, name string) error {
	return q.exec(ctx, `DELETE FROM sources WHERE name = $1`, name)
}
