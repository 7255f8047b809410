package api

import (
	"context"
	"io"
	"mime"
	"net/http"

	"github.com/matchfield/matchfield/api/internal/rest"
)

func (s *server) ExportArchive(ctx context.Context, req rest.ExportArchiveRequestObject) (rest.ExportArchiveResponseObject, error) {
	return archiveResponse(func(w http.ResponseWriter) error {
		return s.svc.ExportArchive(ctx, req.Array, func() io.Writer {
			w.Header().Set("Content-Type", "application/gzip")
			w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": req.Array + ".tar.gz"}))
			return w
		})
	}), nil
}

// archiveResponse stands in for the generated response, which would send its status before the array is known to exist.
type archiveResponse func(http.ResponseWriter) error

func (r archiveResponse) VisitExportArchiveResponse(w http.ResponseWriter) error { return r(w) }

func (s *server) ImportArchive(ctx context.Context, req rest.ImportArchiveRequestObject) (rest.ImportArchiveResponseObject, error) {
	a, err := s.svc.ImportArchive(ctx, req.Array, req.Body)
	return rest.ImportArchive201JSONResponse{
		Array: req.Array, Recipes: a.Recipes, Sources: a.Sources, Arrivals: a.Arrivals, Templates: a.Templates, Versions: a.Versions,
		Attributions: a.Attributions, Warnings: warnings(a.Warnings),
	}, err
}
