package api

import (
	"strconv"
	"strings"
	"time"

	"github.com/matchfield/matchfield/api/internal/rest"
	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/formats/timetext"
	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/service"
)

// The defaults of openapi.yaml's parameters.
const (
	defaultLimit = 100
	defaultTop   = 10
	defaultSteps = 10
)

// or returns what p points to, or fallback if it is nil.
func or[T any](p *T, fallback T) T {
	if p == nil {
		return fallback
	}
	return *p
}

// value returns what p points to, or zero if it is nil.
func value[T any](p *T) (zero T) { return or(p, zero) }

// nullIfZero is the inverse of value.
func nullIfZero[T comparable](v T) *T {
	var zero T
	return nullUnless(v, v != zero)
}

func nullUnless[T any](v T, ok bool) *T {
	if !ok {
		return nil
	}
	return &v
}

// each converts a list. The result is never nil, so JSON shows an empty one as [].
func each[T, U any](items []T, convert func(T) U) []U {
	converted := make([]U, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}

func paging(limit *int, cursor *string) registry.Paging {
	return registry.Paging{Limit: or(limit, defaultLimit), Cursor: value(cursor)}
}

func recipeName(name *string) string { return or(name, registry.DefaultRecipe) }

// commaList reads a parameter whose items are separated by commas. An absent one gives nil.
func commaList(text *string) []string {
	if text == nil {
		return nil
	}
	return each(strings.Split(*text, ","), strings.TrimSpace)
}

// parseTime reads a parameter or field. An absent one gives the zero time.
func parseTime(name string, text *string) (time.Time, error) {
	if text == nil {
		return time.Time{}, nil
	}
	t, err := timetext.Parse(*text)
	if err != nil {
		return t, fault.Malformed.New("invalid_time", "%s: %v", name, err)
	}
	if err := registry.CheckTime(name, t); err != nil {
		return time.Time{}, err
	}
	return t.UTC(), nil
}

// parseSpan reads the parameters from and to.
func parseSpan(fromText, toText *string) (from, to time.Time, err error) {
	if from, err = parseTime("from", fromText); err != nil {
		return from, to, err
	}
	if to, err = parseTime("to", toText); err == nil && !to.IsZero() && to.Before(from) {
		err = fault.Invalid.New("invalid_time", "to (%s) is before from (%s)", to.Format(time.RFC3339Nano), from.Format(time.RFC3339Nano))
	}
	return from, to, err
}

// parsePoint reads the optional coordinates of what is named.
func parsePoint(what string, latitude, longitude *float64) (*geo.Point, error) {
	switch {
	case latitude == nil && longitude == nil:
		return nil, nil
	case latitude == nil || longitude == nil:
		return nil, fault.Invalid.New("invalid_field", "%s has only one of latitude and longitude; give both or neither", what)
	}
	return &geo.Point{LatitudeDeg: *latitude, LongitudeDeg: *longitude}, nil
}

func coordinates(p *geo.Point) (latitude, longitude *float64) {
	if p == nil {
		return nil, nil
	}
	return &p.LatitudeDeg, &p.LongitudeDeg
}

func etag(revision int64) string { return `"` + strconv.FormatInt(revision, 10) + `"` }

// precondition reads If-Match. Quotes may be missing, as shells remove them, and
// a tag may be weak, as compressing proxies make it so.
func precondition(ifMatch *string) service.Precondition {
	if ifMatch == nil || strings.TrimSpace(*ifMatch) == "*" {
		return service.Precondition{Exists: ifMatch != nil}
	}
	p := service.Precondition{Exists: true, Revisions: []int64{}}
	for tag := range strings.SplitSeq(*ifMatch, ",") {
		if revision, err := strconv.ParseInt(strings.Trim(tag, ` W/"`), 10, 64); err == nil {
			p.Revisions = append(p.Revisions, revision)
		}
	}
	return p
}

func warnings(list []field.Warning) []rest.Warning {
	return each(list, func(w field.Warning) rest.Warning {
		return rest.Warning{Code: string(w.Code), Sensor: w.Sensor, Detail: w.Detail}
	})
}
