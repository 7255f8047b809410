package archive

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats/mseed"
	"github.com/matchfield/matchfield/internal/fault"
)

// maxRecordID is the longest id, in bytes, that surely fits a miniSEED record. The JSON has the whole of it.
const maxRecordID = 240

func describeTraces(traces []wave.Trace) []traceDocument {
	return each(traces, func(t wave.Trace) traceDocument { return traceDocument{ID: t.ID, Samples: len(t.Samples)} })
}

func encodeTraces(traces []wave.Trace) ([]byte, error) {
	return mseed.Append(nil, each(traces, func(t wave.Trace) wave.Trace {
		t.ID = strings.ToValidUTF8(t.ID[:min(len(t.ID), maxRecordID)], "")
		return t
	})...)
}

// readTraces reads the next file, which must have this name and be the miniSEED of the listed traces.
func (f *files) readTraces(name string, listed []traceDocument) ([]wave.Trace, error) {
	const bytesASample = 24 // decoded, and encoded for the store
	samples, err := f.countSamples(listed)
	if err != nil {
		return nil, err
	}
	if err := f.hold(bytesASample * float64(samples)); err != nil {
		return nil, err
	}
	data, err := f.read(name, 1)
	if err != nil {
		return nil, err
	}
	records, traces := mseed.NewReader(bytes.NewReader(data)), make([]wave.Trace, len(listed))
	for i, d := range listed {
		if traces[i], err = readTrace(records, d); err != nil {
			return nil, fmt.Errorf("trace %d (%s): %w", i+1, d.ID, err)
		}
	}
	if _, err := records.Next(); !errors.Is(err, io.EOF) {
		return nil, fmt.Errorf("it goes on after the %d traces that the JSON lists", len(listed))
	}
	return traces, nil
}

// countSamples checks a list of traces, and returns the number of samples in all.
func (f *files) countSamples(listed []traceDocument) (samples int, err error) {
	if len(listed) == 0 {
		return 0, errors.New("it lists no traces")
	}
	for i, d := range listed {
		if err := checkSensorID(d.ID); err != nil {
			return 0, err
		}
		switch {
		case i > 0 && d.ID < listed[i-1].ID:
			return 0, fmt.Errorf("trace %s follows %s, and traces must be in order of id", d.ID, listed[i-1].ID)
		case d.Samples < 1:
			return 0, fmt.Errorf("trace %s has %d samples", d.ID, d.Samples)
		case d.Samples > f.limits.Samples-samples:
			return 0, fault.TooLarge.New("too_large", "the waveform is over the limit of %d samples", f.limits.Samples)
		}
		samples += d.Samples
	}
	return samples, nil
}

// readTrace reads the records of one trace. Its start and rate are the first record's.
func readTrace(records *mseed.Reader, d traceDocument) (wave.Trace, error) {
	t := wave.Trace{ID: d.ID}
	var recordID string
	for len(t.Samples) < d.Samples {
		record, err := records.Next()
		if errors.Is(err, io.EOF) {
			return t, fmt.Errorf("the file ends after %d of its %d samples", len(t.Samples), d.Samples)
		} else if err != nil {
			return t, err
		}
		if len(t.Samples) == 0 {
			recordID, t.Start, t.SampleRateHz = record.ID, record.Start, record.SampleRateHz
		}
		// Version 2 rounds a record's start to a microsecond, which is a tenth of a sample at its highest rate.
		if record.ID != recordID || record.SampleRateHz != t.SampleRateHz || t.Index(record.Start) != len(t.Samples) || record.Count > d.Samples-len(t.Samples) {
			return t, fmt.Errorf("the record after sample %d does not continue a trace of %d samples", len(t.Samples), d.Samples)
		}
		if t.Samples, err = record.AppendSamples(t.Samples); err != nil {
			return t, err
		}
	}
	return t, nil
}
