package table

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
)

var (
	errNotNumber = errors.New("is not a decimal number")

	decimalForm = regexp.MustCompile(`^[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?$`)

	// groupedForm captures the digits in groups of three, the mark between groups, and the fraction.
	groupedForm = regexp.MustCompile(`^([+-]?[1-9]\d{0,2}(?:([., '])\d{3})+)([.,]\d*)?$`)

	typography = strings.NewReplacer("\u2212", "-", "\u2013", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u2019", "'")
)

// parseNumber reads a finite number with a decimal point or comma, and perhaps
// marks between thousands. "1,234" is a fraction if the number is known to be
// small or the table's decimal mark is a comma, and likewise "1.234".
func parseNumber(text string, decimal byte, small bool) (float64, error) {
	text = typography.Replace(text)
	grouped := groupedForm.FindStringSubmatch(text)
	switch {
	case decimalForm.MatchString(text):
		if grouped != nil && !small && grouped[2][0] != decimal && (decimal != 0 || grouped[2] == ",") {
			return 0, errors.New("is ambiguous: its mark may be decimal or separate thousands; write it without thousands, as the other numbers are written")
		}
	case grouped != nil && !small && !strings.HasPrefix(grouped[3], grouped[2]):
		text = strings.ReplaceAll(grouped[1], grouped[2], "") + grouped[3]
		if strings.ContainsAny(text[:len(text)-len(grouped[3])], ".,") {
			return 0, errNotNumber
		}
	default:
		return 0, errNotNumber
	}
	v, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	if err != nil {
		return 0, errNotNumber
	}
	return v, nil
}

// cutHemisphere strips an angle such as "25.5° W" to its number, and returns the sign that the letter gives.
func cutHemisphere(text, hemispheres string) (string, float64) {
	sign := 1.0
	if text[0] >= '0' && text[0] <= '9' { // a letter after a sign is refused, as it may or may not repeat it
		if i := strings.IndexByte(hemispheres, text[len(text)-1]&^0x20); i >= 0 {
			text, sign = text[:len(text)-1], float64(1-2*i)
		}
	}
	return strings.TrimRight(text, " °º"), sign
}
