package demo

import (
	"bytes"
	"context"
	"slices"
	"time"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/formats/mseed"
	"github.com/matchfield/matchfield/internal/simulate/sequence"
)

// startJobs starts the jobs whose results the console shows, unless an earlier run did. It does not wait for them.
func (d demo) startJobs(ctx context.Context) error {
	jobs, err := client.Read[client.JobPage](d.ListJobs(ctx, &client.ListJobsParams{Array: new(array), Limit: new(1000)}))
	if err != nil {
		return err
	}
	for _, job := range []struct {
		kind  string
		start func(context.Context) (client.Job, error)
	}{{"scan", d.startScan}, {"clustering", d.startClustering}, {"evaluation", d.startEvaluation}} {
		if slices.ContainsFunc(jobs.Items, func(j client.Job) bool { return j.Kind == job.kind }) {
			continue
		}
		if _, err := job.start(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (d demo) startScan(ctx context.Context) (client.Job, error) {
	const tenYears = 10 * 365 * 86400.0 // so that its evidence is there whenever the demo is run again
	record := sequence.Kola(d.scene, time.Date(2021, 6, 1, 12, 0, 0, 0, time.UTC), len(d.scene.Sources))
	body, err := mseed.Append(nil, record.Traces...)
	if err != nil {
		return client.Job{}, err
	}
	return client.Read[client.Job](d.StartScanWithBody(ctx, array, &client.StartScanParams{ExpiresInS: new(tenYears)}, mseedType, bytes.NewReader(body)))
}

// startClustering takes the first quarter's blasts, few enough for the dendrogram to be read.
func (d demo) startClustering(ctx context.Context) (client.Job, error) {
	blasts := d.scene.Catalogue()
	in := client.ClusteringInput{To: new(timeText(blasts[len(blasts)/4].Pick)), Linkage: new(client.LinkageAverage)}
	return client.Read[client.Job](d.StartClustering(ctx, array, in))
}

func (d demo) startEvaluation(ctx context.Context) (client.Job, error) {
	return client.Read[client.Job](d.StartEvaluation(ctx, array, client.EvaluationInput{OpenSet: true}))
}
