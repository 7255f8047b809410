package api

import (
	"context"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/matchfield/matchfield/api/internal/rest"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/service"
)

const (
	defaultEvidenceColumns = 1000

	maxPlaneWaves   = 1000
	maxPlaneWaveSKm = 100 // far slower than sound in air
)

func (s *server) StartScan(ctx context.Context, req rest.StartScanRequestObject) (rest.StartScanResponseObject, error) {
	p := req.Params
	from, to, err := parseSpan(p.From, p.To)
	if err != nil {
		return nil, err
	}
	waves, err := parsePlaneWaves(commaList(p.PlaneWaves))
	if err != nil {
		return nil, err
	}
	params := service.ScanParams{
		Recipe: recipeName(p.Recipe), Uploads: commaList(p.Uploads), Templates: commaList(p.Templates), PlaneWaves: waves,
		HopS: value(p.HopS), Threshold: value(p.Threshold), From: from, To: to,
	}
	keep := service.UploadSpec{Name: "body of a scan", Keep: wave.Seconds(value(p.ExpiresInS)), SkipDamaged: value(p.SkipDamaged)}
	j, err := s.svc.StartScan(ctx, req.Array, params, keep, stream(req.Body, req.ContentType))
	return rest.StartScan202JSONResponse{JobStartedJSONResponse: started(j)}, err
}

// parsePlaneWaves reads items such as "118:0.125", and drops those that repeat.
func parsePlaneWaves(items []string) (waves []registry.PlaneWave, err error) {
	if len(items) > maxPlaneWaves {
		return nil, fault.Invalid.New("invalid_parameter", "plane_waves has %d items, and the limit is %d", len(items), maxPlaneWaves)
	}
	for _, item := range items {
		first, second, _ := strings.Cut(item, ":")
		degrees, firstErr := strconv.ParseFloat(first, 64)
		slowness, secondErr := strconv.ParseFloat(second, 64)
		if firstErr != nil || secondErr != nil {
			return nil, fault.Malformed.New("invalid_parameter", "plane_waves: %q is not backazimuth_deg:slowness_s_km, such as 118:0.125", item)
		}
		if usable := degrees >= 0 && degrees <= 360 && slowness >= 0 && slowness <= maxPlaneWaveSKm; !usable {
			return nil, fault.Invalid.New("invalid_parameter",
				"plane_waves: in %q the backazimuth must be from 0 to 360 degrees, and the slowness from 0 to %d s/km", item, maxPlaneWaveSKm)
		}
		if w := (registry.PlaneWave{BackazimuthDeg: degrees, SlownessSKm: slowness}); !slices.Contains(waves, w) {
			waves = append(waves, w)
		}
	}
	return waves, nil
}

func (s *server) GetScanEvidence(ctx context.Context, req rest.GetScanEvidenceRequestObject) (rest.GetScanEvidenceResponseObject, error) {
	p := req.Params
	from, to, err := parseSpan(p.From, p.To)
	if err != nil {
		return nil, err
	}
	e, err := s.svc.ScanEvidence(ctx, req.Array, req.ID, service.EvidenceRequest{
		Template: value(p.Template), From: from, To: to, Columns: or(p.Columns, defaultEvidenceColumns),
	})
	if err != nil {
		return nil, err
	}
	return rest.GetScanEvidence200JSONResponse{
		Template: e.Template, Start: e.Span.From, End: e.Span.To, FrequenciesHz: e.FrequenciesHz,
		P: each(e.P, series), S: each(e.S, series), Statistic: series(e.Statistic), Threshold: series(e.Threshold),
		BeamMin: series(e.BeamMin), BeamMax: series(e.BeamMax),
	}, nil
}

// series shows what is not a finite number as null.
func series(values []float32) rest.Series {
	shown := make(rest.Series, len(values))
	for i, v := range values {
		if math.Abs(float64(v)) <= math.MaxFloat32 {
			shown[i] = &values[i]
		}
	}
	return shown
}
