package service

import (
	"cmp"
	"context"
	"time"

	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/service/internal/catalog"
	"github.com/matchfield/matchfield/store"
)

// saveAttribution keeps an answer, with as much of its waveform as an arrival would, and returns its id.
func (s *Service) saveAttribution(ctx context.Context, a *catalog.Array, c *Classification, traces []wave.Trace) (string, error) {
	saved := registry.Attribution{Answer: c.Answer, ID: newID(), State: registry.Pending, Onset: c.Onset, CreatedAt: time.Now(), CreatedBy: actor(ctx)}
	return saved.ID, s.store.CreateAttribution(ctx, a.Name, saved, newKeeper(a, c.Onset, nil).cut(traces))
}

// ReviewAttribution makes an arrival of a saved attribution. What spec leaves zero is taken from the answer.
func (s *Service) ReviewAttribution(ctx context.Context, array, id string, spec ArrivalSpec) (saved registry.Attribution, err error) {
	a, err := s.currentArray(ctx, array)
	if err != nil {
		return saved, err
	}
	err = s.edit(ctx, func(e *edit) error {
		if saved, err = e.Attribution(ctx, array, id, store.Change); err != nil {
			return err
		}
		if spec.Source = cmp.Or(spec.Source, saved.Source); spec.Source == "" {
			return fault.Invalid.New("source_needed", "the verdict was %q, so there is no source to confirm; give source", saved.Verdict)
		}
		spec.Onset, spec.Phase = cmp.Or(spec.Onset, saved.Onset), cmp.Or(spec.Phase, likelyPhase(saved.Candidates, spec.Source))
		traces, err := e.AttributionWaveform(ctx, array, id)
		if err != nil {
			return err
		}
		arrival, err := e.createArrival(ctx, a, spec, recordingOf(traces))
		switch {
		case err != nil || arrival.Value.ID == saved.Arrival:
			return err
		case saved.State != registry.Pending:
			return fault.Conflict.New("already_reviewed", "attribution %s was %s and made arrival %s; relabel that instead", id, saved.State, saved.Arrival)
		}
		if saved.Arrival, saved.State = arrival.Value.ID, registry.Corrected; spec.Source == saved.Source {
			saved.State = registry.Confirmed
		}
		if err := e.ReviewAttribution(ctx, array, saved); err != nil {
			return err
		}
		return e.record(ctx, string(saved.State), "attribution", array, saved.ID, "as "+spec.Source+", making arrival "+saved.Arrival)
	})
	return saved, err
}

// likelyPhase returns the phase of the source's candidate, else that of the first, else "".
func likelyPhase(candidates []registry.Candidate, source string) (phase string) {
	for i, c := range candidates {
		if i == 0 || c.Source == source {
			phase = c.Phase
		}
	}
	return phase
}

// Attribution returns one saved attribution.
func (s *Service) Attribution(ctx context.Context, array, id string) (registry.Attribution, error) {
	return within(ctx, s, array, func(q store.Queries) (registry.Attribution, error) {
		return q.Attribution(ctx, array, id, store.NoLock)
	})
}

// Attributions lists an array's saved attributions by onset: those in one state, or all if it is empty.
func (s *Service) Attributions(ctx context.Context, array string, state registry.ReviewState, p registry.Paging) (registry.Page[registry.Attribution], error) {
	return within(ctx, s, array, func(q store.Queries) (registry.Page[registry.Attribution], error) {
		return q.Attributions(ctx, array, state, p)
	})
}

// AttributionWaveform returns the traces kept with an attribution.
func (s *Service) AttributionWaveform(ctx context.Context, array, id string) ([]wave.Trace, error) {
	return within(ctx, s, array, func(q store.Queries) ([]wave.Trace, error) { return q.AttributionWaveform(ctx, array, id) })
}

// DeleteAttribution dismisses a saved attribution.
func (s *Service) DeleteAttribution(ctx context.Context, array, id string) error {
	return s.edit(ctx, func(e *edit) error {
		saved, err := e.Attribution(ctx, array, id, store.Delete)
		if err != nil {
			return err
		}
		if err := e.DeleteAttribution(ctx, array, id); err != nil {
			return err
		}
		return e.record(ctx, "deleted", "attribution", array, saved.ID, "")
	})
}
