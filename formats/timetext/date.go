package timetext

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"
)

// afterDate captures what follows a date and its separator.
const afterDate = `(?:$|Z$|(?:, |[T _:,.-])(.+)$)`

var (
	yearFirstForm  = regexp.MustCompile(`^(\d{4})[-/.](\d\d?)[-/.](\d\d?)` + afterDate)
	dayOfYearForm  = regexp.MustCompile(`^(\d{4})[-/.,: ](\d{3})` + afterDate)
	yearLastForm   = regexp.MustCompile(`^(\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d)` + afterDate)
	dayMonthForm   = regexp.MustCompile(`^(?:[A-Z]{3,9},? )?(\d\d?)\.?[- /]([A-Z]{3,9})\.?[- /](\d{4}|\d\d)` + afterDate)
	monthFirstForm = regexp.MustCompile(`^(?:[A-Z]{3,9},? )?([A-Z]{3,9})\.? (\d\d?),? (\d{4})` + afterDate)

	errShortYear = errors.New("is ambiguous: its year has two digits; write the date as YYYY-MM-DD")
)

// parseDate returns the midnight of the date that s starts with, and the rest of s.
func parseDate(s string) (day time.Time, rest string, err error) {
	if m := yearFirstForm.FindStringSubmatch(s); m != nil {
		day, err = date(m[1], number(m[2]), number(m[3]))
		return day, m[4], err
	}
	if m := dayOfYearForm.FindStringSubmatch(s); m != nil {
		if day = time.Date(number(m[1]), 1, number(m[2]), 0, 0, 0, 0, time.UTC); day.Year() != number(m[1]) {
			err = fmt.Errorf("is not a time: %s has no day %s", m[1], m[2])
		}
		return day, m[3], err
	}
	if m := yearLastForm.FindStringSubmatch(s); m != nil {
		day, err = eitherOrder(m[3], number(m[1]), number(m[2]))
		return day, m[4], err
	}
	if m := dayMonthForm.FindStringSubmatch(s); m != nil && monthNamed(m[2]) > 0 {
		day, err = date(m[3], monthNamed(m[2]), number(m[1]))
		return day, m[4], err
	}
	if m := monthFirstForm.FindStringSubmatch(s); m != nil && monthNamed(m[1]) > 0 {
		day, err = date(m[3], monthNamed(m[1]), number(m[2]))
		return day, m[4], err
	}
	return day, "", errForm
}

func date(year string, month, day int) (time.Time, error) {
	if len(year) < 4 {
		return time.Time{}, errShortYear
	}
	t := time.Date(number(year), time.Month(month), day, 0, 0, 0, 0, time.UTC)
	if int(t.Month()) != month || t.Day() != day {
		return t, fmt.Errorf("is not a time: %s has no day %d of month %d", year, day, month)
	}
	return t, nil
}

// eitherOrder reads a and b as day and month, or as month and day, if just one date results.
func eitherOrder(year string, a, b int) (time.Time, error) {
	dayFirst, errDayFirst := date(year, b, a)
	monthFirst, errMonthFirst := date(year, a, b)
	switch {
	case errMonthFirst != nil:
		return dayFirst, errDayFirst
	case errDayFirst != nil || a == b:
		return monthFirst, nil
	}
	return dayFirst, fmt.Errorf("is ambiguous: %s or %s; write the date as YYYY-MM-DD",
		dayFirst.Format("2 January"), monthFirst.Format("2 January"))
}

// monthNamed returns the month whose English name starts with prefix, or 0.
func monthNamed(prefix string) int {
	for m := time.January; m <= time.December; m++ {
		if strings.HasPrefix(strings.ToUpper(m.String()), prefix) {
			return int(m)
		}
	}
	return 0
}
