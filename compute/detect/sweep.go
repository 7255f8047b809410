package detect

import (
	"context"

	"github.com/matchfield/matchfield/compute/bank"
	"github.com/matchfield/matchfield/compute/internal/parallel"
	"github.com/matchfield/matchfield/compute/wave"
)

// sweep is the statistic of every template over some whole blocks and their surround.
type sweep struct {
	*Detector
	coverage  coverage
	hops      hops
	statistic []float32 // [hop][template]; zero where too few sensors are live
	highest   []float32 // [hop], over the templates
	live      []int     // [hop]; zero where too few
}

// sweep computes the statistic that decides the triggers among the given hops.
func (d *Detector) sweep(ctx context.Context, r hops, traces []wave.Trace) (*sweep, error) {
	c, err := d.cover(ctx, wave.Cut(traces, d.Needs(d.grid.span(r))))
	if err != nil {
		return nil, err
	}
	s := &sweep{Detector: d, coverage: c, hops: d.grid.surround(d.grid.blocks(r))}
	n := s.hops.count()
	s.statistic, s.highest, s.live = make([]float32, n*d.bank.Len()), make([]float32, n), make([]int, n)
	tiles := s.hops.split(d.grid.tile)
	return s, parallel.Each(ctx, len(tiles), func(ctx context.Context, i int) error { return s.fill(ctx, tiles[i]) })
}

func (s *sweep) fill(ctx context.Context, tile hops) error {
	for _, part := range s.coverage.stretches(tile, s.plan.MinLive()) {
		dst := s.statistic[s.index(part.hops.from)*s.bank.Len() : s.index(part.hops.to)*s.bank.Len()]
		if err := s.bank.Statistic(ctx, dst, s.slide(part.hops, part), int(s.grid.lag)); err != nil {
			return err
		}
		for hop := part.hops.from; hop < part.hops.to; hop++ {
			var top float32
			for _, v := range s.row(hop) {
				if v > top {
					top = v
				}
			}
			s.highest[s.index(hop)], s.live[s.index(hop)] = top, part.live
		}
	}
	return nil
}

// slide returns the windows of r, which lie among those that the hops of part read.
func (d *Detector) slide(r hops, part stretch) bank.Stretch {
	traces := d.trimTo(part, d.grid.before(), d.grid.after()).traces
	return bank.Stretch{Traces: traces, First: d.grid.time(r.from), Hop: d.grid.hop, Count: r.count()}
}

func (s *sweep) index(hop int64) int { return int(hop - s.hops.from) }

// row returns the templates' statistics at a hop.
func (s *sweep) row(hop int64) []float32 {
	return s.statistic[s.index(hop)*s.bank.Len():][:s.bank.Len()]
}

// isPeak reports whether no template stands higher within the dead time. Of equal peaks the first counts.
func (s *sweep) isPeak(hop int64) bool {
	at := s.index(hop)
	top := s.highest[at]
	for i := range int(s.grid.dead()) {
		if s.highest[at-1-i] >= top || s.highest[at+1+i] > top {
			return false
		}
	}
	return true
}
