package service

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/store"
)

func describeLabel(l registry.Label) string {
	words := []string{cmp.Or(l.Source, "unlabelled"), l.Phase, fmt.Sprintf("weight %g", l.Weight)}
	if l.Excluded {
		words = append(words, "excluded")
	}
	if l.Note != "" {
		words = append(words, fmt.Sprintf("note %q", l.Note))
	}
	return strings.Join(words, ", ")
}

// Arrival returns one arrival.
func (s *Service) Arrival(ctx context.Context, array, id string) (registry.Arrival, error) {
	return within(ctx, s, array, func(q store.Queries) (registry.Arrival, error) { return q.Arrival(ctx, array, id, store.NoLock) })
}

// Arrivals lists an array's arrivals by onset.
func (s *Service) Arrivals(ctx context.Context, array string, f registry.ArrivalFilter, p registry.Paging) (registry.Page[registry.Arrival], error) {
	return within(ctx, s, array, func(q store.Queries) (registry.Page[registry.Arrival], error) { return q.Arrivals(ctx, array, f, p) })
}

// ArrivalWaveform returns the traces kept with an arrival.
func (s *Service) ArrivalWaveform(ctx context.Context, array, id string) ([]wave.Trace, error) {
	return within(ctx, s, array, func(q store.Queries) ([]wave.Trace, error) { return q.ArrivalWaveform(ctx, array, id) })
}

// RelabelArrival lets change alter an arrival's label.
func (s *Service) RelabelArrival(ctx context.Context, array, id string, pre Precondition, change func(*registry.Label)) (a registry.Arrival, err error) {
	err = s.edit(ctx, func(e *edit) error {
		a, err = e.relabel(ctx, array, id, pre, change)
		return err
	})
	return a, err
}

func (e *edit) relabel(ctx context.Context, array, id string, pre Precondition, change func(*registry.Label)) (registry.Arrival, error) {
	old, err := e.Arrival(ctx, array, id, store.Change)
	if err != nil {
		return old, err
	}
	label := old.Label
	change(&label)
	if err := cmp.Or(pre.check("arrival", id, old.Revision), e.checkLabel(ctx, label)); err != nil || label == old.Label {
		return old, err
	}
	if err := e.record(ctx, "changed", "arrival", array, old.ID, "from "+describeLabel(old.Label)+" to "+describeLabel(label)); err != nil {
		return old, err
	}
	return e.LabelArrival(ctx, array, id, label)
}

// DeleteArrival deletes an arrival that no version of a template was built from.
func (s *Service) DeleteArrival(ctx context.Context, array, id string, pre Precondition) error {
	return s.edit(ctx, func(e *edit) error {
		a, err := e.Arrival(ctx, array, id, store.Delete)
		if err != nil {
			return err
		}
		users, err := e.ArrivalUsers(ctx, array, id)
		if err := cmp.Or(err, pre.check("arrival", id, a.Revision)); err != nil {
			return err
		}
		if len(users) > 0 {
			return inUse("arrival", id, users, "exclude it and rebuild instead, or delete them first")
		}
		if err := e.DeleteArrival(ctx, array, id); err != nil {
			return err
		}
		return e.record(ctx, "deleted", "arrival", array, a.ID, describeLabel(a.Label))
	})
}

// namedArrivals returns the arrivals of the given ids, by onset, or says which one is absent.
func namedArrivals(ctx context.Context, q store.Queries, array string, ids []string) ([]registry.Arrival, error) {
	page, err := q.Arrivals(ctx, array, registry.ArrivalFilter{IDs: ids}, registry.Paging{})
	if err != nil {
		return nil, err
	}
	found := map[string]bool{}
	for _, a := range page.Items {
		found[a.ID] = true
	}
	for _, id := range ids {
		if !found[strings.ToLower(id)] {
			return nil, registry.NoArrival(array, id)
		}
	}
	if len(page.Items) == 0 {
		return nil, fault.Invalid.New("no_arrivals", "the list of arrivals is empty")
	}
	return page.Items, nil
}
