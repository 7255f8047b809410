package service

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/store"
)

// PutRecipe creates or replaces a recipe. Of one that templates use, only the miss rate may change.
func (s *Service) PutRecipe(ctx context.Context, array string, r registry.Recipe) (created bool, err error) {
	if err := errors.Join(registry.CheckName("recipe", r.Name), s.checkRecipe(r.Settings)); err != nil {
		return false, err
	}
	err = s.edit(ctx, func(e *edit) error {
		a, err := e.Array(ctx, array, store.Change)
		if err != nil {
			return err
		}
		if _, err := newPlan(r.Settings, a.Sensors); err != nil {
			return err
		}
		old, err := e.Recipe(ctx, array, r.Name)
		if created = fault.NotFound.Is(err); err != nil && !created {
			return err
		}
		if describe(old.Settings) == describe(r.Settings) {
			return nil
		}
		old.Settings.MissRate = r.Settings.MissRate
		if describe(old.Settings) != describe(r.Settings) {
			if err := e.checkRecipeUnused(ctx, array, r.Name, "put the new settings under another name and rebuild the templates under that"); err != nil {
				return err
			}
		}
		if err := e.PutRecipe(ctx, array, r); err != nil {
			return err
		}
		e.touch(array, "")
		return e.record(ctx, putAction(created), "recipe", array, r.Name, describe(r.Settings))
	})
	return created, err
}

// describe writes settings out, alike for any two that mean the same.
func describe(r recipe.Recipe) string {
	text, err := json.Marshal(r)
	if err != nil {
		return fmt.Sprint(r)
	}
	return string(text)
}

// checkRecipe refuses settings that are invalid, or over this service's limits.
func (s *Service) checkRecipe(r recipe.Recipe) error {
	switch err := r.Validate(); {
	case err != nil:
		return fault.Invalid.New("invalid_recipe", "%v", err)
	case r.Bands() > s.limits.Bands:
		return fault.Invalid.New("invalid_recipe", "the recipe has %d bands, and the limit is %d: raise step_hz", r.Bands(), s.limits.Bands)
	case r.WindowS > s.limits.Window.Seconds():
		return fault.Invalid.New("invalid_recipe", "window_s is %g, and the limit is %s", r.WindowS, s.limits.Window)
	}
	return nil
}

func newPlan(r recipe.Recipe, sensors []geo.Sensor) (*spectral.Plan, error) {
	plan, err := spectral.NewPlan(r, sensors)
	if err != nil {
		return nil, fault.Invalid.New("invalid_recipe", "%v", err)
	}
	return plan, nil
}

// storedPlan returns an array, locked as asked, and the plan of one of its recipes.
func storedPlan(ctx context.Context, q store.Queries, array, recipe string, lock store.Lock) (registry.Array, *spectral.Plan, error) {
	a, err := q.Array(ctx, array, lock)
	if err != nil {
		return a, nil, err
	}
	r, err := q.Recipe(ctx, array, recipe)
	if err != nil {
		return a, nil, err
	}
	plan, err := newPlan(r.Settings, a.Sensors)
	return a, plan, err
}

func (e *edit) checkRecipeUnused(ctx context.Context, array, name, remedy string) error {
	users, err := e.RecipeUsers(ctx, array, name)
	if err != nil || len(users) == 0 {
		return err
	}
	return inUse("recipe", name, users, remedy)
}

// Recipe returns one of an array's recipes.
func (s *Service) Recipe(ctx context.Context, array, name string) (registry.Recipe, error) {
	return within(ctx, s, array, func(q store.Queries) (registry.Recipe, error) { return q.Recipe(ctx, array, name) })
}

// Recipes lists an array's recipes by name.
func (s *Service) Recipes(ctx context.Context, array string, p registry.Paging) (registry.Page[registry.Recipe], error) {
	return within(ctx, s, array, func(q store.Queries) (registry.Page[registry.Recipe], error) { return q.Recipes(ctx, array, p) })
}

// DeleteRecipe deletes a recipe that is neither the default nor used by a template.
func (s *Service) DeleteRecipe(ctx context.Context, array, name string) error {
	return s.edit(ctx, func(e *edit) error {
		if _, _, err := storedPlan(ctx, e.Queries, array, name, store.Change); err != nil {
			return err
		}
		if err := e.checkRecipeUnused(ctx, array, name, "delete them first"); err != nil {
			return err
		}
		if name == registry.DefaultRecipe {
			return fault.Conflict.New("recipe_in_use", "every array has the recipe %q; replace it instead", name)
		}
		if err := e.DeleteRecipe(ctx, array, name); err != nil {
			return err
		}
		e.touch(array, "")
		return e.record(ctx, "deleted", "recipe", array, name, "")
	})
}
