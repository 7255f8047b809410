package recipe

import (
	"slices"
	"strings"

	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/wave"
)

// Select returns those of sensors that the recipe uses, in their order.
func (r Recipe) Select(sensors []geo.Sensor) []geo.Sensor {
	return slices.DeleteFunc(slices.Clone(sensors), func(s geo.Sensor) bool {
		return len(r.Sensors) > 0 && !slices.ContainsFunc(r.Sensors, func(pattern string) bool {
			return wave.Match(pattern, s.ID)
		})
	})
}

// DelayS returns how much later than the recipe's window the sensor's starts.
// Where several entries of delays_s match, the most specific wins.
func (r Recipe) DelayS(id string) float64 {
	var best string
	found := false
	for pattern := range r.DelaysS {
		if wave.Match(pattern, id) && (!found || moreSpecific(pattern, best)) {
			best, found = pattern, true
		}
	}
	if !found {
		return 0
	}
	return r.DelaysS[best]
}

// moreSpecific puts an id before any pattern, then more literal characters
// first, then fewer stars, and settles what is left alphabetically.
func moreSpecific(a, b string) bool {
	if order := slices.Compare(vagueness(a), vagueness(b)); order != 0 {
		return order < 0
	}
	return a < b
}

func vagueness(pattern string) []int {
	stars := strings.Count(pattern, "*")
	wild := stars + strings.Count(pattern, "?")
	literal := len(pattern) - wild - strings.Count(pattern, ".")
	return []int{min(wild, 1), -literal, stars}
}
