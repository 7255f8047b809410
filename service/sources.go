package service

import (
	"context"
	"maps"
	"reflect"

	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/store"
)

// PutSource creates or replaces a source.
func (s *Service) PutSource(ctx context.Context, source registry.Source) (saved Saved[registry.Source], err error) {
	err = s.edit(ctx, func(e *edit) error {
		saved, err = e.putSource(ctx, source)
		return err
	})
	return saved, err
}

func (e *edit) putSource(ctx context.Context, next registry.Source) (saved Saved[registry.Source], err error) {
	if err := registry.CheckName("source", next.Name); err != nil {
		return saved, err
	}
	for phase := range next.VelocitiesKmS {
		if err := registry.CheckPhase(phase); err != nil {
			return saved, err
		}
	}
	if saved.Created, err = e.CreateSource(ctx, next.Name); err != nil {
		return saved, err
	}
	old, err := e.Source(ctx, next.Name, store.Change)
	if err != nil {
		return saved, err
	}
	next.CreatedAt, next.LocationEdition = old.CreatedAt, old.LocationEdition
	if maps.Equal(next.VelocitiesKmS, old.VelocitiesKmS) && reflect.DeepEqual(next.Position, old.Position) {
		next.VelocitiesKmS = old.VelocitiesKmS // nil and empty are alike
	} else {
		next.LocationEdition++
	}
	saved.Value = next
	if !saved.Created && reflect.DeepEqual(old, next) {
		return saved, nil
	}
	if err := e.UpdateSource(ctx, next); err != nil {
		return saved, err
	}
	return saved, e.record(ctx, putAction(saved.Created), "source", "", next.Name, "")
}

// Source returns the named source.
func (s *Service) Source(ctx context.Context, name string) (registry.Source, error) {
	return s.store.Source(ctx, name, store.NoLock)
}

// Sources lists sources by name.
func (s *Service) Sources(ctx context.Context, p registry.Paging) (registry.Page[registry.Source], error) {
	return s.store.Sources(ctx, p)
}

// DeleteSource deletes a source that no arrival or template names.
func (s *Service) DeleteSource(ctx context.Context, name string) error {
	return s.edit(ctx, func(e *edit) error {
		if _, err := e.Source(ctx, name, store.Delete); err != nil {
			return err
		}
		users, err := e.SourceUsers(ctx, name)
		if err != nil {
			return err
		}
		if len(users) > 0 {
			return inUse("source", name, users, "delete or relabel them first")
		}
		if err := e.DeleteSource(ctx, name); err != nil {
			return err
		}
		return e.record(ctx, "deleted", "source", "", name, "")
	})
}
