package api

import (
	"context"
	"slices"

	"github.com/matchfield/matchfield/api/internal/rest"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/service"
)

func (s *server) PutTemplate(ctx context.Context, req rest.PutTemplateRequestObject) (rest.PutTemplateResponseObject, error) {
	spec, err := templateSpec(*req.Body)
	if err != nil {
		return nil, err
	}
	pre := precondition(req.Params.IfMatch)
	pre.Absent = req.Params.IfNoneMatch != nil
	saved, err := s.svc.PutTemplate(ctx, req.Array, req.Template, spec, pre)
	out := built(saved)
	if saved.Created {
		return rest.PutTemplate201JSONResponse{Body: out.Body, Headers: rest.PutTemplate201ResponseHeaders(out.Headers)}, err
	}
	return rest.PutTemplate200JSONResponse{CurrentTemplateJSONResponse: out}, err
}

func templateSpec(in rest.TemplateInput) (service.TemplateSpec, error) {
	spec := service.TemplateSpec{
		Source: in.Source, Recipe: value(in.Recipe), Phase: value(in.Phase), Arrivals: in.Arrivals,
		Rank: value(in.Rank), State: registry.TemplateState(value(in.State)),
	}
	switch backazimuth, slowness, velocity := in.BackazimuthDeg, in.SlownessSKm, in.VelocityKmS; {
	case backazimuth == nil && slowness == nil:
		spec.VelocityKmS = value(velocity)
	case backazimuth == nil || (slowness == nil) == (velocity == nil):
		return spec, fault.Invalid.New("invalid_slowness", "give backazimuth_deg with one of slowness_s_km and velocity_km_s, or velocity_km_s alone")
	case velocity != nil:
		spec.Slowness = new(geo.NewSlowness(*backazimuth, *velocity))
	default:
		spec.Slowness = new(geo.NewSlowness(*backazimuth, 1 / *slowness))
	}
	return spec, nil
}

func (s *server) RebuildTemplate(ctx context.Context, req rest.RebuildTemplateRequestObject) (rest.RebuildTemplateResponseObject, error) {
	saved, err := s.svc.RebuildTemplate(ctx, req.Array, req.Template, precondition(req.Params.IfMatch))
	return rest.RebuildTemplate200JSONResponse{CurrentTemplateJSONResponse: built(saved)}, err
}

func (s *server) StartRebuild(ctx context.Context, req rest.StartRebuildRequestObject) (rest.StartRebuildResponseObject, error) {
	in := value(req.Body)
	j, err := s.svc.StartRebuild(ctx, req.Array, service.RebuildParams{Recipe: recipeName(in.Recipe), ToRecipe: value(in.ToRecipe), Move: in.Move})
	return rest.StartRebuild202JSONResponse{JobStartedJSONResponse: started(j)}, err
}

func (s *server) UpdateTemplate(ctx context.Context, req rest.UpdateTemplateRequestObject) (rest.UpdateTemplateResponseObject, error) {
	state := registry.TemplateState(value(req.Body.State))
	t, err := s.svc.UpdateTemplate(ctx, req.Array, req.Template, state, value(req.Body.Version), precondition(req.Params.IfMatch))
	return rest.UpdateTemplate200JSONResponse{CurrentTemplateJSONResponse: current(t)}, err
}

func (s *server) GetTemplate(ctx context.Context, req rest.GetTemplateRequestObject) (rest.GetTemplateResponseObject, error) {
	t, err := s.svc.Template(ctx, req.Array, req.Template)
	return rest.GetTemplate200JSONResponse{CurrentTemplateJSONResponse: current(t)}, err
}

func (s *server) ListTemplates(ctx context.Context, req rest.ListTemplatesRequestObject) (rest.ListTemplatesResponseObject, error) {
	p := req.Params
	filter := registry.TemplateFilter{Source: value(p.Source), Recipe: value(p.Recipe), State: registry.TemplateState(value(p.State))}
	page, err := s.svc.Templates(ctx, req.Array, filter, paging(p.Limit, p.Cursor))
	return rest.ListTemplates200JSONResponse{Items: each(page.Items, template), NextCursor: nullIfZero(page.Next)}, err
}

func (s *server) DeleteTemplate(ctx context.Context, req rest.DeleteTemplateRequestObject) (rest.DeleteTemplateResponseObject, error) {
	return rest.DeleteTemplate204Response{}, s.svc.DeleteTemplate(ctx, req.Array, req.Template, precondition(req.Params.IfMatch))
}

func (s *server) GetTemplateVersion(ctx context.Context, req rest.GetTemplateVersionRequestObject) (rest.GetTemplateVersionResponseObject, error) {
	v, err := s.svc.Version(ctx, req.Array, req.Template, req.Version)
	return rest.GetTemplateVersion200JSONResponse(version(v)), err
}

func (s *server) ListTemplateVersions(ctx context.Context, req rest.ListTemplateVersionsRequestObject) (rest.ListTemplateVersionsResponseObject, error) {
	page, err := s.svc.Versions(ctx, req.Array, req.Template, paging(req.Params.Limit, req.Params.Cursor))
	return rest.ListTemplateVersions200JSONResponse{Items: each(page.Items, version), NextCursor: nullIfZero(page.Next)}, err
}

func (s *server) GetTemplateVectors(ctx context.Context, req rest.GetTemplateVectorsRequestObject) (rest.GetTemplateVectorsResponseObject, error) {
	l, err := s.svc.Learnt(ctx, req.Array, req.Template, value(req.Params.Version))
	if err != nil {
		return nil, err
	}
	v := l.Field.Vectors
	out := rest.GetTemplateVectors200JSONResponse{
		Version: l.Version.Number, Sensors: l.Field.SensorIDs, FrequenciesHz: l.Plan.Frequencies(),
		Eigenvalues: rows(l.Field.Eigenvalues, v.Sensors),
	}
	out.Real, out.Imag = parts(v.Data, v.Rank, v.Sensors)
	return out, nil
}

func (s *server) GetTemplateCovariances(ctx context.Context, req rest.GetTemplateCovariancesRequestObject) (rest.GetTemplateCovariancesResponseObject, error) {
	l, err := s.svc.Learnt(ctx, req.Array, req.Template, value(req.Params.Version))
	if err != nil {
		return nil, err
	}
	c := l.Field.Ensemble
	out := rest.GetTemplateCovariances200JSONResponse{Version: l.Version.Number, Sensors: l.Field.SensorIDs, FrequenciesHz: l.Plan.Frequencies()}
	out.Real, out.Imag = parts(c.Data, c.Sensors, c.Sensors)
	return out, nil
}

// rows cuts a flat matrix into rows of n.
func rows[T any](flat []T, n int) [][]T { return slices.Collect(slices.Chunk(flat, n)) }

// parts splits a flat series of m by n matrices into their real and imaginary parts.
func parts(flat []complex128, m, n int) (re, im [][][]float64) {
	re = rows(rows(each(flat, func(z complex128) float64 { return real(z) }), n), m)
	im = rows(rows(each(flat, func(z complex128) float64 { return imag(z) }), n), m)
	return re, im
}

func built(saved service.Saved[registry.Template]) rest.CurrentTemplateJSONResponse {
	out := current(saved.Value)
	out.Body.Warnings = warnings(saved.Warnings)
	return out
}

func current(t registry.Template) rest.CurrentTemplateJSONResponse {
	return rest.CurrentTemplateJSONResponse{Body: template(t), Headers: rest.CurrentTemplateResponseHeaders{ETag: etag(t.Revision)}}
}

func template(t registry.Template) rest.Template {
	v, reasons := t.Current, t.Drift.Reasons()
	return rest.Template{
		Name: t.Name, State: rest.TemplateState(t.State), Etag: etag(t.Revision), Outdated: len(reasons) > 0, OutdatedReasons: reasons,
		Version: v.Number, Source: v.Source, Phase: v.Phase, Recipe: v.Recipe, Rank: v.Rank, Arrivals: v.Used(), Sensors: v.SensorIDs,
		Label: label(v.LabelSlowness, v.LabelOrigin), CreatedAt: v.CreatedAt.UTC(), CreatedBy: v.CreatedBy,
	}
}

func version(v registry.Version) rest.TemplateVersion {
	return rest.TemplateVersion{
		Version: v.Number, Source: v.Source, Phase: v.Phase, Recipe: v.Recipe, Rank: v.Rank, Sensors: v.SensorIDs,
		Members: each(v.Members, func(m registry.Member) rest.Member {
			return rest.Member{Arrival: m.Arrival, Weight: m.Weight, LeftOut: m.LeftOut}
		}),
		Label: label(v.LabelSlowness, v.LabelOrigin), CreatedAt: v.CreatedAt.UTC(), CreatedBy: v.CreatedBy,
	}
}

func label(s geo.Slowness, origin registry.Origin) rest.LabelSlowness {
	return rest.LabelSlowness{
		Origin: rest.LabelSlownessOrigin(origin), EastSKm: s.EastSKm, NorthSKm: s.NorthSKm,
		SlownessSKm: s.SKm(), BackazimuthDeg: nullUnless(s.BackazimuthDeg()), VelocityKmS: nullUnless(s.VelocityKmS()),
	}
}
