package queue

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"github.com/matchfield/matchfield/internal/fault"
)

func TestSubmitIsAtomic(t *testing.T) {
	r := newRig(t)
	q := r.queue(0)
	r.exec(`CREATE TABLE scans (job uuid REFERENCES jobs)`)
	for _, outcome := range []error{errors.New("refused"), nil} {
		_, err := q.Submit(t.Context(), Spec{Array: "a", Kind: "k", Also: func(ctx context.Context, tx pgx.Tx, job Job) error {
			_, err := tx.Exec(ctx, `INSERT INTO scans VALUES ($1)`, job.ID)
			return errors.Join(err, outcome)
		}})
		if !errors.Is(err, outcome) {
			t.Fatalf("Submit: %v, want %v", err, outcome)
		}
	}
	for _, table := range []string{"jobs", "river_job", "scans"} {
		if n := r.count(table); n != 1 {
			t.Errorf("%s has %d rows, want that of the second job alone", table, n)
		}
	}
}

func TestBadRequestsAreFaults(t *testing.T) {
	r := newRig(t)
	q, ctx := r.queue(0), t.Context()
	for _, id := range []string{"", "nonsense\x00", uuid.NewString()} {
		_, get := q.Get(ctx, id)
		_, cancel := q.Cancel(ctx, id)
		_, submit := q.Submit(ctx, Spec{Array: id, Kind: "k"})
		for i, err := range []error{get, cancel, submit, q.Delete(ctx, id)} {
			if !fault.NotFound.Is(err) {
				t.Errorf("call %d with %q: %v, want NotFound", i, id, err)
			}
		}
	}
	for _, f := range []Filter{{State: "done"}, {Cursor: "x"}, {Cursor: "-1"}} {
		if _, _, err := q.List(ctx, f); !fault.Invalid.Is(err) {
			t.Errorf("List(%+v): %v, want Invalid", f, err)
		}
	}
	if _, err := New(r.pool, Config{Workers: -1}); err == nil {
		t.Error("New accepted -1 workers")
	}
}

func TestListFiltersAndPages(t *testing.T) {
	r := newRig(t)
	q := r.queue(0)
	var ids []string
	for i := range 6 {
		job, err := q.Submit(t.Context(), Spec{Array: []string{"a", "b"}[i%2], Kind: []string{"x", "y", "z"}[i%3]})
		r.ok(err)
		ids = append(ids, job.ID)
	}
	_, err := q.Cancel(t.Context(), ids[4])
	r.ok(err)

	for f, want := range map[Filter][]int{
		{}:                            {5, 4, 3, 2, 1, 0},
		{Limit: 2}:                    {5, 4, 3, 2, 1, 0},
		{Array: "a", Limit: 2}:        {4, 2, 0},
		{Kind: "x", Limit: 1}:         {3, 0},
		{Array: "a", State: Queued}:   {2, 0},
		{Array: "\x00", Kind: "\xff"}: nil,
	} {
		var got []int
		for page := f; ; {
			jobs, next, err := q.List(t.Context(), page)
			r.ok(err)
			if f.Limit > 0 && (len(jobs) == 0 || len(jobs) > f.Limit) {
				t.Errorf("%+v: a page of %d", f, len(jobs))
			}
			for _, j := range jobs {
				got = append(got, slices.Index(ids, j.ID))
			}
			if page.Cursor = next; next == "" {
				break
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("%+v: got %v, want %v", f, got, want)
		}
	}
	if queued, running, err := q.Counts(t.Context()); queued != 5 || running != 0 || err != nil {
		t.Errorf("Counts = %d, %d, %v; want 5, 0", queued, running, err)
	}
}

func TestCancelAndDelete(t *testing.T) {
	r := newRig(t)
	g, _ := r.runGate(1)
	elsewhere, ctx := r.queue(0), t.Context()
	running := r.submit("gate", nil)
	receive(t, g.started)
	queued := r.submit("gate", nil)

	if err := elsewhere.Delete(ctx, running.ID); !fault.Conflict.Is(err) {
		t.Errorf("Delete of a running job: %v, want Conflict", err)
	}
	for _, job := range []Job{queued, running, running} {
		if got, err := elsewhere.Cancel(ctx, job.ID); err != nil || got.State != Cancelled || got.FinishedAt == nil {
			t.Fatalf("Cancel = %+v, %v", got, err)
		}
	}
	receive(t, g.interrupted)

	close(g.open)
	last := r.await(r.submit("gate", nil), Succeeded)
	if len(g.started) != 1 || r.get(queued).StartedAt != nil || r.get(running).State != Cancelled {
		t.Error("a cancelled job ran")
	}
	if _, err := elsewhere.Cancel(ctx, last.ID); !fault.Conflict.Is(err) {
		t.Errorf("Cancel of a job that succeeded: %v, want Conflict", err)
	}
	r.ok(elsewhere.Delete(ctx, last.ID))
	if _, err := elsewhere.Get(ctx, last.ID); !fault.NotFound.Is(err) {
		t.Errorf("Get after Delete: %v, want NotFound", err)
	}
}

func TestDeletingTheArrayStopsItsJobs(t *testing.T) {
	r := newRig(t)
	g, _ := r.runGate(1)
	r.submit("gate", nil)
	r.submit("gate", nil)
	receive(t, g.started)
	r.exec(`DELETE FROM arrays WHERE name = 'a'`)
	receive(t, g.interrupted)
	r.awaitIdle()
	if r.count("jobs") != 0 || len(g.started) != 0 {
		t.Error("a job outlived its array")
	}
}
