package blob

import (
	"encoding/hex"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/wave"
)

var sameBits = cmp.Comparer(func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) })

var traces = []wave.Trace{
	{ID: "XX.A..BHZ", Start: time.Unix(-181000000, 987654321).UTC(), SampleRateHz: 39.99998, Samples: []float64{1 << 30, -1 << 31, 0, 7}},
	{ID: "XX.B..BHZ", Start: time.Unix(1, 0).UTC(), SampleRateHz: 1000, Samples: []float64{1e-12, math.NaN(), math.Inf(1), 1e300}},
	{ID: "XX.C..BHZ", Start: time.Unix(1, 0).UTC(), SampleRateHz: 1, Samples: []float64{math.Copysign(0, -1)}},
}

func TestTracesComeBackBitForBit(t *testing.T) {
	got, err := DecodeTraces(EncodeTraces(traces))
	if diff := cmp.Diff(traces, got, sameBits); err != nil || diff != "" {
		t.Errorf("error %v, difference:\n%s", err, diff)
	}
}

func TestNumbersComeBack(t *testing.T) {
	covariance := field.Covariance{Bands: 2, Sensors: 2, Data: []complex128{1, 2 + 3i, 2 - 3i, 4, 5, 6i, -6i, 7}}
	var c field.Covariance
	if err := DecodeCovariance(EncodeCovariance(covariance), &c); err != nil || !cmp.Equal(c, covariance) {
		t.Errorf("covariance = %v, %v; want %v", c, err, covariance)
	}
	vectors := field.Vectors{Bands: 1, Rank: 2, Sensors: 2, Data: []complex128{1, 2i, 3 - 1i, 4}}
	var v field.Vectors
	if err := DecodeVectors(EncodeVectors(vectors), &v); err != nil || !cmp.Equal(v, vectors) {
		t.Errorf("vectors = %v, %v; want %v", v, err, vectors)
	}
	var full, empty []float64
	if err := DecodeRows(EncodeRows([]float64{0.5, 2}, nil), &full, &empty); err != nil || !cmp.Equal(full, []float64{0.5, 2}) || len(empty) != 0 {
		t.Errorf("rows = %v, %v, %v", full, empty, err)
	}
}

func TestLayoutOfVersion1(t *testing.T) {
	const want = "01" + "01" + "0141" + "02" + "0000000000004440" + "02" + "00" + "0a03"
	got := EncodeTraces([]wave.Trace{{ID: "A", Start: time.Unix(0, 1), SampleRateHz: 40, Samples: []float64{5, 3}}})
	if hex.EncodeToString(got) != want {
		t.Errorf("encoded as %x, want %s", got, want)
	}
}

func TestDamageIsReported(t *testing.T) {
	whole := EncodeTraces(traces)
	for n := range whole {
		if _, err := DecodeTraces(whole[:n]); err == nil {
			t.Errorf("the first %d of %d bytes decoded without an error", n, len(whole))
		}
	}
	whole[0]++
	if _, err := DecodeTraces(whole); err == nil || !strings.Contains(err.Error(), "format version 2") {
		t.Errorf("a later format gave %v", err)
	}
}
