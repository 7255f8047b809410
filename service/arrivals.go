package service

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/service/internal/catalog"
	"github.com/matchfield/matchfield/store"
)

// ArrivalSpec describes an arrival to store. A zero Phase or Weight takes its default.
type ArrivalSpec struct {
	registry.Label
	Onset  time.Time
	Recipe string         // under which the window must be usable; empty for any
	Spare  *time.Duration // to keep either side of what the recipes need; nil for the default
}

// CreateArrival stores the waveform round an onset, unless that arrival has been stored before.
func (s *Service) CreateArrival(ctx context.Context, array string, spec ArrivalSpec, body Body) (saved Saved[registry.Arrival], err error) {
	a, err := s.currentArray(ctx, array)
	if err != nil {
		return saved, err
	}
	r, err := s.decode(ctx, body, a.Has, newKeeper(a, spec.Onset, spec.Spare).reach())
	if err != nil {
		return saved, err
	}
	err = s.edit(ctx, func(e *edit) error {
		saved, err = e.createArrival(ctx, a, spec, r)
		return err
	})
	return saved, err
}

// currentArray returns an array from the catalog after making sure that no other instance's write is still on its way.
func (s *Service) currentArray(ctx context.Context, name string) (*catalog.Array, error) {
	if err := s.catalog.RefreshLayout(ctx, name); err != nil {
		return nil, err
	}
	return s.catalog.Array(name)
}

// createArrival stores the part of r that an arrival keeps.
func (e *edit) createArrival(ctx context.Context, a *catalog.Array, spec ArrivalSpec, r recording) (saved Saved[registry.Arrival], err error) {
	spec.Phase, spec.Weight = cmp.Or(spec.Phase, registry.DefaultPhase), cmp.Or(spec.Weight, 1)
	if err := e.checkLabel(ctx, spec.Label); err != nil {
		return saved, err
	}
	r.Traces = newKeeper(a, spec.Onset, spec.Spare).cut(r.Traces)
	if saved.Warnings, err = checkUsable(a, spec, r); err != nil {
		return saved, err
	}
	arrival := registry.Arrival{
		Label: spec.Label, ID: newID(), Fingerprint: fingerprint(spec, r.Traces), Onset: spec.Onset,
		SensorIDs: traceIDs(r.Traces), Span: wave.Extent(r.Traces), CreatedAt: time.Now(),
	}
	if saved.Value, saved.Created, err = e.CreateArrival(ctx, a.Name, arrival, r.Traces); err != nil {
		return saved, err
	}
	if !saved.Created {
		if saved.Value.Label != spec.Label {
			saved.Warnings = append(saved.Warnings, field.Warning{Code: "label_kept",
				Detail: "this arrival was stored before and keeps its present label, weight and note; change them on the arrival"})
		}
		return saved, nil
	}
	twins, err := e.Arrivals(ctx, a.Name, registry.ArrivalFilter{From: spec.Onset, To: spec.Onset.Add(1)}, registry.Paging{Limit: 2})
	if err != nil {
		return saved, err
	}
	if i := slices.IndexFunc(twins.Items, func(t registry.Arrival) bool { return t.ID != arrival.ID }); i >= 0 {
		saved.Warnings = append(saved.Warnings, field.Warning{Code: "same_onset",
			Detail: fmt.Sprintf("arrival %s has the same onset; if both are one event, delete one, or it will count twice", twins.Items[i].ID)})
	}
	return saved, e.record(ctx, "created", "arrival", a.Name, arrival.ID, describeLabel(spec.Label))
}

func newID() string { return uuid.Must(uuid.NewV7()).String() }

func (e *edit) checkLabel(ctx context.Context, l registry.Label) error {
	if l.Source != "" {
		if _, err := e.Source(ctx, l.Source, store.NoLock); err != nil {
			return err
		}
	}
	return registry.CheckPhase(l.Phase)
}

// checkUsable returns the warnings of the first recipe that can use the window, or the first one's refusal.
func checkUsable(a *catalog.Array, spec ArrivalSpec, r recording) ([]field.Warning, error) {
	recipes := []string{spec.Recipe}
	if spec.Recipe == "" {
		recipes = append([]string{registry.DefaultRecipe}, slices.Sorted(maps.Keys(a.Shelves))...)
	}
	var refusal error
	for _, name := range recipes {
		shelf, err := a.Shelf(name)
		if err != nil {
			return nil, err
		}
		window, err := shelf.Plan.Cut(r.Traces, spec.Onset)
		if err == nil {
			return append(fileWarnings(r.Warnings), window.Warnings...), nil
		}
		refusal = cmp.Or(refusal, r.explain(err, shelf.Plan, spec.Onset))
	}
	return nil, refusal
}

// fingerprint identifies an upload by its label, its onset and the samples just after that,
// so that the same event matches whatever the file's format and length.
func fingerprint(spec ArrivalSpec, traces []wave.Trace) []byte {
	const samples = 16
	h := sha256.New()
	fmt.Fprintf(h, "%s %s %d", spec.Source, spec.Phase, spec.Onset.UnixNano())
	for _, t := range traces {
		// A quarter period keeps an onset halfway between two samples from turning on rounding.
		if i := t.Index(spec.Onset.Add(wave.Seconds(0.25 / t.SampleRateHz))); i >= 0 && i < len(t.Samples) {
			fmt.Fprintf(h, " %s %x", t.ID, t.Samples[i:min(i+samples, len(t.Samples))])
		}
	}
	return h.Sum(nil)
}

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
