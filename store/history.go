package store

import (
	"context"

	"github.com/jackc/pgx/v5"

	"github.com/matchfield/matchfield/internal/registry"
)

// Record adds a change to the history, at the present time if it has none.
func (q Queries) Record(ctx context.Context, c registry.Change) error {
	return q.exec(ctx, `
		INSERT INTO history (at, actor, action, kind, name, array_name, detail)
		VALUES (CASE WHEN $1 THEN now() ELSE $2 END, $3, $4, $5, $6, nullif($7, ''), $8)`,
		c.At.IsZero(), c.At, c.Actor, c.Action, c.Kind, c.Name, c.Array, c.Detail)
}

// History lists changes, newest first.
func (q Queries) History(ctx context.Context, f registry.ChangeFilter, p registry.Paging) (registry.Page[registry.Change], error) {
	return paginate(p, func(c registry.Change) int64 { return c.ID }, func(after *int64, limit *int) ([]registry.Change, error) {
		return all(ctx, q, pgx.RowToStructByPos[registry.Change], `
			SELECT id, at, actor, action, kind, name, coalesce(array_name, ''), detail FROM history
			WHERE ($1::bigint IS NULL OR id < $1) AND ($2 = '' OR array_name = $2) AND ($3 = '' OR kind = $3) AND ($4 = '' OR name = $4)
			ORDER BY id DESC LIMIT $5`, after, f.Array, f.Kind, f.Name, limit)
	})
}
