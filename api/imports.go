package api

import (
	"context"

	"github.com/matchfield/matchfield/api/internal/rest"
	"github.com/matchfield/matchfield/service"
)

func (s *server) StartImport(ctx context.Context, req rest.StartImportRequestObject) (rest.StartImportResponseObject, error) {
	p := req.Params
	params := service.ImportParams{Uploads: commaList(p.Uploads), Phase: value(p.Phase), Recipe: value(p.Recipe), SkipDamaged: value(p.SkipDamaged)}
	j, err := s.svc.StartImport(ctx, req.Array, params, stream(req.Body, req.ContentType))
	return rest.StartImport202JSONResponse{JobStartedJSONResponse: started(j)}, err
}
