package queue

import (
	"context"
	"fmt"
	"time"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/rivertype"
)

// A chore is periodic maintenance. It has no row in jobs.
type chore struct {
	interval time.Duration
	run      func(context.Context) error
}

// Every registers maintenance that one of the working instances runs soon after
// the first of them starts, and then once in each interval. An error is logged,
// and the next turn is its retry.
func (q *Queue) Every(name string, interval time.Duration, run func(ctx context.Context) error) {
	q.chores[name] = chore{interval, run}
}

func (q *Queue) scheduleChores() error {
	// A turn is skipped while the last is unfinished.
	once := river.UniqueOpts{ByArgs: true, ByState: []rivertype.JobState{
		rivertype.JobStateAvailable, rivertype.JobStatePending, rivertype.JobStateRunning, rivertype.JobStateScheduled,
	}}
	for name, c := range q.chores {
		_, err := q.river.PeriodicJobs().AddSafely(river.NewPeriodicJob(river.PeriodicInterval(c.interval),
			func() (river.JobArgs, *river.InsertOpts) {
				return step{Chore: name}, &river.InsertOpts{UniqueOpts: once}
			}, &river.PeriodicJobOpts{RunOnStart: true}))
		if err != nil {
			return fmt.Errorf("schedule %s: %w", name, err)
		}
	}
	return nil
}

func (q *Queue) runChore(ctx context.Context, name string) {
	c, ok := q.chores[name]
	if !ok {
		return // another version's
	}
	if err := catchPanic(func() error { return c.run(ctx) }); err != nil && ctx.Err() == nil {
		q.log.Error("maintenance failed", "name", name, "error", err)
	}
}
