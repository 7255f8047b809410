package detect

import (
	"context"
	"slices"

	"github.com/matchfield/matchfield/compute/internal/parallel"
	"github.com/matchfield/matchfield/compute/wave"
)

// Result is what one chunk holds.
type Result struct {
	Triggers []Trigger // in order of time, screened or not
	ScannedS float64   // the time for which enough sensors were live
	LiveS    []float64 // the part of that for which each of the plan's sensors was
}

// peak is a hop at which a template's statistic is over its threshold and dominates its neighbourhood.
type peak struct {
	hop        int64
	template   int       // the highest of those over their thresholds
	thresholds []float32 // one a template
}

// Scan returns the triggers whose At lies in chunk. The traces should hold all
// the data that exist in Needs(chunk), in any order and pieces; the rest is ignored.
// Missing and damaged data are no error: they shorten the result's ScannedS and LiveS.
// Scan uses all cores, and memory in proportion to the chunk's length.
func (d *Detector) Scan(ctx context.Context, chunk wave.Span, traces []wave.Trace) (*Result, error) {
	own := d.grid.hops(chunk)
	s, err := d.sweep(ctx, own, traces)
	if err != nil {
		return nil, err
	}
	blocks := d.grid.blocks(own).split(d.grid.block())
	found := make([][]peak, len(blocks))
	err = parallel.Each(ctx, len(blocks), func(_ context.Context, i int) error {
		found[i] = s.peaks(blocks[i], own)
		return nil
	})
	if err != nil {
		return nil, err
	}
	peaks := slices.Concat(found...)
	result := s.availability(own)
	result.Triggers = make([]Trigger, len(peaks))
	err = parallel.Each(ctx, len(peaks), func(ctx context.Context, i int) (err error) {
		result.Triggers[i], err = s.examine(ctx, peaks[i])
		return err
	})
	if err != nil {
		return nil, err
	}
	return result, nil
}

// peaks returns the peaks among the hops of block that are the chunk's own.
func (s *sweep) peaks(block, own hops) []peak {
	var found []peak
	thresholds := s.thresholds(block)
	own = own.clip(block)
	for hop := own.from; hop < own.to; hop++ {
		if !s.isPeak(hop) {
			continue
		}
		p, row := peak{hop: hop, template: -1, thresholds: thresholds.at(hop)}, s.row(hop)
		for i, v := range row {
			if v > p.thresholds[i] && (p.template < 0 || v > row[p.template]) {
				p.template = i
			}
		}
		if p.template >= 0 {
			found = append(found, p)
		}
	}
	return found
}

func (s *sweep) availability(own hops) *Result {
	result := &Result{LiveS: make([]float64, len(s.coverage))}
	for _, part := range s.coverage.stretches(own, s.plan.MinLive()) {
		seconds := float64(part.hops.count()) * s.HopS()
		result.ScannedS += seconds
		for sensor, chain := range part.chains {
			if chain != nil {
				result.LiveS[sensor] += seconds
			}
		}
	}
	return result
}
