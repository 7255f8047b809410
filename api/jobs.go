package api

import (
	"context"
	"time"

	"github.com/matchfield/matchfield/api/internal/rest"
	"github.com/matchfield/matchfield/service"
)

func (s *server) GetJob(ctx context.Context, req rest.GetJobRequestObject) (rest.GetJobResponseObject, error) {
	j, err := s.svc.Job(ctx, req.ID)
	return rest.GetJob200JSONResponse(job(j)), err
}

func (s *server) ListJobs(ctx context.Context, req rest.ListJobsRequestObject) (rest.ListJobsResponseObject, error) {
	p := req.Params
	page, err := s.svc.Jobs(ctx, value(p.Array), value(p.Kind), service.JobState(value(p.State)), paging(p.Limit, p.Cursor))
	return rest.ListJobs200JSONResponse{Items: each(page.Items, job), NextCursor: nullIfZero(page.Next)}, err
}

func (s *server) CancelJob(ctx context.Context, req rest.CancelJobRequestObject) (rest.CancelJobResponseObject, error) {
	j, err := s.svc.CancelJob(ctx, req.ID)
	return rest.CancelJob200JSONResponse(job(j)), err
}

func (s *server) DeleteJob(ctx context.Context, req rest.DeleteJobRequestObject) (rest.DeleteJobResponseObject, error) {
	return rest.DeleteJob204Response{}, s.svc.DeleteJob(ctx, req.ID)
}

// started is the answer of every operation that starts a job.
func started(j service.Job) rest.JobStartedJSONResponse {
	return rest.JobStartedJSONResponse{Body: job(j), Headers: rest.JobStartedResponseHeaders{Location: "/v1/jobs/" + j.ID}}
}

func job(j service.Job) rest.Job {
	utc := func(t *time.Time) *time.Time { return nullUnless(value(t).UTC(), t != nil) }
	return rest.Job{
		ID: j.ID, Array: j.Array, Kind: j.Kind, State: rest.JobState(j.State), Progress: j.Progress, Params: j.Params, Result: j.Result,
		Error:     nullIfZero(rest.JobError{Code: j.ErrorCode, Detail: j.ErrorDetail}),
		CreatedAt: j.CreatedAt.UTC(), CreatedBy: j.CreatedBy, StartedAt: utc(j.StartedAt), FinishedAt: utc(j.FinishedAt),
	}
}
