package api

import (
	"context"

	"github.com/matchfield/matchfield/api/internal/rest"
	"github.com/matchfield/matchfield/internal/registry"
)

func (s *server) ListHistory(ctx context.Context, req rest.ListHistoryRequestObject) (rest.ListHistoryResponseObject, error) {
	p := req.Params
	page, err := s.svc.History(ctx, registry.ChangeFilter{Array: value(p.Array), Kind: value(p.Kind), Name: value(p.Name)}, paging(p.Limit, p.Cursor))
	return rest.ListHistory200JSONResponse{Items: each(page.Items, change), NextCursor: nullIfZero(page.Next)}, err
}

func change(c registry.Change) rest.Change {
	return rest.Change{At: c.At.UTC(), Actor: c.Actor, Action: c.Action, Kind: c.Kind, Name: c.Name, Array: nullIfZero(c.Array), Detail: c.Detail}
}
