package wavejson

import (
	"math"
	"math/bits"
	"strconv"
)

// maxDigits is the most decimal digits that always fit a uint64.
const maxDigits = 19

// powersOfFive holds those that fit an int64.
var powersOfFive = func() (p [28]uint64) {
	p[0] = 1
	for i := 1; i < len(p); i++ {
		p[i] = 5 * p[i-1]
	}
	return p
}()

// parseNumber returns the JSON number that b starts with and its length, which
// is 0 if there is none or it overflows. The value is strconv.ParseFloat's, found
// in the same pass that checks the syntax.
func parseNumber(b []byte) (float64, int) {
	if len(b) == 0 {
		return 0, 0
	}
	var negative uint64
	if b[0] == '-' {
		negative = 1
	}
	first := int(negative)
	mantissa, i := parseDigits(b, first, 0)
	digits, exponent := i-first, 0
	if digits == 0 || digits > 1 && b[first] == '0' {
		return 0, 0
	}
	if i < len(b) && b[i] == '.' {
		point := i + 1
		if mantissa == 0 && digits == 1 { // leading zeros take no room
			digits = 0
			for j := point; j < len(b) && b[j] == '0'; j++ {
				digits--
			}
		}
		if mantissa, i = parseDigits(b, point, mantissa); i == point {
			return 0, 0
		}
		digits, exponent = digits+i-point, point-i
	}
	if i < len(b) && b[i]|0x20 == 'e' {
		e, end := parseExponent(b, i+1)
		if end == 0 {
			return 0, 0
		}
		exponent, i = exponent+e, end
	}
	if digits > maxDigits || exponent > 0 || -exponent >= len(powersOfFive) {
		return parseSlowly(b[:i])
	}
	return math.Float64frombits(math.Float64bits(divide(mantissa, -exponent)) | negative<<63), i
}

// parseDigits adds the digits from b[i] on to n, and returns where they end.
func parseDigits(b []byte, i int, n uint64) (uint64, int) {
	for ; i < len(b) && b[i]-'0' <= 9; i++ {
		n = 10*n + uint64(b[i]-'0')
	}
	return n, i
}

// parseExponent returns the signed integer at b[i] and where it ends, or 0 if there is none.
func parseExponent(b []byte, i int) (exponent, end int) {
	sign := 1
	if i < len(b) && (b[i] == '-' || b[i] == '+') {
		if b[i] == '-' {
			sign = -1
		}
		i++
	}
	n, end := parseDigits(b, i, 0)
	switch {
	case end == i:
		return 0, 0
	case end-i > 4:
		return math.MaxInt32, end // for parseSlowly
	}
	return sign * int(n), end
}

func parseSlowly(b []byte) (float64, int) {
	v, err := strconv.ParseFloat(string(b), 64)
	if err != nil {
		return 0, 0
	}
	return v, len(b)
}

// divide returns the float64 nearest mantissa / 10^k. That is mantissa / 5^k, found
// to over 60 bits by one integer division, times a power of two. A remainder sets
// the quotient's last bit, so that it cannot be taken for a tie in rounding.
func divide(mantissa uint64, k int) float64 {
	if k == 0 || mantissa == 0 {
		return float64(mantissa)
	}
	up, down := bits.LeadingZeros64(mantissa), bits.LeadingZeros64(powersOfFive[k])
	mantissa <<= up
	quotient, remainder := bits.Div64(mantissa>>2, mantissa<<62, powersOfFive[k]<<down)
	if remainder != 0 {
		quotient |= 1
	}
	const bias = 1023
	return float64(int64(quotient)) * math.Float64frombits(uint64(bias-62-up+down-k)<<52)
}
