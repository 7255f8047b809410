package mseed

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/matchfield/matchfield/formats/internal/input"
)

// Offsets in the fixed header of a version 2 record.
const (
	v2Quality     = 6
	v2Station     = 8
	v2Location    = 13
	v2Channel     = 15
	v2Network     = 18
	v2Year        = 20
	v2Day         = 22
	v2Hour        = 24
	v2Ticks       = 28
	v2Count       = 30
	v2Factor      = 32
	v2Multiplier  = 34
	v2Activity    = 36
	v2Blockettes  = 39
	v2Correction  = 40
	v2Data        = 44
	v2Blockette   = 46
	v2HeaderBytes = 48
)

const (
	tick              = 100 * time.Microsecond
	correctionApplied = 0x02 // an activity flag

	blocketteRate      = 100
	blocketteDataOnly  = 1000
	blocketteExtension = 1001
	blocketteBytes     = 8 // all that is read of any of them

	maxGuessedBytes = 1 << 16
)

// hasSequence reports whether b starts with a sequence number and two more bytes.
func hasSequence(b []byte) bool {
	if len(b) < v2Station {
		return false
	}
	for _, c := range b[:v2Quality] {
		if (c < '0' || c > '9') && c != ' ' && c != 0 {
			return false
		}
	}
	return true
}

// isVersion2 reports whether b starts a data record, or what is left of one.
func isVersion2(b []byte) bool {
	if !hasSequence(b) || b[v2Quality+1] != ' ' && b[v2Quality+1] != 0 {
		return false
	}
	if q := b[v2Quality]; q != 'D' && q != 'R' && q != 'Q' && q != 'M' {
		return false
	}
	return len(b) < v2HeaderBytes || b[v2Hour] < 24 && b[v2Hour+1] < 60 && b[v2Hour+2] <= 60
}

// isControl recognises the volume, abbreviation, station and time span headers of full SEED.
func isControl(b []byte) bool {
	return hasSequence(b) && b[0] == '0' && bytes.IndexByte([]byte("VAST"), b[v2Quality]) >= 0 &&
		(b[v2Quality+1] == ' ' || b[v2Quality+1] == '*')
}

// isNoise recognises a record that has a sequence number and is otherwise blank.
func isNoise(b []byte) bool {
	return len(b) >= v2HeaderBytes && hasSequence(b) && !isBlank(b[:v2Quality]) && isBlank(b[v2Quality:v2HeaderBytes])
}

func v2Clock(h []byte, order byteOrder) clock {
	return clock{order.uint16(h[v2Year:]), order.uint16(h[v2Day:]), h[v2Hour], h[v2Hour+1], h[v2Hour+2]}
}

// headerOrder finds the byte order, which no field states, from the date. The few
// dates that read both ways are settled by the data's offset, which is small.
func headerOrder(h []byte) byteOrder {
	const big, little byteOrder = true, false
	if !v2Clock(h, little).valid() {
		return big
	}
	return byteOrder(v2Clock(h, big).valid() && big.uint16(h[v2Data:]) <= little.uint16(h[v2Data:]))
}

func (r *Reader) readVersion2() error {
	h := r.in.Peek(v2HeaderBytes)
	if len(h) < v2HeaderBytes {
		_, err := r.take(v2HeaderBytes)
		return err
	}
	rec, order := &r.record, headerOrder(h)
	rec.ID = r.id(appendV2ID(make([]byte, 0, 16), h))
	start := v2Clock(h, order)
	if !start.valid() {
		return r.abandon("the start %s is not a time in either byte order", start)
	}
	rec.Start = start.time(0).Add(time.Duration(order.uint16(h[v2Ticks:])) * tick)
	if h[v2Activity]&correctionApplied == 0 {
		rec.Start = rec.Start.Add(time.Duration(int32(order.uint32(h[v2Correction:]))) * tick)
	}
	rec.Count = int(order.uint16(h[v2Count:]))
	rec.SampleRateHz = nominalRate(int16(order.uint16(h[v2Factor:])), int16(order.uint16(h[v2Multiplier:])))
	rec.encoding, rec.bigEndian = encodingSteim1, bool(order) // unless blockette 1000 says otherwise
	dataAt := int(order.uint16(h[v2Data:]))

	length, err := r.readBlockettes(int(order.uint16(h[v2Blockette:])), order)
	if err != nil {
		return r.abandon("%w", err)
	}
	whole, err := r.take(length)
	if err != nil || !rec.holdsSamples() {
		return err
	}
	if dataAt < v2HeaderBytes || dataAt > length {
		return fmt.Errorf("the header puts the data at byte %d of a record of %d", dataAt, length)
	}
	rec.payload = whole[dataAt:]
	return nil
}

func appendV2ID(dst, h []byte) []byte {
	dst = append(append(dst, bytes.TrimRight(h[v2Network:v2Year], " ")...), '.')
	dst = append(append(dst, bytes.TrimRight(h[v2Station:v2Location], " ")...), '.')
	dst = append(append(dst, bytes.TrimRight(h[v2Location:v2Channel], " ")...), '.')
	return append(dst, h[v2Channel:v2Network]...)
}

// nominalRate multiplies the header's two numbers, of which a negative one divides.
func nominalRate(factor, multiplier int16) float64 {
	over, under := 1.0, 1.0
	for _, v := range [...]float64{float64(factor), float64(multiplier)} {
		if v < 0 {
			under *= -v
		} else if v > 0 {
			over *= v
		}
	}
	if factor == 0 {
		return 0
	}
	return over / under
}

// readBlockettes applies the chain that starts at an offset, and returns the record's length.
func (r *Reader) readBlockettes(at int, order byteOrder) (length int, err error) {
	rec := &r.record
	for earliest := v2HeaderBytes; at != 0; {
		if at < earliest || length > 0 && at+4 > length {
			return 0, fmt.Errorf("the chain of blockettes leads to byte %d, where none can be", at)
		}
		b := r.in.Peek(at + blocketteBytes)
		if len(b) < at+blocketteBytes {
			return max(length, at+blocketteBytes), nil // cut off, as taking it will show
		}
		switch b = b[at:]; order.uint16(b) {
		case blocketteRate:
			if rate := math.Float32frombits(order.uint32(b[4:])); rate != 0 {
				rec.SampleRateHz = input.Widen(rate)
			}
		case blocketteDataOnly:
			if b[6] < 6 || b[6] > 24 {
				return 0, fmt.Errorf("blockette 1000 gives a record length of 2^%d bytes, not one from 2^6 to 2^24", b[6])
			}
			rec.encoding, rec.bigEndian, length = encoding(b[4]), b[5] != 0, 1<<b[6]
		case blocketteExtension:
			rec.Start = rec.Start.Add(time.Duration(int8(b[5])) * time.Microsecond)
		}
		earliest, at = at+4, int(order.uint16(b[2:]))
	}
	if length == 0 {
		return r.guessLength()
	}
	return length, nil
}

// guessLength finds the length of a record without blockette 1000: the least
// power of two at which the input ends or another record starts.
func (r *Reader) guessLength() (int, error) {
	for n := 2 * blockBytes; n <= maxGuessedBytes; n *= 2 {
		b := r.in.Peek(n + blockBytes)
		if len(b) <= n || Detect(b[n:]) {
			return n, nil
		}
	}
	return 0, errors.New("it has no blockette 1000, and no record follows from which to tell its length")
}
