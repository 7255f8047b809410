package queue

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"strconv"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"
	"github.com/riverqueue/river/rivermigrate"
)

// Config configures a Queue.
type Config struct {
	// Workers is how many steps this instance runs at once. With none it only submits.
	Workers int
	// Logger receives the causes of failures. Nil means slog.Default().
	Logger *slog.Logger
}

// pace holds the queue's intervals, which tests shorten.
type pace struct {
	tick    time.Duration // between polls, progress reports and attempts to reconnect
	grace   time.Duration // that a step must stay ownerless, so that a live owner can reconnect
	backoff time.Duration // before the first retry; it doubles
}

var defaultPace = pace{tick: 250 * time.Millisecond, grace: 2 * time.Second, backoff: 500 * time.Millisecond}

// Queue submits jobs and works them. Register every handler before calling Run;
// the other methods are safe for concurrent use, with or without Run.
type Queue struct {
	pool     *pgxpool.Pool
	river    *river.Client[pgx.Tx]
	log      *slog.Logger
	workers  int
	pace     pace
	key      int32 // names this instance, to River and in its advisory lock
	handlers map[string]handler
	chores   map[string]chore
	active   activeSteps
}

// Migrate brings River's own tables up to date. The caller keeps other instances out meanwhile.
func Migrate(ctx context.Context, pool *pgxpool.Pool) error {
	m, err := rivermigrate.New(riverpgxv5.New(pool), &rivermigrate.Config{Logger: slog.New(slog.DiscardHandler)})
	if err == nil {
		_, err = m.Migrate(ctx, rivermigrate.DirectionUp, nil)
	}
	if err != nil {
		return fmt.Errorf("migrate the job queue: %w", err)
	}
	return nil
}

// New returns a queue on a migrated database. It makes no query.
func New(pool *pgxpool.Pool, cfg Config) (*Queue, error) {
	return newQueue(pool, cfg, defaultPace)
}

func newQueue(pool *pgxpool.Pool, cfg Config, p pace) (*Queue, error) {
	if cfg.Workers < 0 || cfg.Workers > river.QueueNumWorkersMax {
		return nil, fmt.Errorf("the number of workers must be from 0 to %d, not %d", river.QueueNumWorkersMax, cfg.Workers)
	}
	q := &Queue{
		pool:     pool,
		log:      cmp.Or(cfg.Logger, slog.Default()),
		workers:  cfg.Workers,
		pace:     p,
		key:      rand.Int32(), //nolint:gosec // a name, not a secret
		handlers: map[string]handler{},
		chores:   map[string]chore{},
	}
	rc := &river.Config{
		ID:                          strconv.Itoa(int(q.key)),
		Logger:                      slog.New(newQuietHandler(q.log.Handler())),
		JobTimeout:                  -1, // also keeps River's rescuer, which goes by age, off our steps
		FetchCooldown:               river.FetchCooldownMin,
		FetchPollInterval:           2 * p.tick,
		CompletedJobRetentionPeriod: time.Hour,
		Workers:                     river.NewWorkers(),
	}
	river.AddWorker(rc.Workers, &worker{q: q})
	if cfg.Workers > 0 {
		rc.Queues = map[string]river.QueueConfig{river.QueueDefault: {MaxWorkers: cfg.Workers}}
	}
	var err error
	if q.river, err = river.NewClient(riverpgxv5.New(pool), rc); err != nil {
		return nil, fmt.Errorf("create the job queue: %w", err)
	}
	return q, nil
}

// Run works jobs until ctx ends, waiting out any loss of the database. It then
// cancels the running handlers, hands their steps back and returns. Call it once.
func (q *Queue) Run(ctx context.Context) error {
	if q.workers == 0 {
		<-ctx.Done()
		return nil
	}
	if err := q.scheduleChores(); err != nil {
		return err
	}

	// The lock must be held from before the first step to after the last.
	watchCtx, stopWatch := context.WithCancel(context.WithoutCancel(ctx))
	w := newWatcher(q)
	go w.run(watchCtx)
	defer func() {
		stopWatch()
		<-w.stopped
	}()
	select {
	case <-w.locked:
	case <-ctx.Done():
		return nil
	}

	for {
		err := q.river.Start(ctx)
		if err == nil {
			<-q.river.Stopped()
			return nil
		}
		if !sleep(ctx, 4*q.pace.tick) {
			return nil
		}
		q.log.Warn("job workers could not start; trying again", "error", err)
	}
}

// sleep waits for d, and reports false if ctx ends first.
func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-time.After(d):
		return true
	case <-ctx.Done():
		return false
	}
}
