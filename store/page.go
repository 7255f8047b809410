package store

import (
	"encoding/base64"
	"encoding/json"
	"math"
	"time"

	"github.com/google/uuid"

	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/registry"
)

// timeKey is the sort key of lists in time order.
type timeKey struct {
	NS int64
	ID uuid.UUID
}

// paginate reads one page of a list whose items are sorted by keyOf. The query
// gets the key to go on after and a row limit; either is nil for "none".
func paginate[T, K any](p registry.Paging, keyOf func(T) K, query func(after *K, limit *int) ([]T, error)) (page registry.Page[T], err error) {
	var after *K
	if p.Cursor != "" {
		text, err := base64.RawURLEncoding.DecodeString(p.Cursor)
		if err != nil || json.Unmarshal(text, &after) != nil {
			return page, fault.Malformed.New("invalid_cursor", "the cursor is not a next_cursor of this list")
		}
	}
	var limit *int
	if p.Limit > 0 {
		limit = new(p.Limit + 1) // the extra row tells that there is another page
	}
	if page.Items, err = query(after, limit); err != nil || limit == nil || len(page.Items) < *limit {
		return page, err
	}
	page.Items = page.Items[:p.Limit]
	text, err := json.Marshal(keyOf(page.Items[p.Limit-1]))
	page.Next = base64.RawURLEncoding.EncodeToString(text)
	return page, err
}

// args returns the key as two query arguments. If it is nil, they sort just before the rows at from, or
// before all if that is zero: Postgres starts in the index at the key, whatever other bound it is given.
func (k *timeKey) args(from time.Time) (ns int64, id uuid.UUID) {
	switch {
	case k != nil:
		return k.NS, k.ID
	case from.IsZero():
		return math.MinInt64, uuid.Nil
	}
	return from.UnixNano() - 1, uuid.Max
}
