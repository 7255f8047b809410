package api

import (
	"context"
	"fmt"
	"net/http"
	"time"

	"github.com/matchfield/matchfield/api/internal/rest"
	"github.com/matchfield/matchfield/compute/detect"
	"github.com/matchfield/matchfield/formats/quakeml"
	"github.com/matchfield/matchfield/service"
)

func (s *server) Associate(ctx context.Context, req rest.AssociateRequestObject) (rest.AssociateResponseObject, error) {
	in := req.Body
	request := service.AssociationRequest{Scans: in.Scans, MaxOffsetS: value(in.MaxOffsetS), ToleranceS: value(in.ToleranceS)}
	for _, o := range in.Offsets {
		request.Offsets = append(request.Offsets, detect.Offset{Source: o.Source, Array: o.Array, Phase: o.Phase, OffsetS: o.OffsetS, ToleranceS: o.ToleranceS})
	}
	a, err := s.svc.Associate(ctx, request)
	if err != nil {
		return nil, err
	}
	if value(req.Params.Format) == rest.AssociateParamsFormatQuakeml {
		return associationExport{a}, nil
	}
	return rest.Associate200JSONResponse{
		Offsets: each(a.Offsets, func(o detect.Offset) rest.PhaseOffset {
			return rest.PhaseOffset{Source: o.Source, Array: o.Array, Phase: o.Phase, OffsetS: o.OffsetS, ToleranceS: o.ToleranceS}
		}),
		Events: each(a.Events, func(e detect.Event) rest.Event {
			event := rest.Event{Source: e.Source, Time: e.Time.UTC()}
			for i, index := range e.Picks {
				d := a.Detections[index]
				event.Picks = append(event.Picks, rest.EventPick{Array: d.Array, Detection: d.ID, Phase: d.Phase, Onset: d.Onset, ResidualS: e.ResidualsS[i]})
			}
			return event
		}),
	}, nil
}

// associationExport writes events as QuakeML. They have no origins, since association locates nothing.
type associationExport struct{ *service.Association }

func (a associationExport) VisitAssociateResponse(w http.ResponseWriter) error {
	offerFile(w, "application/xml", "events.xml")
	out := quakeml.NewWriter(w, "events")
	for _, e := range a.Events {
		event := quakeml.Event{
			ID: a.Detections[e.Picks[0]].ID, Description: e.Source,
			Comments: []string{"time=" + e.Time.UTC().Format(time.RFC3339Nano)},
		}
		for i, index := range e.Picks {
			p := pick(a.Detections[index])
			p.Comments = append(p.Comments, fmt.Sprintf("residual_s=%.4g", e.ResidualsS[i]))
			event.Picks = append(event.Picks, p)
		}
		if err := out.Write(event); err != nil {
			return err
		}
	}
	return out.Close()
}
