package service

import (
	"cmp"
	"context"
	"fmt"

	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/internal/admit"
	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/store"
)

// TemplateSpec describes a template to build. A zero field takes its default.
type TemplateSpec struct {
	Source   string
	Recipe   string
	Phase    string
	Arrivals []string // nil for all the source's that are not excluded
	Rank     int
	State    registry.TemplateState

	Slowness    *geo.Slowness // the label slowness, given outright
	VelocityKmS float64       // to go with the source's coordinates
}

// PutTemplate builds a template's next version, unless the current one is what that would be.
func (s *Service) PutTemplate(ctx context.Context, array, name string, spec TemplateSpec, pre Precondition) (saved Saved[registry.Template], err error) {
	err = s.edit(ctx, func(e *edit) error {
		saved, err = s.build(ctx, e, array, name, spec, pre)
		return err
	})
	return saved, err
}

// RebuildTemplate builds a template again from its arrivals as they now stand.
func (s *Service) RebuildTemplate(ctx context.Context, array, name string, pre Precondition) (Saved[registry.Template], error) {
	return s.rebuild(ctx, array, name, name, "", pre)
}

// rebuild builds the template to as the template from is defined, under the given recipe or else its own.
func (s *Service) rebuild(ctx context.Context, array, from, to, recipe string, pre Precondition) (saved Saved[registry.Template], err error) {
	err = s.edit(ctx, func(e *edit) error {
		t, err := e.lockTemplate(ctx, array, from, Precondition{})
		if err != nil {
			return err
		}
		v := t.Current
		spec := TemplateSpec{
			Source: v.Source, Recipe: cmp.Or(recipe, v.Recipe), Phase: v.Phase, Rank: v.Rank, State: t.State, VelocityKmS: v.VelocityKmS,
		}
		if to != from {
			if err := e.checkIsCopy(ctx, array, to, spec); err != nil {
				return err
			}
		}
		if v.LabelOrigin == registry.Given {
			spec.Slowness = &v.LabelSlowness
		}
		if v.Listed {
			if spec.Arrivals, err = e.remainingMembers(ctx, array, v); err != nil {
				return err
			}
		}
		saved, err = s.build(ctx, e, array, to, spec, pre)
		return err
	})
	return saved, err
}

// checkIsCopy refuses a template that has the name of a copy, but cannot be an earlier one.
func (e *edit) checkIsCopy(ctx context.Context, array, name string, spec TemplateSpec) error {
	t, err := e.holdTemplate(ctx, array, name)
	if fault.NotFound.Is(err) {
		return nil
	}
	if v := t.Current; err == nil && (v.Source != spec.Source || v.Phase != spec.Phase || v.Recipe != spec.Recipe) {
		return fault.Conflict.New("template_in_use", "its copy would replace template %q, of source %q under recipe %q; delete that first", name, v.Source, v.Recipe)
	}
	return err
}

// remainingMembers returns the ids of a version's members that have been neither relabelled nor excluded.
func (e *edit) remainingMembers(ctx context.Context, array string, v registry.Version) ([]string, error) {
	page, err := e.Arrivals(ctx, array, registry.ArrivalFilter{IDs: v.Used(), Source: v.Source, Phase: v.Phase, Included: true}, registry.Paging{})
	ids := make([]string, len(page.Items))
	for i, a := range page.Items {
		ids[i] = a.ID
	}
	return ids, err
}

// lockTemplate returns a template that exists and meets pre, and keeps other writers from it and its array.
func (e *edit) lockTemplate(ctx context.Context, array, name string, pre Precondition) (t registry.Template, err error) {
	if _, err := e.Array(ctx, array, store.Share); err != nil {
		return t, err
	}
	if t, err = e.holdTemplate(ctx, array, name); err != nil {
		return t, err
	}
	return t, pre.check("template", name, t.Revision)
}

// holdTemplate locks a template's name, whether or not it exists, and returns it. The caller holds the array's lock.
func (e *edit) holdTemplate(ctx context.Context, array, name string) (registry.Template, error) {
	if err := e.LockTemplate(ctx, array, name); err != nil {
		return registry.Template{}, err
	}
	return e.Template(ctx, array, name)
}

// UpdateTemplate sets a template's state and current version. A zero one stays as it is.
func (s *Service) UpdateTemplate(ctx context.Context, array, name string, state registry.TemplateState, version int, pre Precondition) (t registry.Template, err error) {
	err = s.edit(ctx, func(e *edit) error {
		if t, err = e.lockTemplate(ctx, array, name, pre); err != nil {
			return err
		}
		t, err = e.point(ctx, array, t, cmp.Or(state, t.State), cmp.Or(version, t.Current.Number))
		return err
	})
	return t, err
}

// point gives a locked template a state and one of its versions.
func (e *edit) point(ctx context.Context, array string, t registry.Template, state registry.TemplateState, version int) (registry.Template, error) {
	if state == t.State && version == t.Current.Number {
		return t, nil
	}
	if version != t.Current.Number {
		if err := e.checkRestorable(ctx, array, t.Name, version); err != nil {
			return t, err
		}
	}
	if err := e.PutTemplate(ctx, array, t.Name, state, version); err != nil {
		return t, err
	}
	e.touch(array, t.Name)
	detail := fmt.Sprintf("from %s at version %d to %s at version %d", t.State, t.Current.Number, state, version)
	if err := e.record(ctx, "changed", "template", array, t.Name, detail); err != nil {
		return t, err
	}
	return e.Template(ctx, array, t.Name)
}

// checkRestorable refuses a version that does not exist, or that uses sensors which the array has lost.
func (e *edit) checkRestorable(ctx context.Context, array, name string, version int) error {
	v, err := e.Version(ctx, array, name, version)
	if err != nil {
		return err
	}
	a, err := e.Array(ctx, array, store.NoLock)
	if err != nil {
		return err
	}
	if gone := without(v.SensorIDs, geo.SensorIDs(a.Sensors)); len(gone) > 0 {
		return fault.Conflict.New("sensors_gone", "version %d of template %q uses sensors that the array no longer has (%s); put them back first", version, name, abridge(gone))
	}
	return nil
}

// DeleteTemplate deletes a template and all its versions.
func (s *Service) DeleteTemplate(ctx context.Context, array, name string, pre Precondition) error {
	return s.edit(ctx, func(e *edit) error {
		if _, err := e.lockTemplate(ctx, array, name, pre); err != nil {
			return err
		}
		if err := e.DeleteTemplate(ctx, array, name); err != nil {
			return err
		}
		e.touch(array, name)
		return e.record(ctx, "deleted", "template", array, name, "")
	})
}

// Template returns a template at its current version.
func (s *Service) Template(ctx context.Context, array, name string) (registry.Template, error) {
	return within(ctx, s, array, func(q store.Queries) (registry.Template, error) { return q.Template(ctx, array, name) })
}

// Templates lists an array's templates by name.
func (s *Service) Templates(ctx context.Context, array string, f registry.TemplateFilter, p registry.Paging) (registry.Page[registry.Template], error) {
	return within(ctx, s, array, func(q store.Queries) (registry.Page[registry.Template], error) { return q.Templates(ctx, array, f, p) })
}

// Versions lists a template's versions, newest first.
func (s *Service) Versions(ctx context.Context, array, name string, p registry.Paging) (registry.Page[registry.Version], error) {
	return within(ctx, s, array, func(q store.Queries) (page registry.Page[registry.Version], err error) {
		if _, err := q.Template(ctx, array, name); err != nil {
			return page, err
		}
		return q.Versions(ctx, array, name, p)
	})
}

// Version returns one version of a template, or the current one for zero.
func (s *Service) Version(ctx context.Context, array, name string, number int) (registry.Version, error) {
	return within(ctx, s, array, func(q store.Queries) (registry.Version, error) { return version(ctx, q, array, name, number) })
}

func version(ctx context.Context, q store.Queries, array, name string, number int) (registry.Version, error) {
	t, err := q.Template(ctx, array, name)
	if err != nil || number == 0 {
		return t.Current, err
	}
	return q.Version(ctx, array, name, number)
}

// Learnt is a version of a template with its numbers.
type Learnt struct {
	registry.Learnt
	Array, Template string
	Version         registry.Version
	Plan            *spectral.Plan
}

// Learnt returns the numbers of one version of a template, or of the current one for zero.
func (s *Service) Learnt(ctx context.Context, array, name string, number int) (Learnt, error) {
	return within(ctx, s, array, func(q store.Queries) (l Learnt, err error) {
		l.Array, l.Template = array, name
		if l.Version, err = version(ctx, q, array, name, number); err != nil {
			return l, err
		}
		if _, l.Plan, err = storedPlan(ctx, q, array, l.Version.Recipe, store.NoLock); err != nil {
			return l, err
		}
		const bytesAnElement = 128 // stored, decoded, and as JSON
		n := len(l.Version.SensorIDs)
		if err := admit.Grow(ctx, int64(bytesAnElement*n*n*len(l.Plan.Frequencies()))); err != nil {
			return l, err
		}
		l.Learnt, err = q.Learnt(ctx, array, name, l.Version.Number)
		return l, err
	})
}
