package service

import (
	"context"
	"sync/atomic"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"
	"golang.org/x/sync/semaphore"

	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/service/internal/catalog"
	"github.com/matchfield/matchfield/service/internal/scanner"
	"github.com/matchfield/matchfield/store"
	"github.com/matchfield/matchfield/store/queue"
)

const (
	scanJob = "scan"

	// chunksAtOnce keeps a process's memory from growing with its workers.
	// One chunk uses every core, and a second loads its data meanwhile.
	chunksAtOnce = 2

	// batchesAtOnce keeps uploads from taking all the connections.
	batchesAtOnce = 2

	keptScanners = 4
)

// scanning is what an instance's uploads, scans and streams share. registerScans sets it up.
type scanning struct {
	scanners        *lru.Cache[string, *scanner.Scanner] // by scan
	chunks, batches *semaphore.Weighted
	loading         *semaphore.Weighted // held while a scan's templates are read, which no lease covers
	feeds           atomic.Int64
}

func (s *Service) registerScans() {
	s.scanning.scanners, _ = lru.New[string, *scanner.Scanner](keptScanners) // it fails only for a size below one
	s.scanning.chunks, s.scanning.batches = semaphore.NewWeighted(chunksAtOnce), semaphore.NewWeighted(batchesAtOnce)
	s.scanning.loading = semaphore.NewWeighted(1)
	s.queue.Every("sweep_uploads", sweepInterval, s.sweepUploads)
	queue.HandleParts(s.queue, scanJob, queue.Parts[ScanParams, chunkTally, scanResult]{Plan: s.planScan, Part: s.scanChunk, Finish: s.finishScan})
}

// scanner returns the scanner of a scan that is known to be the array's.
func (s *Service) scanner(ctx context.Context, array, id string) (sc *scanner.Scanner, err error) {
	if sc, ok := s.scanning.scanners.Get(id); ok {
		return sc, nil
	}
	if err := s.scanning.loading.Acquire(ctx, 1); err != nil {
		return nil, err
	}
	defer s.scanning.loading.Release(1)
	if sc, ok := s.scanning.scanners.Get(id); ok { // loaded meanwhile
		return sc, nil
	}
	err = s.store.Read(ctx, func(q store.Queries) error {
		scan, err := q.Scan(ctx, array, id)
		if err == nil {
			sc, err = scanner.Load(ctx, q, scan)
		}
		return err
	})
	if err == nil {
		s.scanning.scanners.Add(id, sc)
	}
	return sc, err
}

func (s *Service) planScan(ctx context.Context, job Job, _ ScanParams) (int, error) {
	sc, err := s.scanner(ctx, job.Array, job.ID)
	if err != nil {
		return 0, err
	}
	return len(sc.Chunks), nil
}

// chunkTally is what a scan's result needs of one chunk.
type chunkTally struct {
	ScannedS   float64            `json:"scanned_s"`
	LiveS      []float64          `json:"live_s"` // one for each of the recipe's sensors
	Detections int                `json:"detections,omitempty"`
	Attributed int                `json:"attributed,omitempty"`
	Screened   map[string]int     `json:"screened,omitempty"`
	Faults     []faultTally       `json:"faults,omitempty"`
	SlowHz     map[string]float64 `json:"slow_hz,omitempty"` // see slowSensors
}

func (s *Service) scanChunk(ctx context.Context, job Job, _ ScanParams, part int) (tally chunkTally, err error) {
	if err := s.scanning.chunks.Acquire(ctx, 1); err != nil {
		return tally, err
	}
	defer s.scanning.chunks.Release(1)
	sc, err := s.scanner(ctx, job.Array, job.ID)
	if err != nil {
		return tally, err
	}
	traces, err := sc.Waveform(ctx, s.store.Queries, sc.Chunks[part])
	if err != nil {
		return tally, err
	}
	if err := s.checkCost(jobContext(ctx, job), windowCost(sc.Settings, traces, kernelFlopsPerS), smallerWindow); err != nil {
		return tally, err
	}
	found, err := sc.Detector.Scan(ctx, sc.Chunks[part], traces)
	if err != nil {
		return tally, err
	}
	tally = chunkTally{ScannedS: found.ScannedS, LiveS: found.LiveS, Screened: map[string]int{}, SlowHz: slowSensors(sc, traces)}
	detections := make([]registry.Detection, len(found.Triggers))
	for i, trigger := range found.Triggers {
		detections[i] = sc.Detection(trigger)
		tally.count(detections[i])
		for _, w := range trigger.Faults {
			tally.Faults = addFault(tally.Faults, faultTally{
				Warning: registry.Warning{Code: string(w.Code), Sensor: w.Sensor, Detail: w.Detail}, Triggers: 1, First: trigger.Aligned, Last: trigger.Aligned,
			})
		}
	}
	return tally, s.store.AddDetections(ctx, job.Array, job.ID, detections)
}

func (t *chunkTally) count(d registry.Detection) {
	if d.Screened != "" {
		t.Screened[d.Screened]++
		return
	}
	if t.Detections++; d.Source != "" {
		t.Attributed++
	}
}

type scanResult struct {
	Recipe     string             `json:"recipe"`
	Uploads    []string           `json:"uploads"`
	Templates  []templateRef      `json:"templates"`
	Start      time.Time          `json:"start"`
	End        time.Time          `json:"end"`
	HopS       float64            `json:"hop_s"`
	ScannedS   float64            `json:"scanned_s"`
	LiveS      map[string]float64 `json:"live_s"`
	Detections int                `json:"detections"`
	Attributed int                `json:"attributed"`
	Screened   map[string]int     `json:"screened"`
	Warnings   []registry.Warning `json:"warnings"`
}

func (s *Service) finishScan(ctx context.Context, job Job, _ ScanParams, tallies []chunkTally) (scanResult, error) {
	sc, err := s.scanner(ctx, job.Array, job.ID)
	if err != nil {
		return scanResult{}, err
	}
	r := scanResult{
		Recipe: sc.Recipe, Uploads: sc.Uploads, Start: sc.Start, End: sc.End, HopS: sc.Detector.HopS(),
		LiveS: map[string]float64{}, Screened: map[string]int{}, Warnings: append([]registry.Warning{}, sc.Warnings...),
	}
	for _, m := range sc.Bank.Members() {
		r.Templates = append(r.Templates, templateRef{Template: m.Name, Version: catalog.InfoOf(m).Version})
	}
	for _, t := range tallies {
		r.ScannedS, r.Detections, r.Attributed = r.ScannedS+t.ScannedS, r.Detections+t.Detections, r.Attributed+t.Attributed
		for i, id := range sc.SensorIDs() {
			r.LiveS[id] += t.LiveS[i]
		}
		for reason, n := range t.Screened {
			r.Screened[reason] += n
		}
	}
	r.Warnings = append(r.Warnings, r.silenceWarnings(sc, tallies)...)
	r.Warnings = append(r.Warnings, faultWarnings(tallies)...)
	return r, nil
}
