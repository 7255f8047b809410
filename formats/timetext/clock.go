package timetext

import (
	"errors"
	"fmt"
	"regexp"
	"time"
)

var (
	clockForm        = regexp.MustCompile(`^(\d\d?)[:.](\d\d)(?:[:.](\d\d?)(?:[.,](\d+))?)?(?: ?([AP])M)?(.*)$`)
	compactClockForm = regexp.MustCompile(`^(\d\d)(\d\d)(\d\d)(?:[.,](\d+))?()(.*)$`)
	utcForm          = regexp.MustCompile(`^ ?(?:Z|UTC?|GMT)?$`)
	offsetForm       = regexp.MustCompile(`^(?: ?(?:UTC|GMT))? ?([ +-])(\d\d)(?::?([0-5]\d))?(?: UTC)?$`)
)

// parseClock returns how long after midnight UTC a time of day, with any zone, is.
func parseClock(s string) (time.Duration, error) {
	if s == "" || s == "UTC" {
		return 0, nil
	}
	m := clockForm.FindStringSubmatch(s)
	if m == nil {
		m = compactClockForm.FindStringSubmatch(s)
	}
	if m == nil {
		return 0, errForm
	}
	hour, minute, second, half := number(m[1]), number(m[2]), number(m[3]), m[5]
	if hour > 23 || minute > 59 || second > 60 || half != "" && (hour < 1 || hour > 12) {
		return 0, fmt.Errorf("is not a time: no clock shows %s", s)
	}
	switch half {
	case "A":
		hour %= 12
	case "P":
		hour = hour%12 + 12
	}
	offset, err := parseZone(m[6])
	return time.Duration(3600*hour+60*minute+second)*time.Second + nanoseconds(m[4]) - offset, err
}

func parseZone(s string) (time.Duration, error) {
	if utcForm.MatchString(s) {
		return 0, nil
	}
	m := offsetForm.FindStringSubmatch(s)
	if m == nil || number(m[2]) > 14 {
		return 0, errors.New("does not end in a known zone; give Z, UTC or an offset such as +02:00")
	}
	offset := time.Duration(60*number(m[2])+number(m[3])) * time.Minute
	if m[1] == "-" {
		return -offset, nil
	}
	return offset, nil
}
