package mseed

import (
	"encoding/binary"
	"fmt"
	"math/bits"
)

// Steim data are differences between samples, packed in frames of sixteen 32-bit
// words. The first word holds a 2-bit code for each. In the first frame, the
// second and third words are the record's first and last samples.
const (
	frameBytes      = 64
	frameWords      = 16
	maxFrameSamples = 7 * (frameWords - 1)
)

// packing says that the low bits of a word hold count differences, each width bits.
type packing struct {
	count, width uint8
	invalid      bool
}

// A word's packing is found by its code and its own top two bits, as code<<2 | top.
var (
	steim1Packings = [16]packing{
		4: {count: 4, width: 8}, {count: 4, width: 8}, {count: 4, width: 8}, {count: 4, width: 8},
		{count: 2, width: 16}, {count: 2, width: 16}, {count: 2, width: 16}, {count: 2, width: 16},
		{count: 1, width: 32}, {count: 1, width: 32}, {count: 1, width: 32}, {count: 1, width: 32},
	}
	steim2Packings = [16]packing{
		4: {count: 4, width: 8}, {count: 4, width: 8}, {count: 4, width: 8}, {count: 4, width: 8},
		{invalid: true}, {count: 1, width: 30}, {count: 2, width: 15}, {count: 3, width: 10},
		{count: 5, width: 6}, {count: 6, width: 5}, {count: 7, width: 4}, {invalid: true},
	}
)

type frame = [frameBytes]byte

// differences has room for a frame's, and for what unpack writes beyond them.
type differences [128]int32

// decodeSteim fills out from payload, which holds at least one frame.
func decodeSteim(out []float64, payload []byte, enc encoding, bigEndian bool) error {
	packings, name := &steim2Packings, "Steim-2"
	if enc == encodingSteim1 {
		packings, name = &steim1Packings, "Steim-1"
	}
	var (
		diffs        differences
		swapped      frame
		sample, last int32
		done         int
	)
	for at := 0; done < len(out); at += frameBytes {
		if at+frameBytes > len(payload) {
			return fmt.Errorf("the header gives %d samples, but its %s frames hold %d", len(out), name, done)
		}
		f, firstWord := (*frame)(payload[at:]), 1
		if !bigEndian {
			swapFrame(&swapped, f, enc)
			f = &swapped
		}
		if at == 0 {
			firstWord = 3
			sample, last = int32(binary.BigEndian.Uint32(f[4:])), int32(binary.BigEndian.Uint32(f[8:]))
		}
		n, ok := unpack(&diffs, f, firstWord, packings)
		if !ok && done+n < len(out) {
			return fmt.Errorf("%s frame %d has a word of no known form; fetch the file again", name, at/frameBytes+1)
		}
		if done == 0 {
			diffs[0] = 0 // it is from the record before
		}
		n = min(n, len(out)-done)
		sample = integrate(out[done:done+n], diffs[:n], sample)
		done += n
	}
	if sample != last {
		return fmt.Errorf("%s check failed: the last sample decodes as %d, but the record gives %d; fetch the file again", name, sample, last)
	}
	return nil
}

// unpack extracts a frame's differences, up to any invalid word. It takes four from
// each word whatever it holds, since a branch on the packing is mispredicted in noise.
func unpack(diffs *differences, f *frame, firstWord int, packings *[16]packing) (n int, ok bool) {
	codes := binary.BigEndian.Uint32(f[:]) << (2 * firstWord)
	for i := firstWord; i < frameWords; i++ {
		word := binary.BigEndian.Uint32(f[4*i:])
		p := &packings[codes>>30<<2|word>>30]
		codes <<= 2
		if p.invalid {
			return n, false
		}
		width, drop := p.width&31, -p.width&31
		v := int32(word << (-(p.count * p.width) & 31))
		d := (*[7]int32)(diffs[n:])
		d[0] = v >> drop
		v <<= width
		d[1] = v >> drop
		v <<= width
		d[2] = v >> drop
		v <<= width
		d[3] = v >> drop
		if p.count > 4 {
			v <<= width
			d[4] = v >> drop
			v <<= width
			d[5] = v >> drop
			v <<= width
			d[6] = v >> drop
		}
		n += int(p.count)
	}
	return n, true
}

// integrate sums diffs into out, starting from sample, and returns the last sum.
func integrate(out []float64, diffs []int32, sample int32) int32 {
	out = out[:len(diffs)]
	for i, d := range diffs {
		sample += d
		out[i] = float64(sample)
	}
	return sample
}

// swapFrame makes a little-endian frame big-endian. Differences of 8 and 16
// bits keep their order in the word, as only the bytes within each are swapped.
func swapFrame(dst, src *frame, enc encoding) {
	codes := binary.LittleEndian.Uint32(src[:])
	for i := range frameWords {
		word := binary.LittleEndian.Uint32(src[4*i:])
		switch code := codes >> (30 - 2*i) & 3; {
		case i == 0:
		case code == 1:
			word = bits.ReverseBytes32(word)
		case code == 2 && enc == encodingSteim1:
			word = bits.RotateLeft32(word, 16)
		}
		binary.BigEndian.PutUint32(dst[4*i:], word)
	}
}
