package api

import (
	"context"

	"github.com/matchfield/matchfield/api/internal/rest"
	"github.com/matchfield/matchfield/internal/registry"
)

func (s *server) PutSource(ctx context.Context, req rest.PutSourceRequestObject) (rest.PutSourceResponseObject, error) {
	in := value(req.Body)
	position, err := parsePoint("the source", in.Latitude, in.Longitude)
	if err != nil {
		return nil, err
	}
	saved, err := s.svc.PutSource(ctx, registry.Source{
		Name: req.Source, Description: in.Description, Position: position, DepthKm: in.DepthKm, VelocitiesKmS: in.VelocitiesKmS,
	})
	if saved.Created {
		return rest.PutSource201JSONResponse(source(saved.Value)), err
	}
	return rest.PutSource200JSONResponse(source(saved.Value)), err
}

func (s *server) GetSource(ctx context.Context, req rest.GetSourceRequestObject) (rest.GetSourceResponseObject, error) {
	found, err := s.svc.Source(ctx, req.Source)
	return rest.GetSource200JSONResponse(source(found)), err
}

func (s *server) ListSources(ctx context.Context, req rest.ListSourcesRequestObject) (rest.ListSourcesResponseObject, error) {
	page, err := s.svc.Sources(ctx, paging(req.Params.Limit, req.Params.Cursor))
	return rest.ListSources200JSONResponse{Items: each(page.Items, source), NextCursor: nullIfZero(page.Next)}, err
}

func (s *server) DeleteSource(ctx context.Context, req rest.DeleteSourceRequestObject) (rest.DeleteSourceResponseObject, error) {
	return rest.DeleteSource204Response{}, s.svc.DeleteSource(ctx, req.Source)
}

func source(s registry.Source) rest.Source {
	out := rest.Source{Name: s.Name, Description: s.Description, DepthKm: s.DepthKm, VelocitiesKmS: s.VelocitiesKmS, CreatedAt: s.CreatedAt.UTC()}
	out.Latitude, out.Longitude = coordinates(s.Position)
	return out
}
