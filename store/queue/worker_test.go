package queue

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/pgtest"
)

func TestJobRunsWithProgress(t *testing.T) {
	r := newRig(t)
	q, reports := r.queue(1), make(chan float64)
	Handle(q, "echo", func(_ context.Context, job Job, text string, progress func(float64)) ([]string, error) {
		for fraction := range reports {
			progress(fraction)
		}
		return []string{job.Array, text}, nil
	})
	r.run(q)

	job := r.submit("echo", "nul\x00")
	if job.State != Queued || job.CreatedBy != "tester" || job.StartedAt != nil || job.Result != nil {
		t.Errorf("submitted as %+v", job)
	}
	reports <- 0.4
	reports <- math.NaN()
	r.until("progress", func() bool { j := r.get(job); return j.State == Running && j.Progress == 0.4 })
	reports <- 7
	r.until("progress", func() bool { return r.get(job).Progress == 1 })
	close(reports)

	r.await(job, Succeeded)
	r.exec(`DELETE FROM river_job`)
	job = r.get(job)
	if string(job.Result) != `["a","nul\u0000"]` || job.StartedAt.Before(job.CreatedAt) || job.FinishedAt.Before(*job.StartedAt) {
		t.Errorf("finished as %+v with %s", job, job.Result)
	}
}

func TestErrors(t *testing.T) {
	r := newRig(t)
	q := r.queue(4)
	internal := func() error { return errors.New("private cause") }
	cases := map[string]struct {
		fail         func() error
		times, runs  int32
		state        State
		code, detail string
	}{
		"fault": {func() error { return fmt.Errorf("while x: %w", fault.Invalid.New("bad", "row\x00")) }, 99, 1, Failed, "bad", "row\uFFFD"},
		"error": {internal, 99, maxAttempts, Failed, "internal", "log"},
		"panic": {func() error { panic("private panic") }, 99, maxAttempts, Failed, "internal", "log"},
		"flaky": {internal, maxAttempts - 1, maxAttempts, Succeeded, "", ""},
		"busy":  {func() error { return fault.Busy.New("busy", "") }, maxAttempts, maxAttempts + 1, Succeeded, "", ""},
		"away":  {func() error { return fault.Unavailable.New("away", "") }, maxAttempts, maxAttempts + 1, Succeeded, "", ""},
	}
	runs, jobs := map[string]*atomic.Int32{}, map[string]Job{}
	for kind, c := range cases {
		runs[kind], jobs[kind] = new(atomic.Int32), r.submit(kind, nil)
		Handle(q, kind, func(context.Context, Job, any, func(float64)) (any, error) {
			if runs[kind].Add(1) <= c.times {
				return nil, c.fail()
			}
			return "done", nil
		})
	}
	r.run(q)
	for kind, c := range cases {
		job := r.await(jobs[kind], c.state)
		if n := runs[kind].Load(); n != c.runs || job.ErrorCode != c.code ||
			!strings.HasSuffix(job.ErrorDetail, c.detail) || strings.Contains(job.ErrorDetail, "private") {
			t.Errorf("%s: %d runs, %q: %q", kind, n, job.ErrorCode, job.ErrorDetail)
		}
	}
	if log := r.log.String(); !strings.Contains(log, "private cause") || !strings.Contains(log, "private panic") {
		t.Errorf("the log lacks the causes:\n%s", log)
	}
}

func TestWaitingEnds(t *testing.T) {
	r := newRig(t)
	job := r.submit("from_the_future", nil)
	r.exec(`UPDATE river_job SET metadata = jsonb_build_object('snoozes', $1::int)`, maxWaits-2)
	r.run(r.queue(1))
	if job = r.await(job, Failed); job.ErrorCode != "unknown_job_kind" {
		t.Errorf("failed with %q", job.ErrorCode)
	}
}

func TestStopHandsJobsBack(t *testing.T) {
	r := newRig(t)
	job := r.submit("gate", nil)
	for range maxAttempts + 1 {
		g, stop := r.runGate(1)
		receive(t, g.started)
		stop()
		if state := r.get(job).State; state != Queued || r.count(`river_job WHERE state = 'available' AND attempt = 0`) != 1 {
			t.Fatalf("after a stop the job is %s, or River has not got it back", state)
		}
	}
	g, _ := r.runGate(1)
	close(g.open)
	r.await(job, Succeeded)
}

func TestChoresRepeatDespiteFailures(t *testing.T) {
	r := newRig(t)
	q := r.queue(1)
	var turns atomic.Int32
	q.Every("tidy", 100*time.Millisecond, func(context.Context) error {
		if turns.Add(1) == 1 {
			panic("untidy")
		}
		return nil
	})
	r.run(q)
	r.until("three turns", func() bool { return turns.Load() >= 3 })
	if !strings.Contains(r.log.String(), "untidy") || r.count("jobs") != 0 {
		t.Errorf("the failure is not logged, or a chore shows as a job:\n%s", r.log.String())
	}
}

// BenchmarkSubmitToStart measures from the call of Submit to the start of the handler, on an idle queue.
func BenchmarkSubmitToStart(b *testing.B) {
	r := newRigAt(b, pgtest.URL(b))
	q, err := New(r.pool, Config{Workers: 2})
	r.ok(err)
	g := newGate()
	close(g.open)
	Handle(q, "gate", g.work)
	r.run(q)
	r.await(r.submit("gate", nil), Succeeded)
	<-g.started
	for b.Loop() {
		job, err := q.Submit(b.Context(), Spec{Array: "a", Kind: "gate"})
		r.ok(err)
		<-g.started
		b.StopTimer()
		r.await(job, Succeeded)
		b.StartTimer()
	}
}
