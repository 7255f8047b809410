// Package registry defines the records that the store keeps, the service acts on and the API shows.
package registry

import (
	"regexp"
	"time"

	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/internal/fault"
)

const (
	// DefaultRecipe names the recipe that every array has.
	DefaultRecipe = "default"
	// DefaultPhase is the phase of an arrival that is given none.
	DefaultPhase = "P"
)

var (
	namePattern  = regexp.MustCompile(`^[a-z0-9][a-z0-9._-]{0,99}$`)
	phasePattern = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9._'*+-]{0,31}$`)
)

// CheckName refuses a name that a thing of the given kind may not have.
func CheckName(kind, name string) error {
	if !namePattern.MatchString(name) {
		return fault.Invalid.New("invalid_name",
			"%q cannot name a %s: use up to 100 lower-case letters, digits, '.', '_' and '-', starting with a letter or digit", name, kind)
	}
	return nil
}

// CheckPhase refuses text that is not a phase name.
func CheckPhase(phase string) error {
	if !phasePattern.MatchString(phase) {
		return fault.Invalid.New("invalid_phase", "%q is not a phase name such as P, Pn or PKiKP", phase)
	}
	return nil
}

// CheckTime refuses a time that nanoseconds since 1970 cannot hold with room to spare.
func CheckTime(name string, t time.Time) error {
	if year := t.Year(); year < 1700 || year > 2250 {
		return fault.Invalid.New("invalid_time", "%s is in the year %d; times must lie between 1700 and 2250", name, year)
	}
	return nil
}

// Array is a named set of sensors.
type Array struct {
	Name          string
	Description   string
	Centroid      *geo.Point // nil where the sensors have offsets alone and no place was given
	Sensors       []geo.Sensor
	SensorEdition int // raised when a sensor moves or its gain changes
	CreatedAt     time.Time
}

// Recipe is one of an array's recipes.
type Recipe struct {
	Name     string
	Settings recipe.Recipe
}

// Source is a place that produces signals.
type Source struct {
	Name            string
	Description     string
	Position        *geo.Point
	DepthKm         *float64
	VelocitiesKmS   map[string]float64 // apparent, by phase
	LocationEdition int                // raised when Position or VelocitiesKmS changes
	CreatedAt       time.Time
}

// Change is one entry of the history.
type Change struct {
	ID     int64
	At     time.Time
	Actor  string
	Action string
	Kind   string
	Name   string
	Array  string // empty for a source
	Detail string
}

// ChangeFilter chooses changes. An empty field matches all.
type ChangeFilter struct {
	Array, Kind, Name string
}

// Paging asks for one page of a list. A Limit of zero asks for all of it.
type Paging struct {
	Limit  int
	Cursor string
}

// Page is part of a list. Next is empty on the last page.
type Page[T any] struct {
	Items []T
	Next  string
}
