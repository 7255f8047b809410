package archive

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/google/uuid"

	"github.com/matchfield/matchfield/compute/wave"
)

// The bounds of openapi.yaml.
const (
	maxText       = 4000
	maxVelocities = 100
	maxSensors    = 256
	maxRank       = 16
	minVelocity   = 0.001
)

const (
	// maxIndexedBytes is over any name or id, and under what Postgres can index.
	maxIndexedBytes = 1000
	// maxSize bounds a quantity that the API leaves free, so that arithmetic on it cannot overflow.
	maxSize = 1e30
)

func checkRange[T int | float64](what string, x, low, high T) error {
	if x >= low && x <= high {
		return nil
	}
	return fmt.Errorf("%s is %v, and must lie between %v and %v", what, x, low, high)
}

func checkSize(what string, x float64) error { return checkRange(what, x, -maxSize, maxSize) }

func checkVelocity(kmS float64) error {
	return checkRange("a velocity", kmS, minVelocity, math.MaxFloat64)
}

func checkText(what, text string) error {
	return checkRange("the length of "+what, utf8.RuneCountInString(text), 0, maxText)
}

func checkOneOf[T ~string](what string, value T, allowed ...T) error {
	if !slices.Contains(allowed, value) {
		return fmt.Errorf("%s is %.100q, and must be one of %q", what, value, allowed)
	}
	return nil
}

func checkDistinct(what string, names []string) error {
	sorted := slices.Sorted(slices.Values(names))
	for i := 1; i < len(sorted); i++ {
		if sorted[i] == sorted[i-1] {
			return fmt.Errorf("%s %.100q is listed twice", what, sorted[i])
		}
	}
	return nil
}

// checkID refuses all but one spelling of an id, so that ids compare as text.
func checkID(id string) error {
	if parsed, err := uuid.Parse(id); err != nil || parsed == uuid.Nil || parsed.String() != id {
		return fmt.Errorf("%.100q is not an id: a UUID in lower case", id)
	}
	return nil
}

func checkSensorID(id string) error {
	if id == "" || len(id) > maxIndexedBytes || strings.ContainsFunc(id, unicode.IsControl) || wave.CanonicalID(id) != id {
		return fmt.Errorf("%.100q is not a sensor's id in canonical form, such as NO.ARA0..SHZ", id)
	}
	return nil
}
