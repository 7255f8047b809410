package mseed_test

import (
	"bytes"
	"fmt"
	"log"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats/internal/fixture"
	"github.com/matchfield/matchfield/formats/mseed"
)

func assertRoundTrip(t *testing.T, want wave.Trace, version int) {
	t.Helper()
	file := fixture.Must(mseed.Append(nil, want))
	if isVersion3 := bytes.HasPrefix(file, []byte("MS\x03")); isVersion3 != (version == 3) {
		t.Errorf("%s at %v Hz was not written as version %d", want.ID, want.SampleRateHz, version)
	}
	got, err := readAll(bytes.NewReader(file))
	if diff := cmp.Diff([]wave.Trace{want}, wave.Join(got), cmpopts.EquateNaNs()); err != nil || diff != "" {
		t.Errorf("%v\n%s", err, diff)
	}
}

func TestSamplesSurviveWriting(t *testing.T) {
	series := [][]float64{
		{5}, {0, 1<<29 - 1, 0, -1 << 29}, {math.MaxInt32, math.MinInt32}, {1 << 31, 1<<53 - 1},
		{0.5, math.NaN(), math.Inf(-1)}, {1e-12, math.Pi, math.NaN()},
	}
	for bits := 0; bits <= 33; bits += 3 { // every packing of Steim-2, then int32 and floats
		series = append(series, fixture.Noise("", 1100, math.Exp2(float64(bits))).Samples)
	}
	for _, samples := range series {
		assertRoundTrip(t, wave.Trace{ID: "NO.ARA0..SHZ", Start: fixture.Start, SampleRateHz: 40, Samples: samples}, 2)
		assertRoundTrip(t, wave.Trace{ID: "S1", Start: fixture.Start, SampleRateHz: 40, Samples: samples}, 3)
	}
}

func TestHeadersSurviveWriting(t *testing.T) {
	for _, c := range []struct {
		id      string
		later   time.Duration
		rateHz  float64
		version int
	}{
		{"NO.ARA0.00.SHZ", 99 * time.Microsecond, 39.99998, 2},
		{".A..Z", -60 * 365 * 24 * time.Hour, 0.1, 2},
		{"NO.ARA0..SHZ", 0, 48000, 2},
		{"NO.ARA0..SHZ", 1, 40, 3},
		{"NO.ARA0..SHZ", 0, 100.0 / 3, 3},
		{"XX.LONGNAME..B_H_12", 0, 40, 3},
		{"XX.A_B..SHZ1", 0, 40, 3},
	} {
		trace := fixture.Noise(c.id, 700, 1000)
		trace.Start, trace.SampleRateHz = trace.Start.Add(c.later), c.rateHz
		assertRoundTrip(t, trace, c.version)
	}
}

func TestWritingRefusesWhatWouldChange(t *testing.T) {
	for want, trace := range map[string]wave.Trace{
		"four ASCII codes":       {ID: "S1", Start: fixture.Start, SampleRateHz: 40},
		"cannot hold the rate":   {ID: "A.B..C", Start: fixture.Start, SampleRateHz: math.Pi},
		"the sample rate 0 Hz":   {ID: "A.B..C", Start: fixture.Start},
		"outside the years 1700": {ID: "A.B..C", SampleRateHz: 40},
	} {
		if _, err := mseed.AppendV2(nil, trace); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func Example() {
	file, err := mseed.Append(nil, wave.Trace{
		ID: "NO.ARA0..SHZ", Start: time.Date(2007, 6, 30, 6, 30, 0, 0, time.UTC), SampleRateHz: 40, Samples: []float64{3, 1, 4},
	})
	if err != nil {
		log.Fatal(err)
	}
	record, err := mseed.NewReader(bytes.NewReader(file)).Next()
	if err != nil {
		log.Fatal(err)
	}
	samples, err := record.AppendSamples(nil)
	fmt.Println(record.ID, record.SampleRateHz, samples, err)
	// Output: NO.ARA0..SHZ 40 [3 1 4] <nil>
}
