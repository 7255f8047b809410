package detect

import (
	"context"
	"slices"
	"sort"
	"time"

	"github.com/matchfield/matchfield/compute/internal/estimator"
	"github.com/matchfield/matchfield/compute/internal/parallel"
	"github.com/matchfield/matchfield/compute/internal/seam"
	"github.com/matchfield/matchfield/compute/wave"
)

// run is a clean stretch of one sensor's samples, with the hops whose windows both lie in it.
type run struct {
	chain seam.Chain
	hops  hops
}

// coverage holds each sensor's runs in order of time.
type coverage [][]run

// stretch is a row of hops over which the same sensors are live. P+ and P-
// always see the same sensors, so one that comes or goes changes both alike.
type stretch struct {
	hops   hops
	chains []seam.Chain // one a sensor; nil where it is not live
	traces []wave.Trace // the same, each on one grid, once the stretch is trimmed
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
		for _, chain := range seam.Chains(byID[wave.CanonicalID(ids[sensor])]) {
			for _, clean := range cleanChains(chain) {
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

// hopsWithin returns the hops that read only samples of c. It leaves a sample
// spare at the start and two at the end, for windows rounded to the nearest ones.
func (d *Detector) hopsWithin(c seam.Chain, sensor int) hops {
	g, delay, last := d.grid, d.delays[sensor], c[len(c)-1]
	return g.hops(wave.Span{From: c[0].TimeAt(1).Add(g.before() - delay), To: last.TimeAt(len(last.Samples) - 2).Add(-g.after() - delay)})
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
	s := stretch{hops: hops{hop, limit}, chains: make([]seam.Chain, len(c))}
	for sensor, runs := range c {
		i := sort.Search(len(runs), func(i int) bool { return runs[i].hops.to > hop })
		switch {
		case i == len(runs):
		case runs[i].hops.from > hop:
			s.hops.to = min(s.hops.to, runs[i].hops.from)
		default:
			s.hops.to = min(s.hops.to, runs[i].hops.to)
			s.chains[sensor] = runs[i].chain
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

// trim cuts a stretch to the few windows round it that examining a trigger reads.
func (d *Detector) trim(s stretch) stretch { return d.trimTo(s, d.grid.reach(), d.grid.reach()) }

// trimTo cuts a stretch's data to some time either side of it, and puts each sensor's on
// one grid. Neither that grid nor the start from which times are rounded may be the chunk's.
func (d *Detector) trimTo(s stretch, before, after time.Duration) stretch {
	const spareSamples = 4 // for windows rounded to the nearest ones, and a seam among them
	span := d.grid.span(s.hops)
	s.chains, s.traces = slices.Clone(s.chains), make([]wave.Trace, len(s.chains))
	for sensor, chain := range s.chains {
		if chain == nil {
			continue
		}
		from, to := span.From.Add(d.delays[sensor]-before), span.To.Add(d.delays[sensor]+after)
		spare := wave.Seconds(spareSamples / chain[chain.Find(from)].SampleRateHz)
		s.chains[sensor] = chain.Cut(wave.Span{From: from.Add(-spare), To: to.Add(spare)})
		s.traces[sensor] = s.chains[sensor].Even()
	}
	return s
}

// liveTraces returns the samples as recorded.
func (s stretch) liveTraces() []wave.Trace { return slices.Concat(s.chains...) }
