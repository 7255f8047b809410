package service

import (
	"cmp"
	"context"
	"time"

	"github.com/matchfield/matchfield/compute/detect"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/service/internal/scanner"
	"github.com/matchfield/matchfield/store"
)

const (
	// evidenceSamplesPerS is how fast one core loads, cleans and beams samples.
	evidenceSamplesPerS = 1e7
	// evidenceCellBytes is what one column of one band takes, up to its JSON.
	evidenceCellBytes = 100
)

// EvidenceRequest asks what a scan saw of one template.
type EvidenceRequest struct {
	Template string    // empty for the scan's first
	From, To time.Time // zero for the scan's own
	Columns  int
}

// ScanEvidence is the answer to an EvidenceRequest.
type ScanEvidence struct {
	*detect.Evidence
	Template string
}

// ScanEvidence computes a scan's pseudospectrograms, detection trace and beam afresh from its uploads.
func (s *Service) ScanEvidence(ctx context.Context, array, id string, req EvidenceRequest) (e ScanEvidence, err error) {
	sc, data, err := s.scanWithData(ctx, array, id)
	if err != nil {
		return e, err
	}
	span := scanner.Between(wave.Span{From: sc.Start, To: sc.End}, req.From, req.To)
	if !span.Overlaps(wave.Span{From: sc.Start, To: sc.End}) {
		return e, fault.Invalid.New("no_data", "from and to must take in some of the scan, which reaches from %s to %s",
			sc.Start.Format(time.RFC3339Nano), sc.End.Format(time.RFC3339Nano))
	}
	pieces := sc.Within(widen(span, wave.Seconds(sc.Detector.HopS()))) // the hop that holds the span's start begins before it
	slot, err := s.admitWork(ctx, evidenceCost(sc, data, pieces, req.Columns), "ask for a shorter time with from and to")
	if err != nil {
		return e, err
	}
	defer slot.Release()
	e.Template = cmp.Or(req.Template, sc.Bank.Members()[0].Name)
	if e.Evidence, err = sc.Detector.NewEvidence(e.Template, span, req.Columns); err != nil {
		return e, optionFault(err)
	}
	for _, piece := range pieces {
		traces, err := sc.Waveform(ctx, s.store.Queries, piece)
		if err == nil {
			err = s.checkCost(ctx, windowCost(sc.Settings, traces, kernelFlopsPerS), smallerWindow)
		}
		if err == nil {
			err = e.Add(ctx, piece, traces)
		}
		if err != nil {
			return e, err
		}
	}
	return e, nil
}

// evidenceCost counts the samples, and the spectra of every hop: once for the statistic and once for P.
func evidenceCost(sc *scanner.Scanner, data registry.Contents, pieces []wave.Span, columns int) cost {
	r := sc.Settings
	var samples, most float64
	for _, piece := range pieces {
		n := sc.Samples(data, piece)
		samples, most = samples+n, max(most, n)
	}
	flopsPerSample := 2 * r.WindowS / sc.Detector.HopS() * 4 * float64(r.Bands()*snapshotCount(r))
	return cost{
		seconds: min(samples, 2*float64(data.Samples)) * (1/evidenceSamplesPerS + flopsPerSample/kernelFlopsPerS),
		bytes:   chunkBytesPerSample*most + evidenceCellBytes*float64(columns*r.Bands()),
	}
}

// scanWithData returns the scanner of a scan whose uploads are all still kept, and what they hold.
func (s *Service) scanWithData(ctx context.Context, array, id string) (*scanner.Scanner, registry.Contents, error) {
	if _, err := within(ctx, s, array, func(q store.Queries) (string, error) { return q.ScanState(ctx, array, id) }); err != nil {
		return nil, registry.Contents{}, err
	}
	sc, err := s.scanner(ctx, array, id)
	if err != nil {
		return nil, registry.Contents{}, err
	}
	uploads, err := s.store.NamedUploads(ctx, array, sc.Uploads, store.NoLock)
	if fault.NotFound.Is(err) {
		err = fault.Conflict.New("data_gone", "the data of scan %s have expired or been deleted; send them again, and scan anew", sc.ID)
	}
	return sc, contentsOf(uploads), err
}
