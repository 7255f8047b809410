package queue

import (
	"context"
	"encoding/json"
	"errors"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/pgtest"
)

// handleSquares registers the kind "squares": n parts that each call before and
// give the square of their number. The result is the list of them.
func handleSquares(q *Queue, finishes *atomic.Int32, before func(ctx context.Context, n, i int) error) {
	HandleParts(q, "squares", Parts[int, int, []int]{
		Plan: func(_ context.Context, _ Job, n int) (int, error) { return n, nil },
		Part: func(ctx context.Context, _ Job, n, i int) (int, error) { return i * i, before(ctx, n, i) },
		Finish: func(_ context.Context, _ Job, _ int, parts []int) ([]int, error) {
			finishes.Add(1)
			return parts, nil
		},
	})
}

func (r *rig) awaitSquares(job Job, n int) {
	r.Helper()
	job = r.await(job, Succeeded)
	var got, want []int
	r.ok(json.Unmarshal(job.Result, &got))
	for i := range n {
		want = append(want, i*i)
	}
	if !slices.Equal(got, want) || job.Progress != 1 {
		r.Errorf("result %v at progress %g, want the first %d squares", got, job.Progress, n)
	}
}

func TestPartsAreSharedAndFinishOnce(t *testing.T) {
	r := newRig(t)
	var finishes atomic.Int32
	var failed atomic.Bool
	arrived, bothArrived := [2]chan struct{}{make(chan struct{}, 99), make(chan struct{}, 99)}, make(chan struct{})
	for _, here := range arrived {
		q := r.queue(3)
		handleSquares(q, &finishes, func(_ context.Context, _, i int) error {
			here <- struct{}{}
			<-bothArrived
			if i == 7 && !failed.Swap(true) {
				return errors.New("once")
			}
			return nil
		})
		r.run(q)
	}
	job := r.submit("squares", 40)
	receive(t, arrived[0])
	receive(t, arrived[1])
	close(bothArrived)
	r.awaitSquares(job, 40)
	r.awaitSquares(r.submit("squares", 0), 0)
	if job := r.await(r.submit("squares", maxParts+1), Failed); job.ErrorCode != "too_many_parts" {
		t.Errorf("failed with %q", job.ErrorCode)
	}
	r.awaitIdle()
	if finishes.Load() != 2 || r.count("job_parts") != 0 {
		t.Errorf("%d finishes of two jobs, and %d outputs left", finishes.Load(), r.count("job_parts"))
	}
}

func TestEarlyEndStopsTheOtherParts(t *testing.T) {
	for _, want := range []State{Failed, Cancelled} {
		t.Run(string(want), func(t *testing.T) {
			r := newRig(t)
			q, g, fail := r.queue(2), newGate(), make(chan error, 1)
			var finishes atomic.Int32
			handleSquares(q, &finishes, func(ctx context.Context, _, i int) (err error) {
				if i == 3 {
					select {
					case err = <-fail:
					case <-ctx.Done():
					}
				} else if i > 3 {
					_, err = g.work(ctx, Job{}, nil, nil)
				}
				return err
			})
			r.run(q)
			job := r.submit("squares", 99)
			receive(t, g.started)
			r.until("three steps of a hundred", func() bool { return r.get(job).Progress == 0.03 })

			if want == Failed {
				fail <- fault.Invalid.New("bad_chunk", "part 3 is bad")
			} else {
				_, err := q.Cancel(t.Context(), job.ID)
				r.ok(err)
			}
			receive(t, g.interrupted)
			r.awaitIdle()
			job = r.await(job, want)
			if len(g.started) != 0 || finishes.Load() != 0 || job.Progress != 0.03 {
				t.Errorf("%d parts and %d finishes ran after the end, to %g", len(g.started), finishes.Load(), job.Progress)
			}
		})
	}
}

func TestManyPartsDoNotStarveOtherJobs(t *testing.T) {
	r := newRig(t)
	const many = 3000
	q, g := r.queue(1), newGate()
	var finishes atomic.Int32
	// The big job's first 21 parts pass, one of them slowly. Any later would hold the only worker for ever.
	handleSquares(q, &finishes, func(ctx context.Context, n, i int) (err error) {
		if n == many && i == 20 {
			_, err = g.work(ctx, Job{}, nil, nil)
		} else if n == many && i > 20 {
			<-ctx.Done()
		}
		return err
	})
	Handle(q, "gate", g.work)
	r.run(q)
	r.submit("squares", many)
	receive(t, g.started)
	plain, few := r.submit("gate", nil), r.submit("squares", 5)
	close(g.open)
	r.await(plain, Succeeded)
	r.awaitSquares(few, 5)
}

// BenchmarkPart measures the queue's own cost of a part, in one job of b.N empty ones.
func BenchmarkPart(b *testing.B) {
	r := newRigAt(b, pgtest.URL(b))
	r.pace = defaultPace
	q := r.queue(2)
	handleSquares(q, new(atomic.Int32), func(context.Context, int, int) error { return nil })
	r.run(q)
	r.awaitSquares(r.submit("squares", 1), 1)
	b.ResetTimer()
	r.awaitSquares(r.submit("squares", b.N), b.N)
}
