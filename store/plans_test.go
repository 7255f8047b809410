package store

import (
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"github.com/matchfield/matchfield/internal/pgtest"
	"github.com/matchfield/matchfield/internal/registry"
)

func openEmpty(t *testing.T, conns int) *Store {
	s, err := Open(t.Context(), pgtest.URL(t), conns)
	must(t, err)
	t.Cleanup(s.Close)
	return s
}

// arrivalID returns the id of the arrival that addArrivals puts n seconds after 1970.
func arrivalID(n int) string { return uuid.NewMD5(uuid.Nil, []byte(strconv.Itoa(n))).String() }

func addArrivals(t *testing.T, q Queries, from, to int) {
	var ids []string
	for n := from; n < to; n++ {
		ids = append(ids, arrivalID(n))
	}
	must(t, q.exec(t.Context(), `
		INSERT INTO arrivals (array_name, id, fingerprint, phase, onset_ns, weight, excluded, note, sensor_ids, start_ns, end_ns, waveform)
		SELECT 'a', id, uuid_send(id), 'P', ($2 + n - 1) * 1000000000, 1, false, '', '{}', 0, 0, ''
		FROM unnest($1::uuid[]) WITH ORDINALITY AS a (id, n)`, keys(ids), from))
}

// TestLookUpsStayCheapAsATableGrows does as an import does: in one transaction, so with no statistics.
// It counts the pages that are read, not time.
func TestLookUpsStayCheapAsATableGrows(t *testing.T) {
	t.Parallel()
	const few, many, mostPages = 20, 20_000, 30
	ctx := t.Context()
	must(t, openEmpty(t, 1).Write(ctx, func(q Queries) error {
		wantArrival := func(n int, f registry.ArrivalFilter) {
			page, err := q.Arrivals(ctx, "a", f, registry.Paging{Limit: 2})
			if err != nil || !slices.EqualFunc(page.Items, []int{n}, func(a registry.Arrival, n int) bool { return a.ID == arrivalID(n) }) {
				t.Fatalf("%+v: got %+v, %v; want arrival %d", f, page.Items, err, n)
			}
		}
		lookUps := map[string]func(n int){
			"by id": func(n int) { wantArrival(n, registry.ArrivalFilter{IDs: []string{arrivalID(n)}}) },
			"by onset": func(n int) {
				wantArrival(n, registry.ArrivalFilter{From: time.Unix(int64(n), 0), To: time.Unix(int64(n), 1)})
			},
			"by a foreign key": func(n int) {
				a := registry.Attribution{ID: arrivalID(n), State: registry.Confirmed, Onset: time.Unix(0, 0), Arrival: arrivalID(n)}
				must(t, q.CreateAttribution(ctx, "a", a, nil))
			},
		}
		pages := func() int {
			n, err := one(ctx, q, pgx.RowTo[int], nil, `
				SELECT pg_stat_get_xact_blocks_fetched(indrelid) + sum(pg_stat_get_xact_blocks_fetched(indexrelid))::bigint
				FROM pg_index WHERE indrelid = 'arrivals'::regclass GROUP BY indrelid`)
			must(t, err)
			return n
		}

		_, err := q.CreateArray(ctx, "a")
		must(t, err)
		addArrivals(t, q, 0, few)
		for _, lookUp := range lookUps {
			for n := range few {
				lookUp(n)
			}
		}
		addArrivals(t, q, few, many)
		for name, lookUp := range lookUps {
			before := pages()
			lookUp(many - 1)
			if read := pages() - before; read == 0 || read > mostPages {
				t.Errorf("finding an arrival %s read %d pages, want 1 to %d", name, read, mostPages)
			}
		}
		return nil
	}))
}
