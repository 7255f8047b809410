package service

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/service/internal/catalog"
	"github.com/matchfield/matchfield/service/internal/picks"
	"github.com/matchfield/matchfield/store"
	"github.com/matchfield/matchfield/store/queue"
)

const (
	importJob = "import"
	batchRows = 25 // stored in one transaction
)

// ImportParams asks for arrivals to be made from a table of picks.
type ImportParams struct {
	Uploads []string `json:"uploads"`
	Phase   string   `json:"phase"`            // of rows that give none
	Recipe  string   `json:"recipe,omitempty"` // under which each window must be usable

	SkipDamaged bool `json:"skip_damaged,omitempty"` // in the body's waveform files
}

func (s *Service) registerImports() { handle(s, importJob, s.runImport) }

// StartImport starts a job that makes sources and arrivals. The body is a table
// of picks, or multipart of one and waveform files, which become an upload.
func (s *Service) StartImport(ctx context.Context, array string, p ImportParams, body Stream) (job Job, err error) {
	p.Phase = cmp.Or(p.Phase, registry.DefaultPhase)
	if _, err := s.Recipe(ctx, array, cmp.Or(p.Recipe, registry.DefaultRecipe)); err != nil {
		return job, err
	}
	if _, err := s.store.NamedUploads(ctx, array, p.Uploads, store.NoLock); err != nil {
		return job, err // before the body, which may be long
	}
	form, err := picks.OpenForm(body.Reader, body.ContentType, picks.Limits{
		BodyBytes: s.limits.streaming(ctx, body.Size).Bytes, Table: s.limits.reading(ctx),
	})
	if err != nil {
		return job, err
	}
	var upload Saved[registry.Upload]
	if form.HasWaveforms() {
		upload, err = s.CreateUpload(ctx, array, UploadSpec{Name: "files of an import", SkipDamaged: p.SkipDamaged}, Stream{Reader: form, Size: body.Size})
		if err != nil {
			return job, cmp.Or(form.Err(), err)
		}
		p.Uploads = append(p.Uploads, upload.Value.ID)
	}
	if job, err = s.submitImport(ctx, array, p, form, upload.Warnings); err != nil && upload.Created {
		s.discardUpload(ctx, upload.Value.ID)
	}
	return job, err
}

func (s *Service) submitImport(ctx context.Context, array string, p ImportParams, form *picks.Form, warnings []field.Warning) (Job, error) {
	rows, outcome, err := form.Rows(p.Phase)
	if err != nil {
		return Job{}, err
	}
	if len(p.Uploads) == 0 {
		return Job{}, fault.Invalid.New("no_waveforms", "there is a table but no waveform; send the files with it as multipart, or name uploads")
	}
	for _, w := range warnings {
		outcome.Warn(0, w.Detail, w)
	}
	// The first batch is done already: it holds what reading the body found.
	batches := []store.ImportBatch{{Picks: []byte("[]")}}
	batches[0].Outcome, err = json.Marshal(outcome)
	for chunk := range slices.Chunk(rows, batchRows) {
		text, encodeErr := json.Marshal(chunk)
		batches, err = append(batches, store.ImportBatch{Picks: text}), cmp.Or(err, encodeErr)
	}
	if err != nil {
		return Job{}, err
	}
	return s.queue.Submit(ctx, queue.Spec{
		Array: array, Kind: importJob, CreatedBy: actor(ctx), Params: p,
		Also: func(ctx context.Context, tx pgx.Tx, job Job) error {
			if _, err := store.In(tx).HoldUploads(ctx, array, job.ID, p.Uploads); err != nil {
				return err
			}
			return store.In(tx).CreateImportBatches(ctx, job.ID, batches)
		},
	})
}

// runImport takes up where an earlier attempt ended, and gives the result that that one would have.
func (s *Service) runImport(ctx context.Context, job Job, p ImportParams, progress func(float64)) (result picks.Result, err error) {
	im := importer{ImportParams: p}
	if im.array, err = s.currentArray(ctx, job.Array); err != nil {
		return result, err
	}
	uploads, err := s.store.NamedUploads(ctx, job.Array, p.Uploads, store.NoLock)
	if err != nil {
		return result, err
	}
	im.contents = contentsOf(uploads)
	batches, err := s.store.ImportBatches(ctx, job.ID)
	if err != nil {
		return result, err
	}
	outcomes := make([]picks.Outcome, batches)
	for i := range outcomes {
		err := s.edit(ctx, func(e *edit) error { return im.runBatch(ctx, e, job.ID, i, &outcomes[i]) })
		if fault.Conflict.Is(err) { // as when two imports make the same sources in different orders
			return result, fault.Busy.New("busy", "%v", err)
		} else if err != nil {
			return result, err
		}
		progress(float64(i+1) / float64(batches))
	}
	return picks.Summarize(outcomes), nil
}

type importer struct {
	ImportParams
	array    *catalog.Array
	contents registry.Contents // of the uploads
}

func (im importer) runBatch(ctx context.Context, e *edit, job string, batch int, outcome *picks.Outcome) error {
	b, err := e.LockImportBatch(ctx, job, batch)
	if err != nil {
		return err
	}
	if b.Outcome != nil {
		return json.Unmarshal(b.Outcome, outcome)
	}
	var rows []picks.Row
	if err := json.Unmarshal(b.Picks, &rows); err != nil {
		return err
	}
	for _, row := range rows {
		// Such a refusal comes from a check, not from Postgres, so the transaction can go on.
		if err := im.importRow(ctx, e, row, outcome); fault.Invalid.Is(err) {
			outcome.Reject(row.Line, err)
		} else if err != nil {
			return err
		}
	}
	text, err := json.Marshal(outcome)
	if err != nil {
		return err
	}
	return e.FinishImportBatch(ctx, job, batch, text)
}

func (im importer) importRow(ctx context.Context, e *edit, row picks.Row, outcome *picks.Outcome) error {
	traces, err := e.UploadedWaveform(ctx, im.Uploads, nil, newKeeper(im.array, row.Onset, nil).span(im.contents.MinRateHz))
	if err != nil {
		return err
	}
	if len(traces) == 0 {
		return fault.Invalid.New("window_outside_data", "the waveforms have no samples near %s; they lie between %s and %s",
			row.Onset.Format(time.RFC3339Nano), im.contents.Span.From.Format(time.RFC3339), im.contents.Span.To.Format(time.RFC3339))
	}
	var newSource bool
	if row.Source != "" {
		if newSource, err = e.CreateSource(ctx, row.Source); err != nil {
			return err
		}
	}
	spec := ArrivalSpec{Label: registry.Label{Source: row.Source, Phase: row.Phase, Weight: row.Weight}, Onset: row.Onset, Recipe: im.Recipe}
	saved, err := e.createArrival(ctx, im.array, spec, recordingOf(traces))
	if newSource && !saved.Created { // a source is made only with its first arrival
		if deleteErr := e.DeleteSource(ctx, row.Source); deleteErr != nil && (err == nil || fault.Invalid.Is(err)) {
			return deleteErr
		}
	}
	if err != nil {
		return err
	}
	for _, w := range saved.Warnings {
		outcome.Warn(row.Line, w.Sensor, w)
	}
	if !saved.Created {
		outcome.Existing++
		return nil
	}
	outcome.Created++
	return e.describeSource(ctx, row, newSource, outcome)
}

// describeSource gives a new source what its row says of it. One that existed is left as it is.
func (e *edit) describeSource(ctx context.Context, row picks.Row, isNew bool, outcome *picks.Outcome) error {
	told := row.Describe()
	if isNew {
		outcome.NewSources = append(outcome.NewSources, row.Source)
		told.LocationEdition = firstEdition
		if err := e.UpdateSource(ctx, told); err != nil {
			return err
		}
		return e.record(ctx, "created", "source", "", row.Source, "")
	}
	if told.Position == nil && told.DepthKm == nil {
		return nil
	}
	kept, err := e.Source(ctx, row.Source, store.NoLock)
	if told.Position != nil && !reflect.DeepEqual(told.Position, kept.Position) || told.DepthKm != nil && !reflect.DeepEqual(told.DepthKm, kept.DepthKm) {
		outcome.Warn(0, row.Source, field.Warning{Code: "source_kept",
			Detail: fmt.Sprintf("source %q exists and is kept as it is, though the table gives it other coordinates; change them on the source", row.Source)})
	}
	return err
}
