// Package wavejson reads and writes waveforms as JSON:
//
//	{"traces": [{"id": "NO.ARA0..SHZ", "start": "2007-06-30T06:30:31.425Z", "sample_rate_hz": 40, "samples": [1, null, 3]}]}
//
// A missing sample is null in JSON and NaN in a trace. The package has a parser
// of its own because a body is nearly all numbers, must be read in well under a
// millisecond, and may be too large to hold.
package wavejson

import (
	"encoding/json"
	"io"
	"math"
	"strconv"
	"time"

	"github.com/matchfield/matchfield/compute/wave"
)

// Append appends the document that holds traces to dst. Finite samples read back
// exactly; the others are written as null.
func Append(dst []byte, traces ...wave.Trace) []byte {
	return append(appendTraces(append(dst, `{"traces":`...), traces, func(b []byte) []byte { return b }), '}')
}

// WriteTraces writes the value of a document's "traces" as Append would, in constant memory.
func WriteTraces(w io.Writer, traces []wave.Trace) (err error) {
	drain := func(b []byte) []byte {
		if err == nil {
			_, err = w.Write(b)
		}
		return b[:0]
	}
	drain(appendTraces(nil, traces, drain))
	return err
}

// appendTraces appends a list of traces, and lets drain take from it now and then.
func appendTraces(dst []byte, traces []wave.Trace, drain func([]byte) []byte) []byte {
	const samplesBetweenDrains = 1 << 13
	dst = append(dst, '[')
	for n, t := range traces {
		if n > 0 {
			dst = append(drain(dst), ',')
		}
		id, _ := json.Marshal(t.ID) // a string always marshals
		dst = append(append(dst, `{"id":`...), id...)
		dst = t.Start.UTC().AppendFormat(append(dst, `,"start":"`...), time.RFC3339Nano)
		dst = appendNumber(append(dst, `","sample_rate_hz":`...), t.SampleRateHz)
		dst = append(dst, `,"samples":[`...)
		for i, v := range t.Samples {
			if i > 0 {
				dst = append(dst, ',')
			}
			if dst = appendNumber(dst, v); (i+1)%samplesBetweenDrains == 0 {
				dst = drain(dst)
			}
		}
		dst = append(dst, "]}"...)
	}
	return append(dst, ']')
}

func appendNumber(dst []byte, v float64) []byte {
	switch {
	case math.IsNaN(v) || math.IsInf(v, 0):
		return append(dst, "null"...)
	case v == math.Trunc(v) && math.Abs(v) < 1<<53:
		return strconv.AppendInt(dst, int64(v), 10)
	default:
		return strconv.AppendFloat(dst, v, 'g', -1, 64)
	}
}
