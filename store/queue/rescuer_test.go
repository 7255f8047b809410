package queue

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"log"
	"log/slog"
	"os"
	"os/exec"
	"sync/atomic"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/pgtest"
)

const childURLVariable = "MATCHFIELD_QUEUE_TEST_CHILD_URL"

// runChild is the worker process that tests kill. It prints a line and hangs in
// a job of the kind "gate", and in part 5 of one of the kind "squares".
func runChild(url string) {
	pool, err := pgxpool.New(context.Background(), url)
	if err != nil {
		log.Fatal(err)
	}
	eager := pace{tick: 10 * time.Millisecond}
	q, err := newQueue(pool, Config{Workers: 1, Logger: slog.New(slog.DiscardHandler)}, eager)
	if err != nil {
		log.Fatal(err)
	}
	hang := func() {
		fmt.Println("hanging")
		select {}
	}
	Handle(q, "gate", func(context.Context, Job, any, func(float64)) (int, error) { hang(); return 0, nil })
	handleSquares(q, new(atomic.Int32), func(_ context.Context, _, i int) error {
		if i == 5 {
			hang()
		}
		return nil
	})
	go func() { // so as not to outlive a parent that dies
		_, _ = io.Copy(io.Discard, os.Stdin)
		os.Exit(1)
	}()
	log.Fatal(q.Run(context.Background()))
}

// hangChild starts a worker process, and returns once it hangs in a step.
func (r *rig) hangChild() (kill func()) {
	r.Helper()
	ctx, cancel := context.WithTimeout(r.Context(), patience)
	cmd := exec.CommandContext(ctx, os.Args[0]) // which ends it with SIGKILL
	cmd.Env = append(os.Environ(), childURLVariable+"="+r.url)
	cmd.Stderr = os.Stderr
	_, err := cmd.StdinPipe()
	r.ok(err)
	out, err := cmd.StdoutPipe()
	r.ok(err)
	kill = func() {
		cancel()
		_ = cmd.Wait()
	}
	r.ok(cmd.Start())
	r.Cleanup(kill)
	_, err = bufio.NewReader(out).ReadString('\n')
	r.ok(err)
	return kill
}

func TestJobSurvivesTwentyKills(t *testing.T) {
	r := newRig(t)
	job := r.submit("gate", nil)
	for range 20 {
		r.hangChild()()
	}
	g, _ := r.runGate(1)
	close(g.open)
	r.await(job, Succeeded)
}

func TestJobThatKillsEveryWorkerEnds(t *testing.T) {
	r := newRig(t)
	job := r.submit("gate", nil)
	r.exec(`UPDATE river_job SET args = args || jsonb_build_object('crashes', $1::int)`, maxCrashes-2)
	r.hangChild()()
	r.hangChild()()
	g, _ := r.runGate(1)
	if job = r.await(job, Failed); job.ErrorCode != "worker_crashed" || len(g.started) != 0 {
		t.Errorf("failed with %q after %d more runs", job.ErrorCode, len(g.started))
	}
}

func TestFailuresStillCountAfterACrash(t *testing.T) {
	r := newRig(t)
	job := r.submit("gate", nil)
	r.exec(`UPDATE river_job SET attempt = $1`, maxAttempts-1)
	r.hangChild()()
	q := r.queue(1)
	var runs atomic.Int32
	Handle(q, "gate", func(context.Context, Job, any, func(float64)) (int32, error) { return runs.Add(1), io.EOF })
	r.run(q)
	if r.await(job, Failed); runs.Load() != 1 {
		t.Errorf("%d runs, want the one attempt that was left", runs.Load())
	}
}

func TestPartIsTakenOnlyOnceItsWorkerIsDead(t *testing.T) {
	r := newRig(t)
	job := r.submit("squares", 10)
	kill := r.hangChild()

	q := r.queue(2)
	var finishes, parts atomic.Int32
	handleSquares(q, &finishes, func(context.Context, int, int) error { parts.Add(1); return nil })
	r.run(q)
	r.until("the other parts", func() bool { return r.count("job_parts") >= 9 })
	time.Sleep(5 * r.pace.grace)
	if n := parts.Load(); n != 4 {
		t.Fatalf("ran %d parts beside a live worker, want the last 4", n)
	}
	kill()
	r.awaitSquares(job, 10)
	if parts.Load() != 5 || finishes.Load() != 1 {
		t.Errorf("%d parts and %d finishes, want 5 and 1", parts.Load(), finishes.Load())
	}
}

func TestWorkerTakenForDeadRecordsNothing(t *testing.T) {
	r := newRig(t)
	q, first := r.queue(2), newGate()
	var runs atomic.Int32
	Handle(q, "late", func(ctx context.Context, job Job, _ any, _ func(float64)) (int32, error) {
		run := runs.Add(1)
		if run == 1 {
			_, _ = first.work(ctx, job, nil, nil) // and answers although it was interrupted
		} else {
			<-first.open
		}
		return run, nil
	})
	r.run(q)
	job := r.submit("late", nil)
	receive(t, first.started)
	r.exec(`UPDATE river_job SET attempted_by = '{holds-no-lock}'`)
	receive(t, first.interrupted)
	r.until("the second run alone", func() bool { return runs.Load() == 2 && len(q.active.list()) == 1 })
	close(first.open)
	if job = r.await(job, Succeeded); string(job.Result) != "2" {
		t.Errorf("the result is that of run %s", job.Result)
	}
}

func TestStepThatNeverReachedItsWorkerIsRescued(t *testing.T) {
	r := newRig(t)
	q, g := r.queue(1), newGate()
	close(g.open)
	Handle(q, "gate", g.work)
	job := r.submit("gate", nil)
	r.exec(`UPDATE river_job SET state = 'running', attempted_at = now(), attempted_by = ARRAY[$1]`, q.river.ID())
	r.run(q)
	r.await(job, Succeeded)
}

func TestRidesOutARestartOfPostgres(t *testing.T) {
	t.Parallel()
	server := pgtest.NewServer(t)
	r := newRigAt(t, server.URL())
	r.pace.grace = 2 * time.Second // the time that a worker on a busy machine has to reconnect
	var gates [2]*gate
	var jobs [2]Job
	for i := range gates {
		gates[i], _ = r.runGate(1)
		jobs[i] = r.submit("gate", nil)
		receive(t, gates[i].started)
	}

	server.Stop()
	close(gates[0].open) // one job ends during the outage, the other after it
	if _, err := r.queue(0).Submit(t.Context(), Spec{Array: "a", Kind: "gate"}); !fault.Unavailable.Is(err) {
		t.Errorf("Submit without a database: %v, want Unavailable", err)
	}
	late := r.queue(1)
	Handle(late, "gate", gates[0].work)
	r.run(late)
	server.Start()
	r.until("the pool to reconnect", func() bool { r.pool.Reset(); return r.pool.Ping(t.Context()) == nil })

	r.await(jobs[0], Succeeded)
	r.until("three locks", func() bool { return r.count(fmt.Sprint("pg_locks WHERE classid = ", lockClass)) == 3 })
	close(gates[1].open)
	r.await(jobs[1], Succeeded)
	if n := len(gates[0].started) + len(gates[1].started); n != 0 {
		t.Errorf("%d jobs were run again", n)
	}
	r.await(r.submit("gate", nil), Succeeded)
}

func TestStopsWhilePostgresIsDown(t *testing.T) {
	if testing.Short() {
		t.Skip("River spends seconds on trying to hand the step back")
	}
	t.Parallel()
	server := pgtest.NewServer(t)
	r := newRigAt(t, server.URL())
	g, stop := r.runGate(1)
	job := r.submit("gate", nil)
	receive(t, g.started)
	server.Stop()
	stop()
	server.Start()
	r.pool.Reset()
	g, _ = r.runGate(1)
	close(g.open)
	r.await(job, Succeeded)
}

// BenchmarkRecovery measures from the kill of a worker to its job's start on another.
func BenchmarkRecovery(b *testing.B) {
	r := newRigAt(b, pgtest.URL(b))
	r.pace = defaultPace
	for range b.N {
		b.StopTimer()
		job := r.submit("gate", nil)
		kill := r.hangChild()
		g, stop := r.runGate(1)
		b.StartTimer()
		kill()
		receive(b, g.started)
		b.StopTimer()
		close(g.open)
		r.await(job, Succeeded)
		stop()
	}
}
