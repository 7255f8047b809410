// Package catalog keeps every array's active templates in memory, so that
// scoring a window makes no query.
//
// What readers see is immutable. A refresh builds the next state beside it,
// reloading only the templates that changed, and swaps it in at once.
package catalog

import (
	"context"
	"maps"
	"sync/atomic"

	"golang.org/x/sync/semaphore"

	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/store"
)

// Catalog mirrors the store. It is safe for concurrent use.
type Catalog struct {
	store  *store.Store
	arrays atomic.Pointer[map[string]*Array]

	// turn is held during a refresh, so that an older snapshot never replaces a newer one.
	turn *semaphore.Weighted
}

// Array is an array with a shelf for each of its recipes.
type Array struct {
	registry.Array
	Shelves map[string]*Shelf
	ids     map[string]bool
}

// Has reports whether the array has the sensor of that canonical id.
func (a *Array) Has(id string) bool { return a.ids[id] }

// Shelf returns the shelf of a recipe.
func (a *Array) Shelf(recipe string) (*Shelf, error) {
	if shelf := a.Shelves[recipe]; shelf != nil {
		return shelf, nil
	}
	return nil, registry.NoRecipe(a.Name, recipe)
}

// New returns an empty catalog of s.
func New(s *store.Store) *Catalog {
	c := &Catalog{store: s, turn: semaphore.NewWeighted(1)}
	c.arrays.Store(&map[string]*Array{})
	return c
}

// Array returns the named array as it now stands.
func (c *Catalog) Array(name string) (*Array, error) {
	if a := (*c.arrays.Load())[name]; a != nil {
		return a, nil
	}
	return nil, registry.NoArray(name)
}

// Templates counts the templates held.
func (c *Catalog) Templates() (n int) {
	for _, a := range *c.arrays.Load() {
		for _, shelf := range a.Shelves {
			n += shelf.Bank.Len()
		}
	}
	return n
}

// Sync refreshes every array, for when changes may have been missed.
func (c *Catalog) Sync(ctx context.Context) error {
	names := maps.Clone(*c.arrays.Load()) // those that have gone need a refresh too
	stored, err := c.store.Arrays(ctx, registry.Paging{})
	if err != nil {
		return err
	}
	for _, a := range stored.Items {
		names[a.Name] = nil
	}
	for name := range names {
		if err := c.Refresh(ctx, name, ""); err != nil {
			return err
		}
	}
	return nil
}

// Refresh brings an array up to date: its sensors, its recipes, and the named
// template or, if that is empty, all its templates.
func (c *Catalog) Refresh(ctx context.Context, array, template string) error {
	if err := c.turn.Acquire(ctx, 1); err != nil {
		return err
	}
	defer c.turn.Release(1)
	arrays := maps.Clone(*c.arrays.Load())
	err := c.store.Read(ctx, func(q store.Queries) (err error) {
		arrays[array], err = load(ctx, q, arrays[array], array, template)
		return err
	})
	if fault.NotFound.Is(err) {
		delete(arrays, array)
	} else if err != nil {
		return err
	}
	c.arrays.Store(&arrays)
	return nil
}

// RefreshLayout brings an array's sensors and recipes up to date.
func (c *Catalog) RefreshLayout(ctx context.Context, array string) error {
	return c.Refresh(ctx, array, "-") // no template can have this name
}

// load returns the array as q has it, sharing what it can with old, which may be nil.
func load(ctx context.Context, q store.Queries, old *Array, name, template string) (*Array, error) {
	record, err := q.Array(ctx, name, store.NoLock)
	if err != nil {
		return nil, err
	}
	recipes, err := q.Recipes(ctx, name, registry.Paging{})
	if err != nil {
		return nil, err
	}
	a := &Array{Array: record, Shelves: map[string]*Shelf{}, ids: map[string]bool{}}
	for _, s := range record.Sensors {
		a.ids[s.ID] = true
	}
	for _, r := range recipes.Items {
		if old != nil && old.Shelves[r.Name].serves(r.Settings, record.Sensors) {
			a.Shelves[r.Name] = old.Shelves[r.Name]
			continue
		}
		if a.Shelves[r.Name], err = NewShelf(r, record.Sensors); err != nil {
			return nil, err
		}
		template = "" // an empty shelf needs all its templates
	}
	active, err := q.ActiveRevisions(ctx, name, template)
	if err != nil {
		return nil, err
	}
	for recipe, shelf := range a.Shelves {
		if a.Shelves[recipe], err = shelf.restock(ctx, q, name, template, active); err != nil {
			return nil, err
		}
	}
	return a, nil
}
