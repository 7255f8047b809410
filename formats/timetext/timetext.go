// Package timetext parses times as people, spreadsheets and seismological programs spell them.
package timetext

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/matchfield/matchfield/formats/internal/input"
)

const longest = 80

var (
	errForm = errors.New("is not a time; write it like 2020-01-31T06:30:31.425Z")

	epochForm   = regexp.MustCompile(`^([+-]?)(\d+)(?:[.,](\d+))?$`)
	compactForm = regexp.MustCompile(`^(\d{4})(\d\d)(\d\d)[T_ ]?(\d{6}.*)$`)
)

// Parse returns the time that s spells, in UTC. No zone means UTC. It takes
//
//	2007-06-30T06:30:31.425Z         RFC 3339, also with a space, a decimal comma or no seconds
//	2007-06-30T08:30:31 02:00        an offset whose + a URL turned into a space
//	2007-181:06.30.31.425            day of the year, also 2007,181,06:30:31 and 2007-181T06:30:31
//	1183185031.425                   seconds since 1970
//	20070630T063031, 2007/06/30      compact, and a date alone
//	30/06/2007 6:30 AM, 30 Jun 2007  day and month in either order, where only one is possible
//
// A date that can be read in two ways, such as 01/02/2024, is an error that says
// so. Second 60 is second 0 of the next minute.
func Parse(s string) (time.Time, error) {
	t, err := time.Parse(time.RFC3339Nano, s)
	if err != nil {
		t, err = parse(strings.ToUpper(strings.Join(strings.Fields(s), " ")))
	}
	if err != nil {
		return time.Time{}, fmt.Errorf("%s %w", input.Quote(s), err)
	}
	if t = t.UTC(); t.Year() < 1 || t.Year() > 9999 {
		return time.Time{}, fmt.Errorf("%s is outside the years 1 to 9999", input.Quote(s))
	}
	return t, nil
}

func parse(s string) (time.Time, error) {
	if len(s) > longest {
		return time.Time{}, errForm
	}
	if m := compactForm.FindStringSubmatch(s); m != nil {
		s = m[1] + "-" + m[2] + "-" + m[3] + "T" + m[4]
	}
	if m := epochForm.FindStringSubmatch(s); m != nil {
		return parseEpoch(m[1] == "-", m[2], m[3])
	}
	day, rest, err := parseDate(s)
	if err != nil {
		return time.Time{}, err
	}
	sinceMidnight, err := parseClock(rest)
	return day.Add(sinceMidnight), err
}

// parseEpoch avoids float64, which would lose the nanoseconds.
func parseEpoch(negative bool, whole, fraction string) (time.Time, error) {
	if day, err := time.Parse("20060102", whole); err == nil && !negative && day.Year() >= 1900 && day.Year() < 2100 {
		return time.Time{}, fmt.Errorf("is ambiguous: a date, or seconds since 1970; write the date as %s", day.Format(time.DateOnly))
	}
	seconds, err := strconv.ParseInt(whole, 10, 64)
	if err != nil || seconds >= 1e10 {
		return time.Time{}, errors.New("is too large for seconds since 1970; if it counts milliseconds, divide it by 1000")
	}
	if negative {
		return time.Unix(-seconds, -int64(nanoseconds(fraction))), nil
	}
	return time.Unix(seconds, int64(nanoseconds(fraction))), nil
}

// nanoseconds returns the value of the digits after a decimal point.
func nanoseconds(digits string) time.Duration {
	return time.Duration(number((digits + "000000000")[:9]))
}

// number returns the value of a few decimal digits, and 0 for none.
func number(digits string) int {
	n := 0
	for _, c := range digits {
		n = 10*n + int(c-'0')
	}
	return n
}
