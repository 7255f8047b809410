package demo

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"strings"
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
	}{
		{"scan", d.startScan}, {"import", d.startImport}, {"clustering", d.startClustering},
		{"evaluation", d.startEvaluation}, {"rebuild", d.startRebuild}, {"tuning", d.startTuning},
	} {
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
	return client.Read[client.Job](d.StartEvaluation(ctx, array, client.EvaluationInput{SplitAt: d.midyear(), OpenSet: true}))
}

// midyear parts the catalogue in two. Testing the later half takes a fraction of the time of leaving each blast out.
func (d demo) midyear() *string {
	blasts := d.scene.Catalogue()
	return new(timeText(blasts[len(blasts)/2].Pick))
}

// startImport sends a table of two picks: a wave from elsewhere, without a label, and one that has no waveform.
func (d demo) startImport(ctx context.Context) (client.Job, error) {
	onset := time.Date(2021, 5, 1, 12, 0, 0, 0, time.UTC)
	waveform, err := mseed.Append(nil, d.scene.PlaneWave(onset, elsewhere)...)
	if err != nil {
		return client.Job{}, err
	}
	upload, err := client.Read[client.Upload](d.CreateUploadWithBody(ctx, array, &client.CreateUploadParams{Name: new("elsewhere.mseed")}, mseedType, bytes.NewReader(waveform)))
	if err != nil {
		return client.Job{}, err
	}
	table := fmt.Sprintf("onset,source\n%s,\n%s,%s\n", timeText(onset), timeText(onset.Add(time.Hour)), d.scene.Sources[0].Name)
	return client.Read[client.Job](d.StartImportWithBody(ctx, array, &client.StartImportParams{Uploads: &upload.ID}, "text/csv", strings.NewReader(table)))
}

// whole is the recipe that scores by whole ensembles.
func (d demo) whole() client.RecipeInput {
	r := d.scene.Recipe
	return client.RecipeInput{
		Estimator: new(client.EstimatorMultitaper), Statistic: new(client.StatisticLikelihood),
		WindowS: &r.WindowS, MinHz: &r.MinHz, MaxHz: &r.MaxHz, StepHz: &r.StepHz,
	}
}

func (d demo) startRebuild(ctx context.Context) (client.Job, error) {
	r, err := client.Read[client.Recipe](d.PutRecipe(ctx, array, "likelihood", d.whole()))
	if err != nil {
		return client.Job{}, err
	}
	return client.Read[client.Job](d.StartRebuild(ctx, array, client.RebuildInput{ToRecipe: &r.Name}))
}

func (d demo) startTuning(ctx context.Context) (client.Job, error) {
	return client.Read[client.Job](d.StartTuning(ctx, array, client.TuningInput{SplitAt: d.midyear(), Candidates: []client.TuningCandidate{
		{Name: "band_mean", Recipe: client.RecipeInput{Statistic: new(client.StatisticBandMean)}},
		{Name: "likelihood", Recipe: d.whole()},
	}}))
}
