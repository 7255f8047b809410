package mseed_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats/internal/fixture"
	"github.com/matchfield/matchfield/formats/mseed"
)

// v2 lays out a version 2 record by hand, independently of the package's writer.
type v2 struct {
	littleHeader, littleData bool
	year, day                uint16
	second                   byte
	count                    uint16
	factor, multiplier       int16
	activity                 byte
	correction               int32
	microseconds             int8
	rate                     float32
	encoding, log2           byte
	bare                     bool // no blockettes
	data                     []any
}

func newV2(change func(*v2)) []byte {
	r := v2{year: 2007, day: 181, second: 31, count: 3, factor: 40, multiplier: 1, encoding: 3, log2: 8, data: []any{[]int32{1, -2, 3}}}
	change(&r)
	first, order := uint16(48), byte(1)
	if r.bare {
		first = 0
	}
	if r.littleData {
		order = 0
	}
	record := make([]byte, 1<<r.log2)
	copy(record, fixture.Pack(!r.littleHeader,
		[]byte("000001D ARA0   SHZNO"), r.year, r.day, []byte{6, 30, r.second, 0}, uint16(4250),
		r.count, r.factor, r.multiplier, []byte{r.activity, 0, 0, 3}, r.correction, uint16(128), first,
		[]uint16{1000, 56}, []byte{r.encoding, order, r.log2, 0},
		[]uint16{1001, 64}, []int8{0, r.microseconds, 0, 0},
		[]uint16{100, 0}, r.rate))
	copy(record[128:], fixture.Pack(!r.littleData, r.data...))
	return record
}

// steim1 holds 1, -2, 3 as two 16-bit differences and a 32-bit one.
func steim1(r *v2) {
	r.encoding, r.data = 10, []any{uint32(2<<24 | 3<<22), int32(1), int32(3), []int16{77, -3}, int32(5)}
}

func newV3(second byte, rate float64, extra string) []byte {
	const id = "FDSN:NO_ARA0__S_H_Z"
	record := fixture.Pack(false, []byte("MS\x03\x00"), uint32(425e6), []uint16{2007, 181}, []byte{6, 30, second, 1}, rate,
		[]uint32{3, 0}, []byte{1, byte(len(id))}, uint16(len(extra)), uint32(6), []byte(id+extra), []int16{1, -2, 3})
	binary.LittleEndian.PutUint32(record[28:], crc32.Checksum(record, crc32.MakeTable(crc32.Castagnoli)))
	return record
}

// readAll returns a trace for each record that can be read, and the errors of the rest.
func readAll(r io.Reader) (traces []wave.Trace, err error) {
	records := mseed.NewReader(r)
	for {
		record, failure := records.Next()
		if errors.Is(failure, io.EOF) {
			return traces, err
		}
		var samples []float64
		if failure == nil {
			samples, failure = record.AppendSamples(nil)
		}
		if failure == nil {
			traces = append(traces, wave.Trace{ID: record.ID, Start: record.Start, SampleRateHz: record.SampleRateHz, Samples: samples})
		} else if errors.Is(failure, mseed.ErrNotRecord) {
			records.Resync()
		}
		err = errors.Join(err, failure)
	}
}

func TestQuirks(t *testing.T) {
	good := newV2(func(*v2) {})
	text := newV2(func(r *v2) { r.encoding, r.data = 0, []any{[]byte("log")} })
	blank := func(head string) []byte { return []byte(head + strings.Repeat(" ", 512-len(head))) }
	for name, c := range map[string]struct {
		file   []byte
		later  time.Duration
		rateHz float64
	}{
		"int32":                {good, 0, 40},
		"int16":                {newV2(func(r *v2) { r.encoding, r.data = 1, []any{[]int16{1, -2, 3}} }), 0, 40},
		"float32":              {newV2(func(r *v2) { r.encoding, r.data = 4, []any{[]float32{1, -2, 3}} }), 0, 40},
		"little float64":       {newV2(func(r *v2) { r.encoding, r.littleData, r.data = 5, true, []any{[]float64{1, -2, 3}} }), 0, 40},
		"little header":        {newV2(func(r *v2) { r.littleHeader = true }), 0, 40},
		"Steim-1":              {newV2(steim1), 0, 40},
		"little Steim-1":       {newV2(func(r *v2) { steim1(r); r.littleData = true }), 0, 40},
		"no blockette 1000":    {newV2(func(r *v2) { steim1(r); r.bare = true }), 0, 40},
		"correction":           {newV2(func(r *v2) { r.correction = -15 }), -1500 * time.Microsecond, 40},
		"correction applied":   {newV2(func(r *v2) { r.correction, r.activity = -15, 2 }), 0, 40},
		"microseconds":         {newV2(func(r *v2) { r.microseconds = -43 }), -43 * time.Microsecond, 40},
		"blockette 100":        {newV2(func(r *v2) { r.rate = 39.99998 }), 0, 39.99998},
		"negative factor":      {newV2(func(r *v2) { r.factor, r.multiplier = -10, 3 }), 0, 0.3},
		"negative multiplier":  {newV2(func(r *v2) { r.factor, r.multiplier = 125, -2 }), 0, 62.5},
		"both negative":        {newV2(func(r *v2) { r.factor, r.multiplier = -10, -10 }), 0, 0.01},
		"noise, text and none": {slices.Concat(blank("000001"), text, newV2(func(r *v2) { r.count, r.log2 = 0, 12 }), good, blank("000009")), 0, 40},
		"full SEED":            {slices.Concat(blank("000001V 0100018 2.409"), blank("000002S 050"), good), 0, 40},
		"version 3":            {newV3(31, 40, `{"FDSN":{}}`), 0, 40},
		"version 3 period":     {newV3(31, -10, ""), 0, 0.1},
		"version 3 second 60":  {newV3(60, 40, ""), 29 * time.Second, 40},
		"date valid both ways": {
			newV2(func(r *v2) { r.littleHeader, r.year, r.day = true, 2056, 1 }),
			time.Date(2056, 1, 1, 6, 30, 31, 425e6, time.UTC).Sub(fixture.Start), 40,
		},
	} {
		want := wave.Trace{ID: "NO.ARA0..SHZ", Start: fixture.Start.Add(c.later), SampleRateHz: c.rateHz, Samples: []float64{1, -2, 3}}
		got, err := readAll(iotest.OneByteReader(bytes.NewReader(slices.Repeat(c.file, 2))))
		if diff := cmp.Diff([]wave.Trace{want, want}, got); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", name, err, diff)
		}
	}
}

func TestDamageIsReportedAndReadingGoesOn(t *testing.T) {
	good := newV2(func(*v2) {})
	poke := func(record []byte, at int, b ...byte) []byte {
		record = bytes.Clone(record)
		copy(record[at:], b)
		return record
	}
	for want, bad := range map[string][]byte{
		"at byte 256 (NO.ARA0..SHZ, 2007-06-30T06:30:31.425Z): Steim-1 check failed: the last sample decodes as 3, but the record gives 4": poke(newV2(steim1), 139, 4),

		"gives 9 samples, but its Steim-1 frames hold 3":              newV2(func(r *v2) { steim1(r); r.count = 9 }),
		"Steim-2 frame 1 has a word of no known form":                 newV2(func(r *v2) { steim1(r); r.encoding = 11 }),
		"gives 65535 samples, but its 128 bytes of data hold at most": newV2(func(r *v2) { r.count = 65535 }),
		"encoding 16 is not supported":                                newV2(func(r *v2) { r.encoding = 16 }),
		"the sample rate -1 Hz":                                       newV2(func(r *v2) { r.rate = -1 }),
		"0000-181T06:30:31 is not a time":                             newV2(func(r *v2) { r.year = 0 }),
		"chain of blockettes leads to byte 48":                        poke(good, 58, 0, 48),
		"record length of 2^40":                                       poke(good, 54, 40),
		"puts the data at byte 512 of a record of 256":                poke(good, 44, 2, 0),
		"CRC check failed: the header gives 0x":                       poke(newV3(31, 40, ""), 60, 9),
		"gives a length of 4278190145 bytes":                          poke(newV3(31, 40, ""), 39, 255),
		"byte 256: not a miniSEED record":                             []byte("stray bytes"),
	} {
		got, err := readAll(bytes.NewReader(slices.Concat(good, bad, good)))
		if err == nil || !strings.Contains(err.Error(), want) || len(got) != 2 {
			t.Errorf("got %d records and %v; want 2 and %q", len(got), err, want)
		}
	}
}

func TestEveryCutIsReported(t *testing.T) {
	for _, record := range [][]byte{newV2(steim1), newV2(func(r *v2) { steim1(r); r.bare = true }), newV3(31, 40, "")} {
		for n := 1; n < len(record); n++ {
			if got, err := readAll(bytes.NewReader(slices.Concat(record, record[:n]))); err == nil || len(got) > 1 {
				t.Errorf("%d of %d bytes gave %d records and %v", n, len(record), len(got), err)
			}
		}
	}
}

func FuzzReader(f *testing.F) {
	f.Add(newV2(steim1))
	f.Add(newV2(func(r *v2) { steim1(r); r.bare, r.littleHeader, r.littleData = true, true, true }))
	f.Add(newV2(func(r *v2) { r.rate = 0.1 }))
	f.Add(newV3(60, -10, "{}"))
	f.Add(fixture.Must(mseed.Append(nil, fixture.Noise("NO.ARA0..SHZ", 100, 30))))
	f.Fuzz(func(t *testing.T, file []byte) {
		if len(file) >= 40 && bytes.HasPrefix(file, []byte("MS\x03")) { // or the CRC would hide the rest
			file = bytes.Clone(file)
			clear(file[28:32])
			binary.LittleEndian.PutUint32(file[28:], crc32.Checksum(file, crc32.MakeTable(crc32.Castagnoli)))
		}
		traces, _ := readAll(bytes.NewReader(file))
		for _, trace := range traces {
			if span := trace.Span(); len(trace.Samples) > 2*len(file) || !span.From.Before(span.To) {
				t.Fatalf("%d bytes gave %d samples in %v", len(file), len(trace.Samples), span)
			}
		}
	})
}
