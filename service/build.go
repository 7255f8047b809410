package service

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/compute/verdict"
	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/store"
)

// build makes a template's next version within e. It computes while it holds
// the template's lock, so concurrent builds take turns and each sees the last.
func (s *Service) build(ctx context.Context, e *edit, array, name string, spec TemplateSpec, pre Precondition) (saved Saved[registry.Template], err error) {
	spec.Recipe, spec.State = cmp.Or(spec.Recipe, registry.DefaultRecipe), cmp.Or(spec.State, registry.Active)
	a, plan, err := storedPlan(ctx, e.Queries, array, spec.Recipe, store.Share)
	if err := cmp.Or(registry.CheckName("template", name), err); err != nil {
		return saved, err
	}
	old, err := e.holdTemplate(ctx, array, name)
	if saved.Created = fault.NotFound.Is(err); err != nil && !saved.Created {
		return saved, err
	}
	if err := pre.check("template", name, old.Revision); err != nil {
		return saved, err
	}
	if spec.Phase == "" && spec.Arrivals == nil && spec.Source == old.Current.Source {
		spec.Phase = old.Current.Phase
	}
	v, arrivals, err := e.define(ctx, a, plan, spec)
	if err != nil {
		return saved, err
	}
	if sameInputs(old.Current, v) {
		saved.Value, err = e.point(ctx, array, old, spec.State, old.Current.Number)
		saved.Warnings = leftOutWarnings(old.Current)
		return saved, err
	}

	learnt, warnings, err := s.learn(ctx, e.Queries, array, plan, &v, arrivals)
	if err != nil {
		return saved, err
	}
	if v.Number, err = e.NextVersion(ctx, array, name); err != nil {
		return saved, err
	}
	if err := e.PutTemplate(ctx, array, name, spec.State, v.Number); err != nil {
		return saved, err
	}
	if err := e.CreateVersion(ctx, array, name, v, learnt); err != nil {
		return saved, err
	}
	e.touch(array, name)
	saved.Warnings = warnings
	if saved.Value, err = e.Template(ctx, array, name); err != nil {
		return saved, err
	}
	return saved, e.record(ctx, "built", "template", array, name,
		fmt.Sprintf("version %d, %s: %d arrival(s) of %s under recipe %s", v.Number, spec.State, len(v.Used()), v.Source, v.Recipe))
}

// define settles all of a version that needs no computation, and returns its arrivals.
func (e *edit) define(ctx context.Context, a registry.Array, plan *spectral.Plan, spec TemplateSpec) (v registry.Version, arrivals []registry.Arrival, err error) {
	source, err := e.Source(ctx, spec.Source, store.NoLock)
	if err != nil {
		return v, nil, err
	}
	if n := len(plan.Sensors()); spec.Rank >= n {
		return v, nil, fault.Invalid.New("invalid_rank", "rank %d would match any signal on %d sensors; choose a lower one", spec.Rank, n)
	}
	if arrivals, err = e.chooseArrivals(ctx, a.Name, spec); err != nil {
		return v, nil, err
	}
	v = registry.Version{
		Source: spec.Source, Phase: arrivals[0].Phase, Recipe: spec.Recipe, Rank: max(spec.Rank, 1),
		Listed: spec.Arrivals != nil, VelocityKmS: spec.VelocityKmS, LabelOrigin: registry.Fitted,
		SensorEdition: a.SensorEdition, LocationEdition: source.LocationEdition, CreatedAt: time.Now(), CreatedBy: e.actor,
	}
	for _, arrival := range arrivals {
		v.Members = append(v.Members, registry.Member{Arrival: arrival.ID, Weight: arrival.Weight})
	}
	if spec.Slowness != nil {
		v.LabelSlowness, v.LabelOrigin = *spec.Slowness, registry.Given
	} else if slowness, ok := theoreticalSlowness(a, source, v.Phase, spec.VelocityKmS); ok {
		v.LabelSlowness, v.LabelOrigin = slowness, registry.FromCoordinates
	} else if spec.VelocityKmS != 0 {
		return v, nil, fault.Invalid.New("invalid_slowness", "velocity_km_s needs backazimuth_deg, or coordinates for both source %q and array %q", source.Name, a.Name)
	}
	return v, arrivals, nil
}

// chooseArrivals returns the arrivals that spec asks for: at least one, all of its source and of one phase.
func (e *edit) chooseArrivals(ctx context.Context, array string, spec TemplateSpec) (arrivals []registry.Arrival, err error) {
	if spec.Arrivals != nil {
		arrivals, err = namedArrivals(ctx, e.Queries, array, spec.Arrivals)
	} else {
		var page registry.Page[registry.Arrival]
		page, err = e.Arrivals(ctx, array, registry.ArrivalFilter{Source: spec.Source, Phase: spec.Phase, Included: true}, registry.Paging{})
		arrivals = page.Items
	}
	if err != nil {
		return nil, err
	}
	if len(arrivals) == 0 {
		return nil, fault.Invalid.New("no_arrivals", "array %q has no %s arrival of source %q that is not excluded; store one first",
			array, cmp.Or(spec.Phase, "usable"), spec.Source)
	}
	phase := cmp.Or(spec.Phase, arrivals[0].Phase)
	for _, a := range arrivals {
		switch {
		case a.Source != spec.Source || a.Excluded:
			return nil, fault.Invalid.New("unsuitable_arrival", "arrival %s (%s) cannot be in a template of source %q; relabel it or leave it out",
				a.ID, describeLabel(a.Label), spec.Source)
		case a.Phase != phase:
			return nil, fault.Invalid.New("mixed_phases", "a template has one phase, but arrival %s is %s, not %s; give phase, or list arrivals of one phase",
				a.ID, a.Phase, phase)
		}
	}
	return arrivals, nil
}

// sameInputs reports whether building next would repeat old.
func sameInputs(old, next registry.Version) bool {
	sameMember := func(a, b registry.Member) bool { return a.Arrival == b.Arrival && a.Weight == b.Weight }
	return old.Source == next.Source && old.Phase == next.Phase && old.Recipe == next.Recipe && old.Rank == next.Rank &&
		old.Listed == next.Listed && slices.EqualFunc(old.Members, next.Members, sameMember) &&
		old.VelocityKmS == next.VelocityKmS && old.LabelOrigin == next.LabelOrigin && old.SensorEdition == next.SensorEdition &&
		(next.LabelOrigin == registry.Fitted || old.LabelSlowness == next.LabelSlowness) &&
		(next.LabelOrigin == registry.Given || old.LocationEdition == next.LocationEdition)
}

// learn computes a version's numbers, and completes v with what they show.
func (s *Service) learn(ctx context.Context, q store.Queries, array string, plan *spectral.Plan, v *registry.Version, arrivals []registry.Arrival) (l registry.Learnt, warnings []field.Warning, err error) {
	slot, err := s.admitWork(ctx, ensembleCost(plan.Recipe(), len(plan.Sensors()), len(arrivals)), "use fewer arrivals, sensors or bands")
	if err != nil {
		return l, nil, err
	}
	defer slot.Release()

	var members []field.Member
	for i, a := range arrivals {
		o, err := s.observeArrival(ctx, q, array, plan, a)
		if fault.Invalid.Is(err) && !v.Listed {
			v.Members[i].LeftOut = err.Error()
			continue
		} else if err != nil {
			return l, nil, err
		}
		members = append(members, field.Member{Observation: o, Weight: a.Weight})
	}
	if len(members) == 0 {
		return l, nil, fault.Invalid.New("no_arrivals", "none of the %d arrival(s) is usable under recipe %q; %s", len(arrivals), v.Recipe, v.Members[0].LeftOut)
	}
	ensemble, err := field.NewEnsemble(members, plan.Recipe().MinSNR)
	var t *field.Template
	if err == nil {
		t, err = ensemble.Template(v.Rank)
	}
	if errors.Is(err, field.ErrEmpty) {
		return l, nil, fault.Invalid.New("below_min_snr", "no arrival exceeds min_snr %g in any band; lower it, or add stronger arrivals", plan.Recipe().MinSNR)
	} else if err != nil {
		return l, nil, err
	}
	v.SensorIDs = t.SensorIDs
	if v.LabelOrigin == registry.Fitted {
		if v.LabelSlowness, err = s.fittedSlowness(ctx, plan, t); err != nil {
			return l, nil, err
		}
	}
	values, err := verdict.LeaveOneOut(ctx, plan, members, v.Rank)
	return registry.Learnt{Field: *t, Calibration: registry.Calibration(values)}, append(leftOutWarnings(*v), caveats(plan, t, members)...), err
}

// observeArrival estimates a stored arrival's snapshots. An unusable window is a fault.Invalid.
func (s *Service) observeArrival(ctx context.Context, q store.Queries, array string, plan *spectral.Plan, a registry.Arrival) (*field.Observation, error) {
	traces, err := q.ArrivalWaveform(ctx, array, a.ID)
	if err != nil {
		return nil, err
	}
	if err := s.checkCost(ctx, windowCost(plan.Recipe(), traces, plainFlopsPerS), smallerWindow); err != nil {
		return nil, err
	}
	o, _, err := plan.Observe(traces, a.Onset)
	if err != nil {
		return nil, windowFault(fmt.Errorf("arrival %s: %w", a.ID, err))
	}
	return o, nil
}
