package input

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"time"
)

// ErrTooLarge matches every error that TooLarge makes.
var ErrTooLarge = errors.New("input is over a limit")

type tooLargeError string

func (e tooLargeError) Error() string        { return string(e) }
func (e tooLargeError) Is(target error) bool { return target == ErrTooLarge }

// TooLarge formats an error that matches ErrTooLarge.
func TooLarge(format string, args ...any) error {
	return tooLargeError(fmt.Sprintf(format, args...))
}

// The years and rates of a trace. Within them every sample has a time of its
// own, as an int64 of nanoseconds since 1970, and a trace's length is a Duration.
const (
	FirstYear = 1700
	LastYear  = 2199

	minRateHz, maxRateHz = 1e-8, 1e7
	maxLengthS           = 50 * 365 * 86400
)

var (
	firstSecond = time.Date(FirstYear, 1, 1, 0, 0, 0, 0, time.UTC).Unix()
	endSecond   = time.Date(LastYear+1, 1, 1, 0, 0, 0, 0, time.UTC).Unix()
)

// CheckTiming refuses a trace whose sample times could not be computed with.
func CheckTiming(start time.Time, rateHz float64, count int) error {
	switch s := start.Unix(); {
	case s < firstSecond || s >= endSecond:
		return fmt.Errorf("the start %s is outside the years %d to %d", start.Format(time.RFC3339), FirstYear, LastYear)
	case !(rateHz >= minRateHz && rateHz <= maxRateHz):
		return fmt.Errorf("the sample rate %g Hz is not between %g and %g", rateHz, minRateHz, maxRateHz)
	case float64(count)/rateHz > maxLengthS:
		return fmt.Errorf("%d samples at %g Hz would last more than 50 years", count, rateHz)
	}
	return nil
}

// Widen returns the shortest decimal that rounds to v, which is what the author
// of a float32 header field most likely gave: 0.1, not 0.10000000149.
func Widen(v float32) float64 {
	wide := float64(v)
	if wide == math.Trunc(wide) {
		return wide
	}
	var buf [32]byte
	short, err := strconv.ParseFloat(string(strconv.AppendFloat(buf[:0], wide, 'g', -1, 32)), 64)
	if err != nil {
		return wide
	}
	return short
}

// Quote quotes input for a message, shortened if it is long.
func Quote(s string) string {
	const longest = 60
	if len(s) > longest {
		return strconv.Quote(s[:longest]) + "..."
	}
	return strconv.Quote(s)
}
