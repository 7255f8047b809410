// Package sac reads evenly sampled time series from binary SAC files, in either
// byte order, with header version 6 or 7.
package sac

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats/internal/input"
)

// HeaderBytes is the length of a SAC header.
const HeaderBytes = 632

// Places of the header's fields, in 4-byte words, under their SAC names.
const (
	wordDelta  = 0
	wordB      = 5
	wordStla   = 31
	wordStlo   = 32
	wordStel   = 33
	wordCmpinc = 58
	wordNzyear = 70 // then day, hour, minute, second and millisecond
	wordNvhdr  = 76
	wordNpts   = 79
	wordIftype = 85
	wordLeven  = 105
	wordKstnm  = 110
	wordKhole  = 116
	wordKcmpnm = 150
	wordKnetwk = 152
)

// Version 7 repeats some fields as float64 in a footer, after the samples.
const footerBytes = 22 * 8

var footerIndex = map[int]int{wordDelta: 0, wordB: 1, wordStlo: 18, wordStla: 19}

const (
	undefined  = -12345
	timeSeries = 1 // values of iftype
	xyFile     = 4
	xyzFile    = 51
)

// Header describes a file's trace and the sensor that recorded it.
type Header struct {
	ID           string    // canonical
	Start        time.Time // the reference time plus B
	Undated      bool      // there is no reference time, so Start counts from 1970
	SampleRateHz float64
	Count        int // of samples

	Position   *geo.Point // nil if stla or stlo is undefined
	ElevationM float64
	Reversed   bool // cmpinc says that the sensor points down
}

// Detect reports whether head, the first HeaderBytes of a file or all of a shorter one, starts a SAC file.
func Detect(head []byte) bool {
	return byteOrder(head) != nil
}

// byteOrder returns the order in which head's version and file type make sense, or nil.
func byteOrder(head []byte) binary.ByteOrder {
	if len(head) < 4*(wordIftype+1) {
		return nil
	}
	for _, order := range [...]binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		f := fields{header: head, order: order}
		version, kind := f.int(wordNvhdr), f.int(wordIftype)
		if (version == 6 || version == 7) && (kind >= timeSeries && kind <= xyFile || kind == xyzFile || kind == undefined) {
			return order
		}
	}
	return nil
}

// fields reads a file's header, and its footer if it has one.
type fields struct {
	header, footer []byte
	order          binary.ByteOrder
}

func (f fields) int(word int) int {
	return int(int32(f.order.Uint32(f.header[4*word:])))
}

// float returns a field's value and whether it is defined. The footer counts only where
// it agrees with the header, since programs that predate it change the header alone.
func (f fields) float(word int) (float64, bool) {
	single := math.Float32frombits(f.order.Uint32(f.header[4*word:]))
	if single == undefined {
		return 0, false
	}
	if double, ok := f.double(word); ok {
		return double, true
	}
	return input.Widen(single), true
}

// double returns a field from the footer, if that adds precision to the header's.
func (f fields) double(word int) (float64, bool) {
	i, ok := footerIndex[word]
	if !ok || f.footer == nil {
		return 0, false
	}
	single := math.Float32frombits(f.order.Uint32(f.header[4*word:]))
	double := math.Float64frombits(f.order.Uint64(f.footer[8*i:]))
	return double, float32(double) == single && (double != float64(single) || word != wordDelta)
}

func (f fields) name(word int) string {
	b, _, _ := bytes.Cut(f.header[4*word:4*word+8], []byte{0})
	if name := strings.TrimSpace(string(b)); name != strconv.Itoa(undefined) {
		return strings.ToValidUTF8(name, "?")
	}
	return ""
}

func (f fields) id() string {
	return wave.CanonicalID(f.name(wordKnetwk) + "." + f.name(wordKstnm) + "." + f.name(wordKhole) + "." + f.name(wordKcmpnm))
}

// checkLayout refuses a file whose data are not one section of evenly spaced samples.
func (f fields) checkLayout() error {
	switch kind := f.int(wordIftype); {
	case kind != timeSeries && kind != xyFile && kind != undefined:
		return fmt.Errorf("iftype is %d, not 1: the file holds no time series", kind)
	case f.int(wordLeven) == 0:
		return errors.New("leven is false: the samples are unevenly spaced; interpolate them first")
	case f.int(wordNpts) < 0:
		return fmt.Errorf("npts is %d, not a number of samples", f.int(wordNpts))
	}
	return nil
}

func (f fields) parse() (Header, error) {
	h := Header{ID: f.id(), Count: f.int(wordNpts), Undated: f.int(wordNzyear) == undefined}
	delta, _ := f.float(wordDelta)
	if !(delta > 0) {
		return h, fmt.Errorf("delta is undefined or not above zero (%g)", delta)
	}
	precision := 2e-7 // a float32 that is off by one in its last place
	if _, ok := f.double(wordDelta); ok {
		precision = 1e-15
	}
	h.SampleRateHz = simplestRate(delta, precision)

	latitude, hasLatitude := f.float(wordStla)
	if longitude, ok := f.float(wordStlo); ok && hasLatitude {
		h.Position = &geo.Point{LatitudeDeg: latitude, LongitudeDeg: longitude}
	}
	h.ElevationM, _ = f.float(wordStel)
	inclination, _ := f.float(wordCmpinc)
	h.Reversed = inclination > 135

	var err error
	if h.Start, err = f.start(); err != nil {
		return h, err
	}
	return h, input.CheckTiming(h.Start, h.SampleRateHz, h.Count)
}

func (f fields) start() (time.Time, error) {
	reference := time.Unix(0, 0).UTC()
	if year := f.int(wordNzyear); year != undefined {
		var parts [5]int
		for i, most := range [...]int{366, 23, 59, 60, 1000} {
			if parts[i] = f.int(wordNzyear + 1 + i); parts[i] == undefined && i > 0 {
				parts[i] = 0
			} else if parts[i] < 0 || parts[i] > most || parts[0] == 0 {
				name := [...]string{"nzjday", "nzhour", "nzmin", "nzsec", "nzmsec"}[i]
				return reference, fmt.Errorf("%s is %d, which is no part of a time", name, parts[i])
			}
		}
		reference = time.Date(year, 1, parts[0], parts[1], parts[2], parts[3], parts[4]*1e6, time.UTC)
	}
	b, _ := f.float(wordB)
	if !(math.Abs(b) < 5e9) {
		return reference, fmt.Errorf("b is %g s, too far from the reference time", b)
	}
	return reference.Add(wave.Seconds(b)), nil
}

// simplestRate returns the rate, or the inverse of the period, with the fewest
// digits that fits delta to a relative precision: 0.040000003 s means 25 Hz.
func simplestRate(delta, precision float64) float64 {
	for digits := 1; digits < 16; digits++ {
		for _, rate := range [...]float64{roundTo(1/delta, digits), 1 / roundTo(delta, digits)} {
			if math.Abs(rate*delta-1) <= precision {
				return rate
			}
		}
	}
	return 1 / delta
}

func roundTo(v float64, digits int) float64 {
	rounded, err := strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64)
	if err != nil {
		return v
	}
	return rounded
}
