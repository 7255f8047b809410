package service

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/google/uuid"

	"github.com/matchfield/matchfield/compute/bank"
	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/compute/wave"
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
	if saved.Warnings, err = e.service.checkUsable(ctx, a, spec, r); err != nil {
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
func (s *Service) checkUsable(ctx context.Context, a *catalog.Array, spec ArrivalSpec, r recording) ([]field.Warning, error) {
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
			doubts, err := s.doubts(ctx, shelf, spec, r, window)
			return slices.Concat(fileWarnings(r.Warnings), window.Warnings, doubts), err
		}
		refusal = cmp.Or(refusal, r.explain(err, shelf.Plan, spec.Onset))
	}
	return nil, refusal
}

// doubts tells what would make a usable window a poor member of its source's template.
func (s *Service) doubts(ctx context.Context, shelf *catalog.Shelf, spec ArrivalSpec, r recording, window *spectral.Window) (warnings []field.Warning, err error) {
	plan := shelf.Plan
	if from := plan.SpanWithNoise(spec.Onset).From; plan.Recipe().MinSNR > 0 && r.Span.From.After(from.Add(wave.Seconds(1/plan.Recipe().MaxHz))) {
		warnings = append(warnings, field.Warning{Code: spectral.NoNoise,
			Detail: fmt.Sprintf("min_snr of recipe %q cannot be applied without data from %s on", shelf.Recipe, from.Format(time.RFC3339Nano))})
	}
	i := slices.IndexFunc(shelf.Bank.Members(), func(m *bank.Member) bool { return m.Source == spec.Source && catalog.InfoOf(m).Phase == spec.Phase })
	if i < 0 {
		return warnings, nil
	}
	slot, err := s.admitWork(ctx, windowCost(plan.Recipe(), r.Traces, kernelFlopsPerS), smallerWindow)
	if err != nil {
		return nil, err
	}
	defer slot.Release()
	return append(warnings, shelf.Bank.Template(shelf.Bank.Members()[i]).CheckSensors(shelf.Bank.Observe(window), plan.Frequencies())...), nil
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
