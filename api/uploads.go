package api

import (
	"context"
	"io"

	"github.com/matchfield/matchfield/api/internal/rest"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/service"
)

func (s *server) CreateUpload(ctx context.Context, req rest.CreateUploadRequestObject) (rest.CreateUploadResponseObject, error) {
	p := req.Params
	spec := service.UploadSpec{Name: value(p.Name), Keep: wave.Seconds(value(p.ExpiresInS)), SkipDamaged: value(p.SkipDamaged)}
	saved, err := s.svc.CreateUpload(ctx, req.Array, spec, stream(req.Body, req.ContentType))
	response := upload(saved.Value)
	response.Warnings = warnings(saved.Warnings)
	return rest.CreateUpload201JSONResponse(response), err
}

// stream hands a body to the service unread.
func stream(body io.Reader, contentType string) service.Stream {
	s := service.Stream{Reader: body, ContentType: contentType}
	if b, ok := body.(*requestBody); ok {
		s.Size = b.size
	}
	return s
}

func (s *server) GetUpload(ctx context.Context, req rest.GetUploadRequestObject) (rest.GetUploadResponseObject, error) {
	u, err := s.svc.Upload(ctx, req.Array, req.ID)
	return rest.GetUpload200JSONResponse(upload(u)), err
}

func (s *server) ListUploads(ctx context.Context, req rest.ListUploadsRequestObject) (rest.ListUploadsResponseObject, error) {
	page, err := s.svc.Uploads(ctx, req.Array, paging(req.Params.Limit, req.Params.Cursor))
	return rest.ListUploads200JSONResponse{Items: each(page.Items, upload), NextCursor: nullIfZero(page.Next)}, err
}

func (s *server) DeleteUpload(ctx context.Context, req rest.DeleteUploadRequestObject) (rest.DeleteUploadResponseObject, error) {
	return rest.DeleteUpload204Response{}, s.svc.DeleteUpload(ctx, req.Array, req.ID)
}

func upload(u registry.Upload) rest.Upload {
	return rest.Upload{
		ID: u.ID, Name: u.Name, Sensors: u.SensorIDs, Start: u.Span.From, End: u.Span.To, Samples: u.Samples,
		ExpiresAt: u.ExpiresAt.UTC(), CreatedAt: u.CreatedAt.UTC(), CreatedBy: u.CreatedBy,
	}
}
