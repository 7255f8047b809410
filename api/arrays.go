package api

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"

	"github.com/matchfield/matchfield/api/internal/rest"
	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/formats"
	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/service"
)

func (s *server) PutArray(ctx context.Context, req rest.PutArrayRequestObject) (rest.PutArrayResponseObject, error) {
	spec, notes, err := s.readArray(ctx, req)
	if err != nil {
		return nil, err
	}
	saved, err := s.svc.PutArray(ctx, req.Array, spec)
	out := array(saved.Value)
	if out.Warnings = warnings(append(notes, saved.Warnings...)); saved.Created {
		return rest.PutArray201JSONResponse(out), err
	}
	return rest.PutArray200JSONResponse(out), err
}

// readArray reads a body that is either a station file or JSON.
func (s *server) readArray(ctx context.Context, req rest.PutArrayRequestObject) (spec service.ArraySpec, notes []field.Warning, err error) {
	at, err := parseTime("at", req.Params.At)
	if err != nil {
		return spec, nil, err
	}
	body, err := s.readFile(ctx, req.Body, req.ContentType, nil)
	if err != nil {
		return spec, nil, err
	}
	channels := commaList(req.Params.Channels)
	if spec.Sensors, notes, err = s.svc.ReadStations(ctx, body, channels, at); !errors.Is(err, formats.ErrJSON) {
		return spec, notes, err
	}
	if channels != nil || !at.IsZero() {
		return spec, nil, fault.Invalid.New("invalid_parameter", "channels and at choose from a station file; with JSON, list just the sensors that you want")
	}
	var in rest.ArrayInput
	if err := s.decodeJSON(ctx, body, "ArrayInput", &in); err != nil {
		return spec, nil, err
	}
	spec, err = arraySpec(in)
	return spec, nil, err
}

// decodeJSON checks and decodes a body that the contract left unread, since it might have been a file.
func (s *server) decodeJSON(ctx context.Context, body service.Body, schema string, to any) error {
	text, err := readJSON(ctx, bytes.NewReader(body.Data), s.svc.Limits())
	doc, docErr := definition()
	if err := cmp.Or(err, docErr); err != nil {
		return err
	}
	if text, err = checkJSON(text, doc.Components.Schemas[schema].Value); err != nil {
		return err
	}
	if err := json.Unmarshal(text, to); err != nil {
		return fault.Malformed.New("invalid_json", "%v", err)
	}
	return nil
}

func arraySpec(in rest.ArrayInput) (spec service.ArraySpec, err error) {
	spec.Description = &in.Description
	if spec.Place, err = parsePoint("the array", in.Latitude, in.Longitude); err != nil {
		return spec, err
	}
	for _, sensor := range in.Sensors {
		position, err := parsePoint("sensor "+sensor.ID, sensor.Latitude, sensor.Longitude)
		switch {
		case err != nil:
			return spec, err
		case position == nil && (sensor.EastKm == nil || sensor.NorthKm == nil):
			return spec, fault.Invalid.New("invalid_sensor", "sensor %s needs latitude and longitude, or east_km and north_km", sensor.ID)
		case or(sensor.Gain, 1) == 0:
			return spec, fault.Invalid.New("invalid_sensor", "sensor %s has a gain of zero; leave gain out for 1", sensor.ID)
		}
		spec.Sensors = append(spec.Sensors, geo.Sensor{
			ID: sensor.ID, Position: position, Offset: geo.Offset{EastKm: value(sensor.EastKm), NorthKm: value(sensor.NorthKm)},
			ElevationM: sensor.ElevationM, Gain: value(sensor.Gain),
		})
	}
	return spec, nil
}

func (s *server) GetArray(ctx context.Context, req rest.GetArrayRequestObject) (rest.GetArrayResponseObject, error) {
	a, err := s.svc.Array(ctx, req.Array)
	return rest.GetArray200JSONResponse(array(a)), err
}

func (s *server) ListArrays(ctx context.Context, req rest.ListArraysRequestObject) (rest.ListArraysResponseObject, error) {
	page, err := s.svc.Arrays(ctx, paging(req.Params.Limit, req.Params.Cursor))
	return rest.ListArrays200JSONResponse{Items: each(page.Items, array), NextCursor: nullIfZero(page.Next)}, err
}

func (s *server) DeleteArray(ctx context.Context, req rest.DeleteArrayRequestObject) (rest.DeleteArrayResponseObject, error) {
	return rest.DeleteArray204Response{}, s.svc.DeleteArray(ctx, req.Array, value(req.Params.Cascade))
}

func array(a registry.Array) rest.Array {
	out := rest.Array{
		Name: a.Name, Description: a.Description, ApertureKm: geo.ApertureKm(geo.SensorOffsets(a.Sensors)),
		Sensors: each(a.Sensors, sensor), CreatedAt: a.CreatedAt.UTC(),
	}
	out.Latitude, out.Longitude = coordinates(a.Centroid)
	return out
}

func sensor(s geo.Sensor) rest.Sensor {
	out := rest.Sensor{ID: s.ID, EastKm: s.Offset.EastKm, NorthKm: s.Offset.NorthKm, ElevationM: s.ElevationM, Gain: s.Gain}
	out.Latitude, out.Longitude = coordinates(s.Position)
	return out
}
