package wavejson_test

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats/internal/fixture"
	"github.com/matchfield/matchfield/formats/wavejson"
)

const header = `"id":"S1","start":"2007-06-30T06:30:31.425Z","sample_rate_hz":40`

func document(samples string) string {
	return `{"traces":[{` + header + `,"samples":[` + samples + `]}]}`
}

func read(r io.Reader) (pieces []wave.Trace, err error) {
	err = wavejson.Read(r, wavejson.Limits{}, func(piece wave.Trace) error {
		piece.Samples = slices.Clone(piece.Samples)
		pieces = append(pieces, piece)
		return nil
	})
	return pieces, err
}

func TestSpellings(t *testing.T) {
	want := []wave.Trace{{ID: "S1", Start: fixture.Start, SampleRateHz: 40, Samples: []float64{1, math.NaN(), -0.25}}}
	for _, text := range []string{
		document(`1,null,-0.25`),
		document(" 1.0 ,\r\n\tNaN, -25E-2 "),
		string(wavejson.Append(nil, want...)),
		"\ufeff" + `{ "note": {"a": [true, "]\"", null]}, "traces": [ {"samples": [1, null, -0.25], "unit": "m/s",
			"sample_rate_hz": 4e1, "start": 1183185031.425, "\u0069d": "s1"}, {` + header + `, "samples": []} ] }`,
	} {
		got, err := read(iotest.OneByteReader(strings.NewReader(text)))
		if diff := cmp.Diff(want, got, cmpopts.EquateNaNs()); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", text, err, diff)
		}
	}
}

// The oracle is strconv, to the last bit.
func TestNumbersAreExact(t *testing.T) {
	texts := strings.Fields(`0 -0 0.0 0e0 1e22 1e-27 1e-28 9007199254740993 9007199254740992.5 4503599627370496.5 4503599627370497.5
		9999999999999999999 18446744073709551616 0.000000000000000000001 0.0012345678901234567890123 5e-324 1e-99999 1.7976931348623157e308`)
	random := rand.New(rand.NewPCG(3, 4))
	for range 100_000 {
		v := random.NormFloat64() * math.Pow(10, float64(random.IntN(40)-22))
		texts = append(texts, strconv.FormatFloat(v, "efg"[random.IntN(3)], random.IntN(22)-1, 64))
	}
	pieces, err := read(strings.NewReader(document(strings.Join(texts, ","))))
	joined := wave.Join(pieces)
	if err != nil || len(pieces) < 2 || len(joined) != 1 || len(joined[0].Samples) != len(texts) {
		t.Fatalf("%d pieces, %d traces, %v", len(pieces), len(joined), err)
	}
	for i, got := range joined[0].Samples {
		if want := fixture.Must(strconv.ParseFloat(texts[i], 64)); math.Float64bits(got) != math.Float64bits(want) {
			t.Fatalf("%s gave %v, want %v", texts[i], got, want)
		}
	}
}

func TestErrors(t *testing.T) {
	for text, want := range map[string]string{
		`{"sensors": []}`:                            `no "traces"`,
		`{"traces": {}}`:                             "expected [ at byte 11",
		`{"traces": [{"id": "S1"}]}`:                 `traces[0] (S1): "start" is missing`,
		`{"traces": [{"id": " "}]}`:                  "must have 1 to 255 characters",
		`{"traces": [{"id": "A", "id": "B"}]}`:       "given twice",
		`{"traces": [{"start": "01/02/2024"}]}`:      "ambiguous",
		`{"x":` + strings.Repeat("[", 40):            "deeper than the limit of 32",
		document(`1,"2"`):                            `samples: expected a number or null at byte 90, found "\"2\"`,
		document(`1,`):                               "expected a number",
		document(`1e999`):                            "expected a number",
		document(`01`):                               "expected a number",
		document(`1 2`):                              "expected , or ]",
		strings.TrimSuffix(document("1"), "]}"):      "cut off",
		strings.Replace(document("1"), "40", "0", 1): "the sample rate 0 Hz",
	} {
		if _, err := read(strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v, want %q", text, err, want)
		}
	}
}

// FuzzRead compares the samples, and what counts as JSON, with encoding/json.
func FuzzRead(f *testing.F) {
	f.Add(document(`1,-2.5e-3,0.1234567890123456789`))
	f.Add(`{"a":[{},"\u00e9",true],"traces":[{"samples":[null, 7],` + header + `}]}`)
	f.Fuzz(func(t *testing.T, text string) {
		pieces, err := read(strings.NewReader(text))
		if err != nil || strings.Contains(text, "NaN") || strings.Contains(text, "Infinity") {
			return
		}
		var all map[string]json.RawMessage
		if err := json.NewDecoder(strings.NewReader(strings.TrimPrefix(text, "\ufeff"))).Decode(&all); err != nil {
			t.Fatalf("read what is not JSON: %v", err)
		}
		var traces []map[string]json.RawMessage
		var want []*float64
		if json.Unmarshal(all["traces"], &traces) != nil || len(traces) != 1 || len(pieces) != 1 || json.Unmarshal(traces[0]["samples"], &want) != nil {
			return
		}
		if !slices.EqualFunc(pieces[0].Samples, want, func(a float64, b *float64) bool { return b == nil && math.IsNaN(a) || b != nil && a == *b }) {
			t.Fatalf("got %v", pieces[0].Samples)
		}
	})
}

func ExampleAppend() {
	trace := wave.Trace{ID: "S1", Start: time.Unix(0, 0), SampleRateHz: 40, Samples: []float64{1 << 30, math.NaN(), 1e-12}}
	fmt.Printf("%s", wavejson.Append(nil, trace))
	// Output: {"traces":[{"id":"S1","start":"1970-01-01T00:00:00Z","sample_rate_hz":40,"samples":[1073741824,null,1e-12]}]}
}
