package service

import (
	"cmp"
	"context"

	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/admit"
	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/service/internal/catalog"
	"github.com/matchfield/matchfield/store"
)

// Detection returns one detection, or one trigger that was screened out.
func (s *Service) Detection(ctx context.Context, array, id string) (registry.Detection, error) {
	return within(ctx, s, array, func(q store.Queries) (registry.Detection, error) { return q.Detection(ctx, array, id, store.NoLock) })
}

// Detections lists an array's detections by onset.
func (s *Service) Detections(ctx context.Context, array string, f registry.DetectionFilter, p registry.Paging) (registry.Page[registry.Detection], error) {
	return within(ctx, s, array, func(q store.Queries) (page registry.Page[registry.Detection], err error) {
		if f.Scan != "" {
			if _, err := q.ScanState(ctx, array, f.Scan); err != nil {
				return page, err
			}
		}
		return q.Detections(ctx, array, f, p)
	})
}

// PromoteDetection makes an arrival of a detection. What spec leaves zero is taken from the detection.
func (s *Service) PromoteDetection(ctx context.Context, array, id string, spec ArrivalSpec) (saved Saved[registry.Arrival], err error) {
	a, err := s.currentArray(ctx, array)
	if err != nil {
		return saved, err
	}
	d, err := s.store.Detection(ctx, array, id, store.NoLock)
	if err != nil {
		return saved, err
	}
	if d.Arrival != "" {
		saved.Value, err = promoted(ctx, s.store.Queries, d, spec)
		return saved, err
	}
	whole := spec
	if err := whole.completeFrom(d); err != nil {
		return saved, err
	}
	traces, err := s.detectionWaveform(ctx, a, d, whole)
	if err != nil {
		return saved, err
	}
	err = s.edit(ctx, func(e *edit) error {
		if d, err = e.Detection(ctx, array, id, store.Change); err != nil {
			return err
		}
		if d.Arrival != "" { // meanwhile
			saved.Value, err = promoted(ctx, e.Queries, d, spec)
			return err
		}
		if saved, err = e.createArrival(ctx, a, whole, recordingOf(traces)); err != nil {
			return err
		}
		if err := e.PromoteDetection(ctx, array, id, saved.Value.ID); err != nil {
			return err
		}
		return e.record(ctx, "promoted", "detection", array, d.ID, "as "+whole.Source+", making arrival "+saved.Value.ID)
	})
	return saved, err
}

// completeFrom fills in from a detection what a promotion did not say.
func (spec *ArrivalSpec) completeFrom(d registry.Detection) error {
	switch {
	case spec.Source != "":
	case d.Version == 0:
		return fault.Invalid.New("source_needed", "a plane wave made this detection, so there is no source to confirm; give source")
	case d.Source == "":
		return fault.Invalid.New("source_needed", "the verdict was %q, so there is no source to confirm; give source", d.Verdict)
	}
	spec.Source, spec.Phase, spec.Onset = cmp.Or(spec.Source, d.Source), cmp.Or(spec.Phase, d.Phase), cmp.Or(spec.Onset, d.WindowOnset)
	return nil
}

// promoted returns the arrival that a detection became, unless spec asks for another.
func promoted(ctx context.Context, q store.Queries, d registry.Detection, spec ArrivalSpec) (registry.Arrival, error) {
	a, err := q.Arrival(ctx, d.Array, d.Arrival, store.NoLock)
	if err == nil && (cmp.Or(spec.Source, a.Source) != a.Source || cmp.Or(spec.Phase, a.Phase) != a.Phase || !cmp.Or(spec.Onset, a.Onset).Equal(a.Onset)) {
		err = fault.Conflict.New("already_promoted", "detection %s has made arrival %s; relabel that, or delete it and promote again", d.ID, a.ID)
	}
	return a, err
}

// detectionWaveform returns what an arrival would keep of the uploads that a detection was made in.
func (s *Service) detectionWaveform(ctx context.Context, a *catalog.Array, d registry.Detection, spec ArrivalSpec) ([]wave.Trace, error) {
	sc, data, err := s.scanWithData(ctx, a.Name, d.Scan)
	if err != nil {
		return nil, err
	}
	span := newKeeper(a, spec.Onset, spec.Spare).span(data.MinRateHz)
	samples := min(float64(data.Samples), float64(len(data.SensorIDs))*data.MaxRateHz*span.To.Sub(span.From).Seconds())
	if err := admit.Grow(ctx, int64(chunkBytesPerSample*samples)); err != nil {
		return nil, err
	}
	traces, err := s.store.UploadedWaveform(ctx, sc.Uploads, idsOfSensors(a), span)
	if err == nil && len(traces) == 0 {
		err = fault.Invalid.New("window_outside_data", "the uploads of scan %s hold no data near that onset", sc.ID)
	}
	return traces, err
}
