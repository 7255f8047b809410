package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"slices"
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/matchfield/matchfield/api/client"
)

const (
	firstPoll, slowestPoll = 20 * time.Millisecond, 500 * time.Millisecond
	cancelTimeout          = 10 * time.Second
	linger                 = time.Second
	longQueue              = 15 * time.Second // after which there may be no worker
)

func (f flags) detach() {
	f.cmd.Flags().Bool("detach", false, "print the job's id instead of waiting for it")
	for _, name := range outputFlags {
		if f.cmd.Flag(name) != nil {
			f.cmd.MarkFlagsMutuallyExclusive("detach", name)
		}
	}
}

// lingering returns the context of a request that starts a job. It outlasts an interrupt by
// a moment, so that a job which is just being accepted becomes known, and can be cancelled.
func (c *call) lingering() context.Context {
	ctx, cancel := context.WithCancel(context.WithoutCancel(c.ctx))
	stop := context.AfterFunc(c.ctx, func() { time.AfterFunc(linger, cancel) })
	c.cleanups = append(c.cleanups, func() { stop(); cancel() })
	return ctx
}

// follow waits for the job in a response and reports its result, unless --detach was given.
func (c *call) follow(response *http.Response, err error) error {
	job, err := read[client.Job](response, err)
	if err != nil {
		return err
	}
	if c.flag("detach") == "true" {
		return show(c, job, func(j client.Job) { c.say("%s", j.ID) })
	}
	if err := c.checkOutputsSuit(job.value); err != nil {
		return err
	}
	id := job.value.ID
	switch job, err = c.wait(job); {
	case c.ctx.Err() != nil:
		return c.abandon(id)
	case err != nil:
		return fmt.Errorf("%w\nThe job may still be running: matchfield job wait %s", err, id)
	}
	if c.json {
		err = c.printJSON(job)
	}
	return cmp.Or(err, c.report(job.value))
}

func finished(j client.Job) bool {
	return j.State != client.JobStateQueued && j.State != client.JobStateRunning
}

func (c *call) wait(job *answer[client.Job]) (_ *answer[client.Job], err error) {
	const steps = 1000
	bar, hinted := c.startProgress(job.value.Kind, steps, progressbar.OptionThrottle(0)), false
	defer bar.close()
	for pause, start := firstPoll, time.Now(); err == nil && !finished(job.value); pause = min(pause*3/2, slowestPoll) {
		j := job.value
		bar.describe(fmt.Sprintf("%s (%s)", j.Kind, j.State))
		bar.set(int64(steps * j.Progress))
		if j.State == client.JobStateQueued && time.Since(start) > longQueue && !hinted {
			hinted = true
			c.note("Job %s is still queued: the workers are busy, or there are none ('matchfield worker' adds some).", j.ID)
		}
		if err = sleep(c.ctx, pause); err == nil {
			job, err = read[client.Job](c.api.GetJob(c.ctx, j.ID))
		}
	}
	return job, err
}

// abandon cancels a job after an interrupt.
func (c *call) abandon(id string) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(c.ctx), cancelTimeout)
	defer cancel()
	job, err := client.Read[client.Job](c.api.CancelJob(ctx, id))
	switch {
	case err != nil:
		return exitInterrupted.errorf("interrupted, but job %s could not be cancelled: %w", id, err)
	case finished(job) && job.State != client.JobStateCancelled:
		return exitInterrupted.errorf("interrupted, but job %s had already %s", id, job.State)
	}
	return exitInterrupted.errorf("interrupted; job %s is cancelled", id)
}

// checkOutputsSuit refuses an output flag for which a job's kind has nothing to write.
func (c *call) checkOutputsSuit(j client.Job) error {
	offered := map[string][]string{"evaluation": {"plot"}, "scan": {"plot", "csv", "quakeml"}, "tuning": {"recommended"}}[j.Kind]
	for _, flag := range outputFlags {
		if c.flag(flag) != "" && !slices.Contains(offered, flag) {
			return exitUsage.errorf("--%s does not apply to job %s, whose kind is %s", flag, j.ID, j.Kind)
		}
	}
	return nil
}

// report prints a finished job's result for people, and writes the files that were asked for.
func (c *call) report(j client.Job) error {
	switch {
	case j.State == client.JobStateCancelled:
		return exitFailed.errorf("job %s was cancelled", j.ID)
	case j.State != client.JobStateSucceeded:
		return exitFailed.errorf("the %s failed: %s (job %s)", j.Kind, value(j.Error).Detail, j.ID)
	}
	if c.json { // which has been printed, so what remains is the files and the exit code
		if err := c.out.Flush(); err != nil {
			return err
		}
		c.out.Reset(io.Discard)
	}
	switch j.Kind {
	case "import":
		return reportAs(j, c.reportImport)
	case "rebuild":
		return reportAs(j, c.reportRebuild)
	case "clustering":
		return reportAs(j, c.reportClustering)
	case "evaluation":
		return reportAs(j, c.reportEvaluation)
	case "tuning":
		return reportAs(j, c.reportTuning)
	case "scan":
		return reportAs(j, c.reportScan)
	}
	c.say("The %s succeeded; --json shows its result.", j.Kind)
	return nil
}

func reportAs[T any](j client.Job, report func(client.Job, T) error) error {
	var result T
	if err := json.Unmarshal(j.Result, &result); err != nil {
		return fmt.Errorf("decode the result of job %s: %w", j.ID, err)
	}
	return report(j, result)
}
