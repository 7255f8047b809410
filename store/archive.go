package store

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/matchfield/matchfield/internal/registry"
)

// The queries here list an array's records in the order of its archive, and restore what the usual writes set themselves.

// namedSources selects the names of the sources that the array $1 refers to.
const namedSources = `
	SELECT source FROM arrivals WHERE array_name = $1
	UNION SELECT source FROM template_versions WHERE array_name = $1
	UNION SELECT answer->>'source' FROM attributions WHERE array_name = $1 `

// TakeArchiveTurn takes one of so many turns until the transaction ends, if one is free.
// An archive holds a connection for as long as its client takes, so only a few may.
func (q Queries) TakeArchiveTurn(ctx context.Context, turns int) (taken bool, err error) {
	return one(ctx, q, pgx.RowTo[bool], nil, `
		SELECT true FROM generate_series(1, $1::integer) turn
		WHERE pg_try_advisory_xact_lock(hashtextextended('archive ' || turn, 0)) LIMIT 1`, turns)
}

// NamedSources returns the sources that an array's arrivals, template versions and attributions name, by name.
func (q Queries) NamedSources(ctx context.Context, array string) ([]registry.Source, error) {
	return all(ctx, q, scanSource, selectSources+`WHERE name IN (`+namedSources+`) ORDER BY name`, array)
}

// ArrivalsByID returns up to limit arrivals whose ids follow after, which is empty for the first.
func (q Queries) ArrivalsByID(ctx context.Context, array, after string, limit int) ([]registry.Arrival, error) {
	return all(ctx, q, scanArrival, selectArrivals+`AND id > $2 ORDER BY id LIMIT $3`, array, key(after), limit)
}

// AttributionsByID returns up to limit attributions whose ids follow after, which is empty for the first.
func (q Queries) AttributionsByID(ctx context.Context, array, after string, limit int) ([]registry.Attribution, error) {
	return all(ctx, q, scanAttribution, selectAttributions+`AND id > $2 ORDER BY id LIMIT $3`, array, key(after), limit)
}

// TemplateOutline is a template with only the numbers of its versions.
type TemplateOutline struct {
	Name     string
	State    registry.TemplateState
	Current  int
	Versions []int // ascending
}

// TemplatesByName returns up to limit templates whose names follow after.
func (q Queries) TemplatesByName(ctx context.Context, array, after string, limit int) ([]TemplateOutline, error) {
	return all(ctx, q, pgx.RowToStructByPos[TemplateOutline], `
		SELECT name, state, version,
			ARRAY(SELECT v.version FROM template_versions v WHERE (v.array_name, v.template) = (t.array_name, t.name) ORDER BY 1)
		FROM templates t WHERE array_name = $1 AND name > $2 ORDER BY name LIMIT $3`, array, after, limit)
}

// HistoryAfter returns up to limit changes to an array and the given sources, oldest first, whose ids follow after.
func (q Queries) HistoryAfter(ctx context.Context, array string, sources []string, after int64, limit int) ([]registry.Change, error) {
	return all(ctx, q, pgx.RowToStructByPos[registry.Change], `
		SELECT id, at, actor, action, kind, name, coalesce(array_name, ''), detail FROM history
		WHERE id > $3 AND (array_name = $1 OR kind = 'source' AND name = ANY($2)) ORDER BY id LIMIT $4`, array, sources, after, limit)
}

// BackdateArray sets the time at which an array was created.
func (q Queries) BackdateArray(ctx context.Context, name string, createdAt time.Time) error {
	return q.exec(ctx, `UPDATE arrays SET created_at = $2 WHERE name = $1`, name, createdAt)
}

// BackdateSource sets the time at which a source was created.
func (q Queries) BackdateSource(ctx context.Context, name string, createdAt time.Time) error {
	return q.exec(ctx, `UPDATE sources SET created_at = $2 WHERE name = $1`, name, createdAt)
}
