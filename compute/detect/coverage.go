package detect

import (
	"context"
	"slices"
	"sort"

	"github.com/matchfield/matchfield/compute/internal/estimator"
	"github.com/matchfield/matchfield/compute/internal/parallel"
	"github.com/matchfield/matchfield/compute/wave"
)

// run is a clean stretch of one sensor's samples, with the hops whose windows both lie in it.
type run struct {
	trace wave.Trace
	hops  hops
}

// coverage holds each sensor's runs in order of time.
type coverage [][]run

// stretch is a row of hops over which the same sensors are live. P+ and P-
// always see the same sensors, so one that comes or goes changes both alike.
type stretch struct {
	hops   hops
	traces []wave.Trace // one a sensor; without samples where it is not live
	live   int
}

// cover finds where each sensor has clean data.
func (d *Detector) cover(ctx context.Context, traces []wave.Trace) (coverage, error) {
	byID := map[string][]wave.Trace{}
	for _, t := range wave.Join(traces) {
		if d.usableRate(t.SampleRateHz) {
			byID[t.ID] = append(byID[t.ID], t)
		}
	}
	ids := d.plan.SensorIDs()
	c := make(coverage, len(ids))
	return c, parallel.Each(ctx, len(ids), func(_ context.Context, sensor int) error {
		for _, t := range byID[wave.CanonicalID(ids[sensor])] {
			for _, clean := range cleanRuns(t) {
				c.add(sensor, run{clean, d.hopsWithin(clean, sensor)})
			}
		}
		return nil
	})
}

// usableRate reports whether the recipe's bands and window can be had at a rate.
func (d *Detector) usableRate(rateHz float64) bool {
	r := d.plan.Recipe()
	samples := (d.grid.window + 2*d.grid.smear).Seconds() * rateHz
	fewest := float64(estimator.FewestSamples(&r))
	if d.grid.smear > 0 {
		fewest++ // the filterbank's reach may hold a sample fewer than its length suggests
	}
	return rateHz > 2*d.topHz() && within(samples, fewest, estimator.MaxSamples-1)
}

// hopsWithin returns the hops that read only samples of t. It leaves a sample
// spare at the start and two at the end, for windows rounded to the nearest ones.
func (d *Detector) hopsWithin(t wave.Trace, sensor int) hops {
	g, delay := d.grid, d.delays[sensor]
	return g.hops(wave.Span{From: t.TimeAt(1).Add(g.before() - delay), To: t.TimeAt(len(t.Samples) - 2).Add(-g.after() - delay)})
}

// add appends r, less any hops that an earlier run has: traces at different rates may overlap.
func (c coverage) add(sensor int, r run) {
	if runs := c[sensor]; len(runs) > 0 {
		r.hops.from = max(r.hops.from, runs[len(runs)-1].hops.to)
	}
	if r.hops.count() > 0 {
		c[sensor] = append(c[sensor], r)
	}
}

// at returns the stretch that starts at hop and ends at limit or before.
func (c coverage) at(hop, limit int64) stretch {
	s := stretch{hops: hops{hop, limit}, traces: make([]wave.Trace, len(c))}
	for sensor, runs := range c {
		i := sort.Search(len(runs), func(i int) bool { return runs[i].hops.to > hop })
		switch {
		case i == len(runs):
		case runs[i].hops.from > hop:
			s.hops.to = min(s.hops.to, runs[i].hops.from)
		default:
			s.hops.to = min(s.hops.to, runs[i].hops.to)
			s.traces[sensor] = runs[i].trace
			s.live++
		}
	}
	return s
}

// stretches returns the parts of r in which at least minLive sensors are live.
func (c coverage) stretches(r hops, minLive int) []stretch {
	var out []stretch
	for hop := r.from; hop < r.to; {
		s := c.at(hop, r.to)
		if s.live >= minLive {
			out = append(out, s)
		}
		hop = s.hops.to
	}
	return out
}

// trim cuts a stretch's traces to a few windows round it. Times within a trace
// are rounded from its start, which must therefore not be the chunk's.
func (d *Detector) trim(s stretch) stretch {
	span, reach := d.grid.span(s.hops), d.grid.reach()
	s.traces = slices.Clone(s.traces)
	for sensor, delay := range d.delays {
		for _, cut := range wave.Cut(s.traces[sensor:sensor+1], wave.Span{From: span.From.Add(delay - reach), To: span.To.Add(delay + reach)}) {
			s.traces[sensor] = cut
		}
	}
	return s
}

func (s stretch) liveTraces() []wave.Trace {
	return slices.DeleteFunc(slices.Clone(s.traces), func(t wave.Trace) bool { return t.Samples == nil })
}
