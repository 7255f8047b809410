package store

import (
	"context"

	"github.com/jackc/pgx/v5"

	"github.com/matchfield/matchfield/internal/registry"
)

const selectRecipes = `SELECT name, settings FROM recipes WHERE array_name = $1 `

// Recipe returns one of an array's recipes. The array's lock guards it.
func (q Queries) Recipe(ctx context.Context, array, name string) (registry.Recipe, error) {
	return one(ctx, q, pgx.RowToStructByPos[registry.Recipe], registry.NoRecipe(array, name), selectRecipes+`AND name = $2`, array, name)
}

// Recipes lists an array's recipes by name.
func (q Queries) Recipes(ctx context.Context, array string, p registry.Paging) (registry.Page[registry.Recipe], error) {
	return paginate(p, func(r registry.Recipe) string { return r.Name }, func(after *string, limit *int) ([]registry.Recipe, error) {
		return all(ctx, q, pgx.RowToStructByPos[registry.Recipe],
			selectRecipes+`AND name > coalesce($2, '') ORDER BY name LIMIT $3`, array, after, limit)
	})
}

// PutRecipe creates or replaces a recipe.
func (q Queries) PutRecipe(ctx context.Context, array string, r registry.Recipe) error {
	return q.exec(ctx, `
		INSERT INTO recipes (array_name, name, settings) VALUES ($1, $2, $3)
		ON CONFLICT (array_name, name) DO UPDATE SET settings = excluded.settings`, array, r.Name, r.Settings)
}

// DeleteRecipe deletes a recipe that no template uses.
func (q Queries) DeleteRecipe(ctx context.Context, array, name string) error {
	return q.exec(ctx, `DELETE FROM recipes WHERE array_name = $1 AND name = $2`, array, name)
}
