package api

import (
	"context"

	"github.com/matchfield/matchfield/api/internal/rest"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/service"
)

func (s *server) CreateArrival(ctx context.Context, req rest.CreateArrivalRequestObject) (rest.CreateArrivalResponseObject, error) {
	p := req.Params
	onset, err := parseTime("onset", &p.Onset)
	if err != nil {
		return nil, err
	}
	body, err := s.readFile(ctx, req.Body, req.ContentType, req.Params.SkipDamaged)
	if err != nil {
		return nil, err
	}
	saved, err := s.svc.CreateArrival(ctx, req.Array, service.ArrivalSpec{
		Label: registry.Label{Source: value(p.Source), Phase: value(p.Phase), Weight: value(p.Weight), Note: value(p.Note)},
		Onset: onset, Recipe: value(p.Recipe), Spare: nullUnless(wave.Seconds(value(p.KeepS)), p.KeepS != nil),
	}, body)
	out := arrival(saved.Value)
	if out.Warnings = warnings(saved.Warnings); saved.Created {
		return rest.CreateArrival201JSONResponse{Body: out, Headers: rest.CreateArrival201ResponseHeaders{ETag: out.Etag}}, err
	}
	return rest.CreateArrival200JSONResponse{Body: out, Headers: rest.CreateArrival200ResponseHeaders{ETag: out.Etag}}, err
}

func (s *server) GetArrival(ctx context.Context, req rest.GetArrivalRequestObject) (rest.GetArrivalResponseObject, error) {
	a, err := s.svc.Arrival(ctx, req.Array, req.ID)
	return rest.GetArrival200JSONResponse{Body: arrival(a), Headers: rest.GetArrival200ResponseHeaders{ETag: etag(a.Revision)}}, err
}

func (s *server) ListArrivals(ctx context.Context, req rest.ListArrivalsRequestObject) (rest.ListArrivalsResponseObject, error) {
	p := req.Params
	from, to, err := parseSpan(p.From, p.To)
	if err != nil {
		return nil, err
	}
	filter := registry.ArrivalFilter{Source: value(p.Source), Phase: value(p.Phase), Unlabelled: value(p.Unlabelled), From: from, To: to}
	page, err := s.svc.Arrivals(ctx, req.Array, filter, paging(p.Limit, p.Cursor))
	return rest.ListArrivals200JSONResponse{Items: each(page.Items, arrival), NextCursor: nullIfZero(page.Next)}, err
}

func (s *server) UpdateArrival(ctx context.Context, req rest.UpdateArrivalRequestObject) (rest.UpdateArrivalResponseObject, error) {
	in := req.Body
	a, err := s.svc.RelabelArrival(ctx, req.Array, req.ID, precondition(req.Params.IfMatch), func(l *registry.Label) {
		*l = registry.Label{
			Source: or(in.Source, l.Source), Phase: or(in.Phase, l.Phase), Weight: or(in.Weight, l.Weight),
			Excluded: or(in.Excluded, l.Excluded), Note: or(in.Note, l.Note),
		}
	})
	return rest.UpdateArrival200JSONResponse{Body: arrival(a), Headers: rest.UpdateArrival200ResponseHeaders{ETag: etag(a.Revision)}}, err
}

func (s *server) DeleteArrival(ctx context.Context, req rest.DeleteArrivalRequestObject) (rest.DeleteArrivalResponseObject, error) {
	return rest.DeleteArrival204Response{}, s.svc.DeleteArrival(ctx, req.Array, req.ID, precondition(req.Params.IfMatch))
}

func (s *server) GetArrivalWaveform(ctx context.Context, req rest.GetArrivalWaveformRequestObject) (rest.GetArrivalWaveformResponseObject, error) {
	traces, err := s.svc.ArrivalWaveform(ctx, req.Array, req.ID)
	if err != nil {
		return nil, err
	}
	return storedWaveform(ctx, traces, req.Params.Format)
}

func arrival(a registry.Arrival) rest.Arrival {
	return rest.Arrival{
		ID: a.ID, Source: nullIfZero(a.Source), Phase: a.Phase, Onset: a.Onset, Weight: a.Weight, Excluded: a.Excluded, Note: a.Note,
		Sensors: a.SensorIDs, Start: a.Span.From, End: a.Span.To, Etag: etag(a.Revision), CreatedAt: a.CreatedAt.UTC(),
	}
}
