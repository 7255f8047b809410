package mseed

import (
	"encoding/binary"
	"math"
)

// chooseEncoding returns the most compact encoding that keeps every sample's value.
func chooseEncoding(samples []float64) encoding {
	integers, smallSteps, singles := true, true, true
	for i, v := range samples {
		integers = integers && v == math.Trunc(v) && v >= math.MinInt32 && v <= math.MaxInt32
		smallSteps = smallSteps && (i == 0 || math.Abs(v-samples[i-1]) < 1<<29)
		singles = singles && (float64(float32(v)) == v || math.IsNaN(v))
	}
	switch {
	case integers && smallSteps:
		return encodingSteim2
	case integers:
		return encodingInt32
	case singles:
		return encodingFloat32
	default:
		return encodingFloat64
	}
}

// encode packs as many of samples as fit into payload, which is all zeros, and
// returns how many those are and the bytes that they take.
func encode(payload []byte, samples []float64, enc encoding, order binary.ByteOrder) (count, size int) {
	if enc == encodingSteim2 {
		return encodeSteim2(payload, samples)
	}
	count = min(len(samples), enc.capacity(len(payload)))
	for i, v := range samples[:count] {
		switch enc {
		case encodingInt32:
			order.PutUint32(payload[4*i:], uint32(int32(v)))
		case encodingFloat32:
			order.PutUint32(payload[4*i:], math.Float32bits(float32(v)))
		default:
			order.PutUint64(payload[8*i:], math.Float64bits(v))
		}
	}
	return count, count * enc.width()
}

func encodeSteim2(payload []byte, samples []float64) (count, size int) {
	be := binary.BigEndian
	for firstWord := 3; count < len(samples) && size+frameBytes <= len(payload); firstWord = 1 {
		var codes uint32
		for i := firstWord; i < frameWords && count < len(samples); i++ {
			word, code, n := packWord(samples, count)
			be.PutUint32(payload[size+4*i:], word)
			codes |= code << (30 - 2*i)
			count += n
		}
		be.PutUint32(payload[size:], codes)
		size += frameBytes
	}
	be.PutUint32(payload[4:], uint32(int32(samples[0])))
	be.PutUint32(payload[8:], uint32(int32(samples[count-1])))
	return count, size
}

// steim2Index gives the place in steim2Packings of a word with 1 to 7 differences.
var steim2Index = [8]uint32{1: 9, 10, 11, 4, 12, 13, 14}

// packWord packs as many differences as fit in a word, from the one that leads to samples[at].
func packWord(samples []float64, at int) (word, code uint32, n int) {
	var diffs [7]int32
	var magnitudes int32
	for ; n < len(diffs) && at+n < len(samples); n++ {
		d := int32(samples[at+n] - samples[max(at+n-1, 0)])
		magnitudes |= d ^ d>>31
		if magnitudes>>(steim2Packings[steim2Index[n+1]].width-1) != 0 {
			break
		}
		diffs[n] = d
	}
	index := steim2Index[n]
	width := steim2Packings[index].width
	for _, d := range diffs[:n] {
		word = word<<width | uint32(d)&(1<<width-1)
	}
	return word | index<<30, index >> 2, n
}
