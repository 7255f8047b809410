package mseed

import (
	"encoding/binary"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats/internal/input"
)

const (
	v2WrittenLog2    = 9 // 512-byte records
	v2MaxRateHz      = 1e5
	v3WrittenPayload = 63 * frameBytes
)

// Append appends traces to dst as miniSEED from which they read back unchanged,
// with canonical ids. It writes version 2, which more programs read, unless an id,
// a start or a rate needs version 3. Integers are packed as Steim-2 where their
// steps allow, and other samples, NaN included, as float32 or float64.
func Append(dst []byte, traces ...wave.Trace) ([]byte, error) {
	for _, t := range traces {
		if _, err := newV2Header(t); err != nil || t.Start.Nanosecond()%1000 != 0 {
			return appendEach(dst, traces, appendVersion3)
		}
	}
	return AppendV2(dst, traces...)
}

// AppendV2 is Append that always writes version 2. It rounds starts to a
// microsecond, and refuses an id or a rate that the format cannot hold.
func AppendV2(dst []byte, traces ...wave.Trace) ([]byte, error) {
	return appendEach(dst, traces, appendVersion2)
}

func appendEach(dst []byte, traces []wave.Trace, appendTrace func([]byte, wave.Trace) ([]byte, error)) ([]byte, error) {
	out := dst
	for _, t := range traces {
		err := input.CheckTiming(t.Start, t.SampleRateHz, len(t.Samples))
		if err == nil {
			out, err = appendTrace(out, t)
		}
		if err != nil {
			return dst, fmt.Errorf("writing %s as miniSEED: %w", input.Quote(t.ID), err)
		}
	}
	return out, nil
}

func appendVersion2(dst []byte, t wave.Trace) ([]byte, error) {
	template, err := newV2Header(t)
	if err != nil {
		return nil, err
	}
	be, enc := binary.BigEndian, chooseEncoding(t.Samples)
	template[v2HeaderBytes+4] = byte(enc)
	for done, sequence := 0, 1; done < len(t.Samples); sequence++ {
		var record [1 << v2WrittenLog2]byte
		copy(record[:], template)
		for i, n := v2Quality-1, sequence; i >= 0; i, n = i-1, n/10 {
			record[i] = '0' + byte(n%10)
		}
		start := t.TimeAt(done).Round(time.Microsecond)
		putClock(record[v2Year:], start, be)
		microsecond := start.Nanosecond() / 1000
		be.PutUint16(record[v2Ticks:], uint16(microsecond/100))
		record[v2HeaderBytes+blocketteBytes+5] = byte(microsecond % 100)
		count, _ := encode(record[len(template):], t.Samples[done:], enc, be)
		be.PutUint16(record[v2Count:], uint16(count))
		dst, done = append(dst, record[:]...), done+count
	}
	return dst, nil
}

// newV2Header returns what a trace's records share before their data: the fixed
// header, blockettes 1000 and 1001, and blockette 100 if the rate needs it.
func newV2Header(t wave.Trace) ([]byte, error) {
	codes := strings.Split(wave.CanonicalID(t.ID), ".")
	if len(codes) != 4 || len(codes[0]) > 2 || len(codes[1]) > 5 || len(codes[2]) > 2 || len(codes[3]) > 3 ||
		strings.ContainsFunc(t.ID, func(r rune) bool { return r > '~' }) {
		return nil, fmt.Errorf("version 2 needs an id of four ASCII codes, of at most 2, 5, 2 and 3 characters, not %q", codes)
	}
	factor := rateFactor(t.SampleRateHz)
	exact := nominalRate(factor, 1) == t.SampleRateHz
	if t.SampleRateHz > v2MaxRateHz || !exact && input.Widen(float32(t.SampleRateHz)) != t.SampleRateHz {
		return nil, fmt.Errorf("version 2 cannot hold the rate %v Hz exactly", t.SampleRateHz)
	}
	be, h := binary.BigEndian, make([]byte, 2*frameBytes)
	copy(h, fmt.Sprintf("000000D %-5s%-2s%-3s%-2s", codes[1], codes[2], codes[3], codes[0]))
	be.PutUint16(h[v2Factor:], uint16(factor))
	be.PutUint16(h[v2Multiplier:], 1)
	be.PutUint16(h[v2Blockette:], v2HeaderBytes)
	dataOnly, extension, rate := h[v2HeaderBytes:], h[v2HeaderBytes+blocketteBytes:], h[frameBytes:]
	be.PutUint16(dataOnly, blocketteDataOnly)
	be.PutUint16(dataOnly[2:], v2HeaderBytes+blocketteBytes)
	dataOnly[5], dataOnly[6] = 1, v2WrittenLog2 // big-endian
	be.PutUint16(extension, blocketteExtension)
	if exact {
		h[v2Blockettes], h = 2, h[:frameBytes]
	} else {
		h[v2Blockettes] = 3
		be.PutUint16(extension[2:], frameBytes)
		be.PutUint16(rate, blocketteRate)
		be.PutUint32(rate[4:], math.Float32bits(float32(t.SampleRateHz)))
	}
	be.PutUint16(h[v2Data:], uint16(len(h)))
	return h, nil
}

// rateFactor returns the header's number for the nearest whole rate or period.
func rateFactor(rateHz float64) int16 {
	if rateHz >= 1 {
		return int16(min(math.Round(rateHz), math.MaxInt16))
	}
	return -int16(min(math.Round(1/rateHz), math.MaxInt16))
}

func appendVersion3(dst []byte, t wave.Trace) ([]byte, error) {
	id := sourceID(wave.CanonicalID(t.ID))
	if len(id) > math.MaxUint8 {
		return nil, fmt.Errorf("the id takes %d bytes, and a record has room for %d", len(id), math.MaxUint8)
	}
	le, enc := binary.LittleEndian, chooseEncoding(t.Samples)
	dataAt := v3HeaderBytes + len(id)
	record := make([]byte, dataAt+v3WrittenPayload)
	for done := 0; done < len(t.Samples); {
		clear(record)
		count, size := encode(record[dataAt:], t.Samples[done:], enc, le)
		start := t.TimeAt(done)
		copy(record, v3Magic)
		le.PutUint32(record[v3Nanosecond:], uint32(start.Nanosecond()))
		putClock(record[v3Year:], start, le)
		le.PutUint64(record[v3Rate:], math.Float64bits(t.SampleRateHz))
		le.PutUint32(record[v3Count:], uint32(count))
		le.PutUint32(record[v3PayloadLength:], uint32(size))
		record[v3Encoding], record[v3Publication], record[v3IDLength] = byte(enc), 1, byte(len(id))
		copy(record[v3HeaderBytes:], id)
		le.PutUint32(record[v3CRC:], checksum(record[:dataAt+size]))
		dst, done = append(dst, record[:dataAt+size]...), done+count
	}
	return dst, nil
}

// sourceID returns the FDSN source identifier of a canonical id, or the id itself if it has none.
func sourceID(id string) string {
	codes := strings.Split(id, ".")
	if len(codes) == 4 && len(codes[3]) == 3 {
		codes[3] = strings.Join(strings.Split(codes[3], ""), "_")
	}
	if source := "FDSN:" + strings.Join(codes, "_"); wave.CanonicalID(source) == id {
		return source
	}
	return id
}

// putClock writes year, day, hour, minute and second, which both versions lay out alike.
func putClock(b []byte, t time.Time, order binary.ByteOrder) {
	t = t.UTC()
	order.PutUint16(b, uint16(t.Year()))
	order.PutUint16(b[2:], uint16(t.YearDay()))
	b[4], b[5], b[6] = byte(t.Hour()), byte(t.Minute()), byte(t.Second())
}
