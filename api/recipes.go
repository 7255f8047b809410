package api

import (
	"context"

	"github.com/matchfield/matchfield/api/internal/rest"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/internal/registry"
)

func (s *server) PutRecipe(ctx context.Context, req rest.PutRecipeRequestObject) (rest.PutRecipeResponseObject, error) {
	r := registry.Recipe{Name: req.Recipe, Settings: settings(*req.Body, recipe.Default())}
	switch created, err := s.svc.PutRecipe(ctx, req.Array, r); {
	case err != nil:
		return nil, err
	case created:
		return rest.PutRecipe201JSONResponse(recipeOut(r)), nil
	}
	return rest.PutRecipe200JSONResponse(recipeOut(r)), nil
}

// settings returns base with the fields that in gives. A new band without a step keeps the number of bands.
func settings(in rest.RecipeInput, base recipe.Recipe) recipe.Recipe {
	r := base
	r.Estimator = recipe.Estimator(or(in.Estimator, rest.Estimator(base.Estimator)))
	r.Statistic = recipe.Statistic(or(in.Statistic, rest.Statistic(base.Statistic)))
	r.WindowS, r.LeadS = or(in.WindowS, base.WindowS), or(in.LeadS, base.LeadS)
	r.MinHz, r.MaxHz = or(in.MinHz, base.MinHz), or(in.MaxHz, base.MaxHz)
	if (r.MinHz != base.MinHz || r.MaxHz != base.MaxHz) && r.MaxHz > r.MinHz && base.Bands() > 1 {
		r.StepHz = (r.MaxHz - r.MinHz) / float64(base.Bands()-1)
	}
	r.StepHz = or(in.StepHz, r.StepHz)
	r.TimeBandwidth, r.Tapers = or(in.TimeBandwidth, base.TimeBandwidth), or(in.Tapers, base.Tapers)
	r.MinSNR, r.MissRate = or(in.MinSNR, base.MinSNR), or(in.MissRate, base.MissRate)
	if in.BandWeights != nil {
		r.BandWeights = in.BandWeights
	}
	if in.Sensors != nil {
		r.Sensors = in.Sensors
	}
	if in.DelaysS != nil {
		r.DelaysS = in.DelaysS
	}
	return r
}

func (s *server) GetRecipe(ctx context.Context, req rest.GetRecipeRequestObject) (rest.GetRecipeResponseObject, error) {
	r, err := s.svc.Recipe(ctx, req.Array, req.Recipe)
	if err != nil {
		return nil, err
	}
	return rest.GetRecipe200JSONResponse(recipeOut(r)), nil
}

func (s *server) ListRecipes(ctx context.Context, req rest.ListRecipesRequestObject) (rest.ListRecipesResponseObject, error) {
	page, err := s.svc.Recipes(ctx, req.Array, paging(req.Params.Limit, req.Params.Cursor))
	return rest.ListRecipes200JSONResponse{Items: each(page.Items, recipeOut), NextCursor: nullIfZero(page.Next)}, err
}

func (s *server) DeleteRecipe(ctx context.Context, req rest.DeleteRecipeRequestObject) (rest.DeleteRecipeResponseObject, error) {
	return rest.DeleteRecipe204Response{}, s.svc.DeleteRecipe(ctx, req.Array, req.Recipe)
}

func recipeOut(named registry.Recipe) rest.Recipe {
	r := named.Settings
	return rest.Recipe{
		Name: named.Name, Estimator: rest.Estimator(r.Estimator), WindowS: r.WindowS, LeadS: r.LeadS,
		MinHz: r.MinHz, MaxHz: r.MaxHz, StepHz: r.StepHz, FrequenciesHz: r.Frequencies(),
		TimeBandwidth: r.TimeBandwidth, Tapers: r.Tapers, Statistic: rest.Statistic(r.Statistic),
		BandWeights: r.BandWeights, MinSNR: r.MinSNR, Sensors: r.Sensors, DelaysS: r.DelaysS, MissRate: r.MissRate,
	}
}
