package service

import (
	"bufio"
	"context"
	"errors"
	"io"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/matchfield/matchfield/compute/bank"
	"github.com/matchfield/matchfield/compute/detect"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/service/internal/scanner"
	"github.com/matchfield/matchfield/store"
	"github.com/matchfield/matchfield/store/queue"
)

// chunkBytesPerSample allows for a sample as loaded, its cleaned copy and garbage.
const chunkBytesPerSample = 24

// ScanParams asks for continuous data to be scanned.
type ScanParams struct {
	Recipe     string               `json:"recipe"`
	Uploads    []string             `json:"uploads"`
	Templates  []string             `json:"templates,omitempty"` // if nil: all that are active, or none beside plane waves
	PlaneWaves []registry.PlaneWave `json:"plane_waves,omitempty"`
	HopS       float64              `json:"hop_s,omitempty"`
	Threshold  float64              `json:"threshold,omitempty"`
	From       time.Time            `json:"from,omitzero"`
	To         time.Time            `json:"to,omitzero"`
}

func (p ScanParams) usesTemplates() bool { return p.Templates != nil || len(p.PlaneWaves) == 0 }

func (p ScanParams) setup() registry.ScanSetup {
	return registry.ScanSetup{Recipe: p.Recipe, PlaneWaves: p.PlaneWaves, HopS: p.HopS, Threshold: p.Threshold}
}

// StartScan starts a job that scans the uploads and the body, which it first stores as one more, unless that is empty.
func (s *Service) StartScan(ctx context.Context, array string, p ScanParams, keep UploadSpec, body Stream) (Job, error) {
	if err := s.checkScan(ctx, array, p); err != nil {
		return Job{}, err
	}
	buffered := bufio.NewReader(body.Reader)
	switch _, err := buffered.Peek(1); {
	case errors.Is(err, io.EOF) && len(p.Uploads) > 0:
		return s.submitScan(ctx, array, p, nil)
	case errors.Is(err, io.EOF):
		return Job{}, fault.Malformed.New("invalid_waveform", "there is nothing to scan; send a waveform as the body, or give uploads")
	case err != nil:
		return Job{}, err
	}
	body.Reader = buffered
	saved, err := s.CreateUpload(ctx, array, keep, body)
	if err != nil {
		return Job{}, err
	}
	var warnings []registry.Warning
	for _, w := range saved.Warnings {
		warnings = append(warnings, registry.Warning{Code: string(w.Code), Sensor: w.Sensor, Detail: w.Detail})
	}
	p.Uploads = append(slices.Clip(p.Uploads), saved.Value.ID)
	job, err := s.submitScan(ctx, array, p, warnings)
	if err != nil {
		s.discardUpload(ctx, saved.Value.ID)
	}
	return job, err
}

// checkScan refuses what it can before a long body is read.
func (s *Service) checkScan(ctx context.Context, array string, p ScanParams) error {
	if err := s.catalog.Refresh(ctx, array, ""); err != nil {
		return err
	}
	_, shelf, err := s.shelf(array, p.Recipe)
	if err != nil {
		return err
	}
	if err := checkChosen(ctx, s.store.Queries, array, p, shelf.Bank); err != nil {
		return err
	}
	if p.usesTemplates() && shelf.Bank.Len() == 0 {
		return fault.Invalid.New("no_templates", "recipe %q has no active template to scan with; build one, or give plane_waves", p.Recipe)
	}
	// Under the likelihood a plane wave needs two matrices a band, not a vector.
	const maxWaveBytes, bytesPerElement = 256 << 20, 20
	sensors, bands := len(shelf.Plan.Sensors()), len(shelf.Plan.Frequencies())
	if most := maxWaveBytes / (bytesPerElement * bands * sensors * sensors); shelf.NeedsEnsembles() && len(p.PlaneWaves) > most {
		return fault.Invalid.New("invalid_parameter", "plane_waves has %d items, and under the likelihood of recipe %q the limit is %d; give fewer, or use a recipe with another statistic",
			len(p.PlaneWaves), p.Recipe, most)
	}
	var others []string
	for _, m := range shelf.Bank.Members() {
		if (p.Templates != nil || !p.usesTemplates()) && !slices.Contains(p.Templates, m.Name) {
			others = append(others, m.Name)
		}
	}
	if _, err := scanner.New(registry.Scan{ScanSetup: p.setup()}, shelf.Bank.Without(others...), shelf.Judge); err != nil {
		return optionFault(err)
	}
	_, err = s.store.NamedUploads(ctx, array, p.Uploads, store.NoLock)
	return err
}

// checkChosen says why a bank lacks one of the templates that were asked for, if it does.
func checkChosen(ctx context.Context, q store.Queries, array string, p ScanParams, b *bank.Bank) error {
	for _, name := range p.Templates {
		if b.Member(name) != nil {
			continue
		}
		t, err := q.Template(ctx, array, name)
		if err != nil {
			return err
		}
		return fault.Invalid.New("template_not_active", "template %q is %s under recipe %q, and the scan takes those active under recipe %q",
			name, t.State, t.Current.Recipe, p.Recipe)
	}
	return nil
}

// optionFault turns the detector's refusal of an option into a fault, and leaves other errors.
func optionFault(err error) error {
	if option, ok := errors.AsType[*detect.OptionError](err); ok {
		return fault.Invalid.New("invalid_parameter", "%v", option)
	}
	return err
}

func (s *Service) submitScan(ctx context.Context, array string, p ScanParams, warnings []registry.Warning) (Job, error) {
	if err := s.scanning.loading.Acquire(ctx, 1); err != nil { // before the transaction, so that no connection waits
		return Job{}, err
	}
	defer s.scanning.loading.Release(1)
	return s.queue.Submit(ctx, queue.Spec{Array: array, Kind: scanJob, CreatedBy: actor(ctx), Params: p,
		Also: func(ctx context.Context, tx pgx.Tx, job Job) error {
			scan := registry.Scan{ID: job.ID, ScanSetup: p.setup()}
			scan.Warnings = warnings
			return s.createScan(ctx, store.In(tx), array, scan, p)
		}})
}

// createScan fixes all that the result depends on, so that no part of the job need consult the registry.
func (s *Service) createScan(ctx context.Context, q store.Queries, array string, scan registry.Scan, p ScanParams) error {
	sc, err := freeze(ctx, q, array, scan, p)
	if err != nil {
		return optionFault(err)
	}
	uploads, err := q.HoldUploads(ctx, array, scan.ID, p.Uploads)
	if err != nil {
		return err
	}
	for _, u := range uploads {
		sc.Uploads = append(sc.Uploads, u.ID)
	}
	data := contentsOf(uploads)
	if err := sc.Divide(ctx, q, data, p.From, p.To); err != nil {
		return err
	}
	var largest cost
	for _, chunk := range sc.Chunks {
		largest.bytes = max(largest.bytes, chunkBytesPerSample*sc.Samples(data, chunk))
	}
	if err := s.checkCost(ctx, largest, smallerWindow); err != nil {
		return err
	}
	return q.CreateScan(ctx, sc.Scan)
}

// freeze copies the sensors, the recipe and the templates of this moment, and returns their scanner.
func freeze(ctx context.Context, q store.Queries, array string, scan registry.Scan, p ScanParams) (*scanner.Scanner, error) {
	a, err := q.Array(ctx, array, store.Share) // holds its recipes too
	if err != nil {
		return nil, err
	}
	r, err := q.Recipe(ctx, array, p.Recipe)
	if err != nil {
		return nil, err
	}
	scan.Settings, scan.Sensors = r.Settings, scanner.Sensors(a.Sensors)
	if p.usesTemplates() {
		if err := q.FreezeTemplates(ctx, array, p.Recipe, scan.ID, p.Templates, r.Settings.Statistic == recipe.Likelihood); err != nil {
			return nil, err
		}
	}
	sc, err := scanner.Load(ctx, q, scan)
	if err != nil {
		return nil, err
	}
	return sc, checkChosen(ctx, q, array, p, sc.Bank)
}
