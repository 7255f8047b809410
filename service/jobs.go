package service

import (
	"context"

	"github.com/matchfield/matchfield/internal/access"
	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/store/queue"
)

// Job is a piece of long work. Its parameters and result are stored as JSON,
// and shown as stored: their types' tags are part of the API and never change.
type Job = queue.Job

// JobState is the state of a Job.
type JobState = queue.State

// The kinds of job.
const (
	clusteringJob = "clustering"
	evaluationJob = "evaluation"
	rebuildJob    = "rebuild"
	tuningJob     = "tuning"
)

func (s *Service) registerJobs() {
	handle(s, clusteringJob, s.runClustering)
	handle(s, evaluationJob, s.runEvaluation)
	handle(s, rebuildJob, s.runRebuild)
	handle(s, tuningJob, s.runTuning)
	s.registerImports()
	s.registerScans()
}

// handle registers the function that works jobs of a kind.
func handle[P, R any](s *Service, kind string, run func(ctx context.Context, job Job, params P, progress func(float64)) (R, error)) {
	queue.Handle(s.queue, kind, func(ctx context.Context, job Job, params P, progress func(float64)) (R, error) {
		return run(jobContext(ctx, job), job, params, progress)
	})
}

type jobKey struct{}

// jobContext marks work as a job's, done on behalf of whoever started it.
func jobContext(ctx context.Context, job Job) context.Context {
	return access.With(context.WithValue(ctx, jobKey{}, true), access.Principal{Name: job.CreatedBy})
}

func inJob(ctx context.Context) bool { return ctx.Value(jobKey{}) != nil }

func (s *Service) submit(ctx context.Context, array, kind string, params any) (Job, error) {
	return s.queue.Submit(ctx, queue.Spec{Array: array, Kind: kind, CreatedBy: actor(ctx), Params: params})
}

// Job returns a job, with its result once it has succeeded.
func (s *Service) Job(ctx context.Context, id string) (Job, error) { return s.queue.Get(ctx, id) }

// Jobs lists jobs, newest first and without their results. An empty filter matches all.
func (s *Service) Jobs(ctx context.Context, array, kind string, state JobState, p registry.Paging) (page registry.Page[Job], err error) {
	page.Items, page.Next, err = s.queue.List(ctx, queue.Filter{Array: array, Kind: kind, State: state, Cursor: p.Cursor, Limit: p.Limit})
	return page, err
}

// JobCounts returns how many jobs are queued and running, on all instances.
func (s *Service) JobCounts(ctx context.Context) (queued, running int, err error) {
	return s.queue.Counts(ctx)
}

// CancelJob stops a job that has not finished.
func (s *Service) CancelJob(ctx context.Context, id string) (Job, error) {
	return s.queue.Cancel(ctx, id)
}

// DeleteJob deletes a finished job and what it found.
func (s *Service) DeleteJob(ctx context.Context, id string) error { return s.queue.Delete(ctx, id) }
