package blob

import (
	"encoding/binary"
	"math"
	"slices"
	"time"

	"github.com/matchfield/matchfield/compute/wave"
)

// How a trace's samples are written.
const (
	asDifferences = 0 // signed varints, each from the sample before
	asFloats      = 1
)

// EncodeTraces encodes traces losslessly: their number, then for each its id
// (length, bytes), start (signed varint of nanoseconds since 1970), rate,
// number of samples, encoding (signed varint) and samples.
func EncodeTraces(traces []wave.Trace) []byte {
	b := header(len(traces))
	for _, t := range traces {
		b = append(binary.AppendUvarint(b, uint64(len(t.ID))), t.ID...)
		b = binary.AppendVarint(b, t.Start.UnixNano())
		b = appendFloats(b, t.SampleRateHz)
		b = binary.AppendUvarint(b, uint64(len(t.Samples)))
		if slices.ContainsFunc(t.Samples, notCount) {
			b = appendFloats(binary.AppendVarint(b, asFloats), t.Samples...)
			continue
		}
		b = binary.AppendVarint(b, asDifferences)
		var last int64
		for _, x := range t.Samples {
			b = binary.AppendVarint(b, int64(x)-last)
			last = int64(x)
		}
	}
	return b
}

// notCount reports whether x would not come back from an integer bit for bit.
func notCount(x float64) bool {
	return !(math.Abs(x) < 1<<53) || math.Float64bits(float64(int64(x))) != math.Float64bits(x)
}

// DecodeTraces is the inverse of EncodeTraces. The result does not refer to b.
func DecodeTraces(b []byte) ([]wave.Trace, error) {
	r := open(b)
	traces := make([]wave.Trace, r.count())
	for i := range traces {
		t := &traces[i]
		t.ID = string(r.bytes(r.count()))
		t.Start = time.Unix(0, r.varint()).UTC()
		if rate := r.floats(1); len(rate) == 1 {
			t.SampleRateHz = rate[0]
		}
		switch n, encoding := r.count(), r.varint(); encoding {
		case asFloats:
			t.Samples = r.floats(n)
		case asDifferences:
			t.Samples = make([]float64, n)
			var last int64
			for j := range t.Samples {
				last += r.varint()
				t.Samples[j] = float64(last)
			}
		default:
			r.fail()
		}
	}
	return traces, r.close()
}
