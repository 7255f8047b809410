package evaluate

import (
	"context"
	"fmt"
	"slices"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
)

// event is an arrival under a recipe.
type event struct {
	Arrival
	index       int // in Dataset.Arrivals
	observation *field.Observation
}

// study is a data set under a recipe. It holds snapshots, not waveforms.
type study struct {
	data     Dataset
	plan     *spectral.Plan
	rank     int      // of every template; 0 defers to the data set
	events   []*event // the usable arrivals, in order of time
	unusable []Omission
}

func newStudy(ctx context.Context, data Dataset, r recipe.Recipe, o Options, p progress) (*study, error) {
	if err := data.validate(); err != nil {
		return nil, err
	}
	if err := o.validate(); err != nil {
		return nil, err
	}
	plan, err := spectral.NewPlan(r, data.Sensors)
	if err != nil {
		return nil, invalid("%v", err)
	}
	s := &study{data: data, plan: plan, rank: o.Rank, unusable: []Omission{}}
	if bytes := s.bytes(); bytes > maxBytes {
		return nil, invalid("%d arrivals on %d sensors in %d bands would take %.1f GiB, over the limit of %d GiB: use fewer arrivals, sources, sensors or bands",
			len(data.Arrivals), len(plan.Sensors()), r.Bands(), bytes/(1<<30), maxBytes>>30)
	}
	return s, s.observe(ctx, p)
}

const maxBytes = 2 << 30

// bytes estimates the memory of the snapshots and the templates.
func (s *study) bytes() float64 {
	const complexBytes, matricesPerTemplate = 16, 3
	r, sensors := s.plan.Recipe(), float64(len(s.plan.Sensors()))
	snapshots := float64(r.Tapers)
	if r.Estimator == recipe.Filterbank {
		snapshots = min(spectral.Instants, 2*r.StepHz*r.WindowS+4) // once compacted
	}
	events := make([]*event, len(s.data.Arrivals))
	for i, a := range s.data.Arrivals {
		events[i] = &event{Arrival: a}
	}
	rows := float64(len(events))*snapshots + float64(len(s.sort(events)))*matricesPerTemplate*sensors
	return rows * sensors * float64(r.Bands()) * complexBytes
}

func (s *study) observe(ctx context.Context, p progress) error {
	arrivals := s.data.Arrivals
	observations, defects := make([]*field.Observation, len(arrivals)), make([]error, len(arrivals))
	err := p.each(ctx, len(arrivals), func(ctx context.Context, i int) error {
		traces, err := s.data.Load(ctx, i)
		if err != nil {
			return fmt.Errorf("load arrival %s: %w", arrivals[i].ID, err)
		}
		if observations[i], _, defects[i] = s.plan.Observe(traces, arrivals[i].Onset); defects[i] == nil {
			observations[i].Snapshots = compact(observations[i].Snapshots)
		}
		return nil
	})
	if err != nil {
		return err
	}
	for i, a := range arrivals {
		if defects[i] != nil {
			s.unusable = append(s.unusable, Omission{a.ID, defects[i].Error()})
		} else {
			s.events = append(s.events, &event{a, i, observations[i]})
		}
	}
	if len(s.events) == 0 {
		return invalid("no arrival is usable under this recipe; for %q, %s", s.unusable[0].Arrival, s.unusable[0].Reason)
	}
	slices.SortStableFunc(s.events, func(a, b *event) int { return a.Onset.Compare(b.Onset) })
	return nil
}
