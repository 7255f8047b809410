package service

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/matchfield/matchfield/compute/detect"
	"github.com/matchfield/matchfield/compute/verdict"
	"github.com/matchfield/matchfield/internal/admit"
	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/registry"
)

const (
	defaultMaxOffsetS = 300
	maxPicks          = 100_000
	pickPage          = 1000
	pickBytes         = 2048 // of a detection, up to its part of the answer
	pairsPerS         = 5e6  // that one core compares
)

// AssociationRequest asks for the attributed detections of some scans to be grouped into events.
type AssociationRequest struct {
	Scans                  []string
	Offsets                []detect.Offset // nil to learn them from the labelled arrivals
	MaxOffsetS, ToleranceS float64         // in learning; zero for the defaults
}

// Association is the answer to an AssociationRequest.
type Association struct {
	Offsets    []detect.Offset
	Detections []registry.Detection
	Events     []detect.Event // their picks are indices into Detections
}

// Associate groups detections on several arrays or phases into events.
func (s *Service) Associate(ctx context.Context, req AssociationRequest) (*Association, error) {
	a, arrays, longestWindowS := &Association{Offsets: req.Offsets}, map[string]bool{}, 0.0
	for _, id := range slices.Compact(slices.Sorted(slices.Values(req.Scans))) {
		array, scan, err := s.finishedScan(ctx, id)
		if err == nil {
			a.Detections, err = s.appendAttributed(ctx, a.Detections, array, scan.ID)
		}
		if err != nil {
			return nil, err
		}
		arrays[array], longestWindowS = true, max(longestWindowS, scan.Settings.WindowS)
	}
	// Scans that overlap find the same arrivals.
	slices.SortStableFunc(a.Detections, func(x, y registry.Detection) int { return comparePicks(pickOf(x), pickOf(y)) })
	a.Detections = slices.CompactFunc(a.Detections, func(x, y registry.Detection) bool { return comparePicks(pickOf(x), pickOf(y)) == 0 })

	var err error
	if a.Offsets == nil {
		maxOffsetS := cmp.Or(req.MaxOffsetS, defaultMaxOffsetS)
		toleranceS := cmp.Or(req.ToleranceS, min(longestWindowS, maxOffsetS))
		if a.Offsets, err = s.learnOffsets(ctx, slices.Sorted(maps.Keys(arrays)), maxOffsetS, toleranceS); err != nil {
			return nil, err
		}
	}
	picks, widestS := make([]detect.Pick, len(a.Detections)), 0.0
	for i, d := range a.Detections {
		picks[i] = pickOf(d)
	}
	for _, o := range a.Offsets {
		widestS = max(widestS, o.ToleranceS)
	}
	slot, err := s.admitWork(ctx, cost{seconds: nearPairs(picks, 2*widestS) / pairsPerS}, "give smaller tolerances, or fewer scans")
	if err != nil {
		return nil, err
	}
	defer slot.Release()
	a.Events, err = detect.Associate(picks, a.Offsets)
	return a, optionFault(err)
}

func (s *Service) finishedScan(ctx context.Context, id string) (array string, scan registry.Scan, err error) {
	job, err := s.queue.Get(ctx, id)
	if fault.NotFound.Is(err) || err == nil && job.Kind != scanJob {
		err = fault.NotFound.New("scan_not_found", "there is no scan %q", id)
	} else if err == nil && !job.State.Finished() {
		err = fault.Conflict.New("job_unfinished", "scan %s is %s; let it finish first", job.ID, job.State)
	}
	if err == nil {
		scan, err = s.store.Scan(ctx, job.Array, id)
	}
	return job.Array, scan, err
}

func (s *Service) appendAttributed(ctx context.Context, to []registry.Detection, array, scan string) ([]registry.Detection, error) {
	filter := registry.DetectionFilter{Scan: scan, Verdict: string(verdict.Attributed)}
	for paging := (registry.Paging{Limit: pickPage}); ; {
		page, err := s.store.Detections(ctx, array, filter, paging)
		if err := cmp.Or(err, admit.Grow(ctx, pickBytes*int64(len(page.Items)))); err != nil {
			return nil, err
		}
		if to = append(to, page.Items...); len(to) > maxPicks {
			return nil, fault.Invalid.New("work_limit", "the scans have over %d attributed detections; associate fewer or shorter ones at a time", maxPicks)
		}
		if paging.Cursor = page.Next; page.Next == "" {
			return to, nil
		}
	}
}

// learnOffsets finds the offsets that recur among the labelled arrivals of some arrays.
func (s *Service) learnOffsets(ctx context.Context, arrays []string, maxOffsetS, toleranceS float64) ([]detect.Offset, error) {
	var picks []detect.Pick
	for _, array := range arrays {
		page, err := s.store.Arrivals(ctx, array, registry.ArrivalFilter{Included: true}, registry.Paging{})
		if err != nil {
			return nil, err
		}
		for _, a := range page.Items {
			if a.Source != "" {
				picks = append(picks, detect.Pick{Source: a.Source, Array: array, Phase: a.Phase, Onset: a.Onset})
			}
		}
	}
	slices.SortFunc(picks, comparePicks)
	pairs := nearPairs(picks, maxOffsetS)
	slot, err := s.admitWork(ctx, cost{seconds: pairs / pairsPerS, bytes: 16 * pairs}, "give a smaller max_offset_s, or the offsets")
	if err != nil {
		return nil, err
	}
	defer slot.Release()
	offsets, err := detect.LearnOffsets(picks, maxOffsetS, toleranceS)
	return offsets, optionFault(err)
}

func pickOf(d registry.Detection) detect.Pick {
	return detect.Pick{Source: d.Source, Array: d.Array, Phase: d.Phase, Onset: d.Onset}
}

func comparePicks(a, b detect.Pick) int {
	return cmp.Or(cmp.Compare(a.Source, b.Source), a.Onset.Compare(b.Onset), cmp.Compare(a.Array, b.Array), cmp.Compare(a.Phase, b.Phase))
}

// nearPairs counts, among picks in the order of comparePicks, the pairs of one source that lie within some time of each other.
func nearPairs(picks []detect.Pick, withinS float64) (pairs float64) {
	first := 0
	for i, p := range picks {
		for picks[first].Source != p.Source || p.Onset.Sub(picks[first].Onset).Seconds() > withinS {
			first++
		}
		pairs += float64(i - first + 1)
	}
	return pairs
}
