package api

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"

	"github.com/matchfield/matchfield/api/internal/rest"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats/mseed"
	"github.com/matchfield/matchfield/formats/wavejson"
	"github.com/matchfield/matchfield/internal/admit"
)

func (s *server) DecodeWaveform(ctx context.Context, req rest.DecodeWaveformRequestObject) (rest.DecodeWaveformResponseObject, error) {
	from, to, err := parseSpan(req.Params.From, req.Params.To)
	if err != nil {
		return nil, err
	}
	body, err := s.readFile(ctx, req.Body, req.ContentType, req.Params.SkipDamaged)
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

func (r waveformResponse) write(w http.ResponseWriter) error {
	if r.format == rest.WaveformFormatMseed {
		data, err := mseed.Append(nil, r.traces...)
		if err != nil {
			return err
		}
		w.Header().Set("Content-Type", "application/vnd.fdsn.mseed")
		_, err = w.Write(data)
		return err
	}
	head := []byte("{")
	if len(r.warnings) > 0 {
		list, err := json.Marshal(r.warnings)
		if err != nil {
			return err
		}
		head = fmt.Appendf(head, `"warnings":%s,`, list)
	}
	w.Header().Set("Content-Type", "application/json")
	if _, err := w.Write(append(head, `"traces":`...)); err != nil {
		return err
	}
	if err := wavejson.WriteTraces(w, r.traces); err != nil {
		return err
	}
	_, err := w.Write([]byte("}\n"))
	return err
}

// storedWaveform returns the response of traces from the registry, whose memory it reserves until they have been sent.
func storedWaveform(ctx context.Context, traces []wave.Trace, format *rest.WaveformFormat) (waveformResponse, error) {
	const bytesASample = 16 // decoded, and encoded again
	var samples int64
	for _, t := range traces {
		samples += int64(len(t.Samples))
	}
	return waveformResponse{traces: traces, format: value(format)}, admit.Grow(ctx, bytesASample*samples)
}
