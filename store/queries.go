package store

import (
	"context"
	"errors"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/store/internal/pgfault"
)

// Queries runs the registry's SQL on a pool or within a transaction.
type Queries struct {
	db interface {
		Exec(ctx context.Context, sql string, args ...any) (pgconn.CommandTag, error)
		Query(ctx context.Context, sql string, args ...any) (pgx.Rows, error)
	}
}

// Lock tells how a read locks its row until the transaction ends.
type Lock string

// The locks.
const (
	NoLock Lock = ""
	Share  Lock = " FOR SHARE"         // against change
	Change Lock = " FOR NO KEY UPDATE" // against change and Share
	Delete Lock = " FOR UPDATE"        // against new references too
)

func (q Queries) exec(ctx context.Context, sql string, args ...any) error {
	_, err := q.db.Exec(ctx, sql, args...)
	return translate(err)
}

// all returns the rows of a query.
func all[T any](ctx context.Context, q Queries, scan pgx.RowToFunc[T], sql string, args ...any) ([]T, error) {
	rows, err := q.db.Query(ctx, sql, args...)
	if err != nil {
		return nil, translate(err)
	}
	items, err := pgx.CollectRows(rows, scan)
	return items, translate(err)
}

// one returns the row of a query, or absent if it has none.
func one[T any](ctx context.Context, q Queries, scan pgx.RowToFunc[T], absent error, sql string, args ...any) (item T, err error) {
	items, err := all(ctx, q, scan, sql, args...)
	switch {
	case err != nil:
		return item, err
	case len(items) == 0:
		return item, absent
	}
	return items[0], nil
}

// translate turns the database's errors that a client can act on into faults.
func translate(err error) error {
	if pg, ok := errors.AsType[*pgconn.PgError](err); ok {
		switch pg.Code {
		case "22021", "22P05": // character_not_in_repertoire, untranslatable_character
			return fault.Invalid.New("invalid_text", "text must be UTF-8 and hold no NUL character")
		case "23503", "40P01": // foreign_key_violation, deadlock_detected
			return fault.Conflict.New("concurrent_change", "another request changed what this one refers to; try again")
		}
	}
	return pgfault.Translate(err)
}

// key turns a client's id into a query argument. Text that is no UUID becomes one that matches nothing.
func key(id string) uuid.UUID {
	parsed, err := uuid.Parse(id)
	if err != nil {
		return uuid.Nil
	}
	return parsed
}

func keys(ids []string) []uuid.UUID {
	if ids == nil {
		return nil
	}
	parsed := make([]uuid.UUID, len(ids))
	for i, id := range ids {
		parsed[i] = key(id)
	}
	return parsed
}

// instant scans nanoseconds since 1970 into a time.
type instant struct{ to *time.Time }

func (i instant) Scan(src any) error {
	ns, ok := src.(int64)
	if !ok {
		return errors.New("a time is not a bigint")
	}
	*i.to = time.Unix(0, ns).UTC()
	return nil
}

// bound turns one end of a time filter into a query argument, null for the zero time.
func bound(t time.Time) *int64 {
	if t.IsZero() {
		return nil
	}
	return new(t.UnixNano())
}

func point(latitude, longitude *float64) *geo.Point {
	if latitude == nil || longitude == nil {
		return nil
	}
	return &geo.Point{LatitudeDeg: *latitude, LongitudeDeg: *longitude}
}

func coordinates(p *geo.Point) (latitude, longitude *float64) {
	if p == nil {
		return nil, nil
	}
	return &p.LatitudeDeg, &p.LongitudeDeg
}
