package demo

import (
	"context"
	"net/http"

	"github.com/matchfield/matchfield/api/client"
)

// startJobs starts the jobs whose results the console shows, unless an earlier run did.
func (d demo) startJobs(ctx context.Context) error {
	jobs, err := client.Read[client.JobPage](d.ListJobs(ctx, &client.ListJobsParams{Array: new(array)}))
	if err != nil {
		return err
	}
	started := map[string]bool{}
	for _, job := range jobs.Items {
		started[job.Kind] = true
	}
	for kind, start := range map[string]func() (*http.Response, error){
		"clustering": func() (*http.Response, error) {
			return d.StartClustering(ctx, array, client.ClusteringInput{Linkage: new(client.LinkageAverage)})
		},
		"evaluation": func() (*http.Response, error) { return d.StartEvaluation(ctx, array, client.EvaluationInput{}) },
	} {
		if started[kind] {
			continue
		}
		if _, err := client.Read[client.Job](start()); err != nil {
			return err
		}
	}
	return nil
}
