package service

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats"
	"github.com/matchfield/matchfield/internal/fault"
)

// Body is a file as a client sent it. The service keeps no reference to Data.
type Body struct {
	Data        []byte
	ContentType string // only for a multipart boundary: formats are told by content
	SkipDamaged bool   // leave a gap and a warning for a damaged record, instead of refusing the file
}

// cost estimates decoding the body. Its memory is reserved as it is spent.
func (b Body) cost() cost {
	size := float64(len(b.Data))
	if bytes.HasPrefix(b.Data, []byte{0x1f, 0x8b}) {
		size *= 10 // gzip
	}
	return cost{seconds: size / decodeBytesPerS}
}

// recording is a decoded waveform body, less what was of no interest.
type recording struct {
	formats.Waveform
}

// recordingOf returns the recording that consists of joined traces.
func recordingOf(traces []wave.Trace) recording {
	return recording{formats.Waveform{Traces: traces, IDs: traceIDs(traces), Span: wave.Extent(traces)}}
}

// traceIDs returns the ids of joined traces, each once.
func traceIDs(traces []wave.Trace) []string {
	ids := make([]string, len(traces))
	for i, t := range traces {
		ids[i] = t.ID
	}
	return slices.Compact(ids)
}

// decode reads the traces that want accepts and that overlap span. Nil and zero take all.
func (s *Service) decode(ctx context.Context, body Body, want func(id string) bool, span wave.Span) (recording, error) {
	slot, err := s.admitWork(ctx, body.cost(), "send a shorter waveform")
	if err != nil {
		return recording{}, err
	}
	defer slot.Release()
	w, err := formats.ReadWaveform(body.Data, formats.WaveformOptions{
		ContentType: body.ContentType, Limits: s.limits.reading(ctx), Want: want, Span: span, SkipDamaged: body.SkipDamaged,
	})
	return recording{w}, readFault("invalid_waveform", err)
}

// Decode returns the traces of a waveform body between two times, either of which may be zero.
func (s *Service) Decode(ctx context.Context, body Body, from, to time.Time) ([]wave.Trace, []field.Warning, error) {
	var span wave.Span
	if !from.IsZero() && !to.IsZero() {
		span = wave.Span{From: from, To: to}
	}
	r, err := s.decode(ctx, body, nil, span)
	if err != nil {
		return nil, nil, err
	}
	if span = r.Span; !from.IsZero() {
		span.From = from
	}
	if !to.IsZero() {
		span.To = to
	}
	if span != r.Span {
		r.Traces = wave.Cut(r.Traces, span)
	}
	return r.Traces, fileWarnings(r.Warnings), nil
}

// readFault turns a reader's error, if any, into a fault with the given code.
func readFault(code string, err error) error {
	_, isFault := errors.AsType[*fault.Error](err)
	switch {
	case err == nil || isFault || errors.Is(err, formats.ErrJSON) || errors.Is(err, context.Canceled):
		return err
	case errors.Is(err, formats.ErrTooLarge):
		return fault.TooLarge.New("too_large", "%v", err)
	}
	return fault.Malformed.New(code, "%v", err)
}

func fileWarnings(details []string) []field.Warning {
	warnings := make([]field.Warning, len(details))
	for i, detail := range details {
		warnings[i] = field.Warning{Code: "file", Detail: detail}
	}
	return warnings
}

// explain turns the error of cutting a window into a fault. It speaks of all
// that the body held, since the plan saw only what was decoded of it.
func (r recording) explain(err error, plan *spectral.Plan, onset time.Time) error {
	_, noMatch := errors.AsType[*spectral.NoMatchError](err)
	_, outside := errors.AsType[*spectral.SpanError](err)
	if noMatch || outside {
		if !slices.ContainsFunc(r.IDs, func(id string) bool { return slices.Contains(plan.SensorIDs(), id) }) {
			err = &spectral.NoMatchError{Sent: r.IDs, Needed: plan.SensorIDs()}
		} else {
			err = &spectral.SpanError{Sent: r.Span, Needed: plan.Span(onset)}
		}
	}
	if len(r.Warnings) > 0 && err != nil {
		err = fmt.Errorf("%w (reading the file: %s)", err, abridge(r.Warnings))
	}
	return windowFault(err)
}

// windowFault turns the errors by which a plan refuses a window into faults, and leaves others.
func windowFault(err error) error {
	if _, ok := errors.AsType[*spectral.NoMatchError](err); ok {
		return fault.Invalid.New("no_matching_traces", "%v", err)
	}
	if _, ok := errors.AsType[*spectral.SpanError](err); ok {
		return fault.Invalid.New("window_outside_data", "%v", err)
	}
	if _, ok := errors.AsType[*spectral.TooFewError](err); ok {
		return fault.Invalid.New("too_few_sensors", "%v", err)
	}
	return err
}

func widen(span wave.Span, by time.Duration) wave.Span {
	return wave.Span{From: span.From.Add(-by), To: span.To.Add(by)}
}
