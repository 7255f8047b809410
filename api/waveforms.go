package api

import (
	"context"
	"encoding/json"
	"net/http"

	"github.com/matchfield/matchfield/api/internal/rest"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats/mseed"
	"github.com/matchfield/matchfield/formats/wavejson"
)

func (s *server) DecodeWaveform(ctx context.Context, req rest.DecodeWaveformRequestObject) (rest.DecodeWaveformResponseObject, error) {
	from, to, err := parseSpan(req.Params.From, req.Params.To)
	if err != nil {
		return nil, err
	}
	body, err := s.readFile(ctx, req.Body, req.ContentType)
	if err != nil {
		return nil, err
	}
	traces, notes, err := s.svc.Decode(ctx, body, from, to)
	return waveformResponse{traces: traces, warnings: warnings(notes)}, err
}

// waveformResponse stands in for the generated responses, which would need a pointer for every sample.
type waveformResponse struct {
	traces   []wave.Trace
	warnings []rest.Warning
	format   rest.WaveformFormat
}

func (r waveformResponse) VisitDecodeWaveformResponse(w http.ResponseWriter) error { return r.write(w) }

func (r waveformResponse) VisitGetArrivalWaveformResponse(w http.ResponseWriter) error {
	return r.write(w)
}

func (r waveformResponse) VisitGetAttributionWaveformResponse(w http.ResponseWriter) error {
	return r.write(w)
}

func (r waveformResponse) write(w http.ResponseWriter) (err error) {
	var data []byte
	contentType := "application/json"
	if r.format == rest.WaveformFormatMseed {
		contentType = "application/vnd.fdsn.mseed"
		data, err = mseed.Append(nil, r.traces...)
	} else if data = wavejson.Append(nil, r.traces...); len(r.warnings) > 0 {
		var list []byte
		list, err = json.Marshal(r.warnings)
		data = append(append(append(data[:len(data)-1], `,"warnings":`...), list...), '}')
	}
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", contentType)
	_, err = w.Write(data)
	return err
}
