package service

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats"
	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/store"
)

// ArraySpec describes an array to create or replace.
type ArraySpec struct {
	Description *string    // nil keeps the present one
	Place       *geo.Point // of an array whose sensors have offsets alone
	Sensors     []geo.Sensor
}

// Saved is the outcome of a write that may find its work done already.
type Saved[T any] struct {
	Value    T
	Created  bool
	Warnings []field.Warning
}

// ReadStations reads the sensors of a station file. It fails with formats.ErrJSON on JSON.
func (s *Service) ReadStations(ctx context.Context, body Body, channels []string, at time.Time) ([]geo.Sensor, []field.Warning, error) {
	slot, err := s.admitWork(ctx, body.cost(), "send a smaller file")
	if err != nil {
		return nil, nil, err
	}
	defer slot.Release()
	sensors, warnings, err := formats.ReadStations(body.Data, formats.StationOptions{
		ContentType: body.ContentType, Limits: s.limits.reading(ctx), Channels: channels, At: at,
	})
	return sensors, fileWarnings(warnings), readFault("invalid_stations", err)
}

// PutArray creates an array, with its default recipe, or replaces its sensors.
func (s *Service) PutArray(ctx context.Context, name string, spec ArraySpec) (saved Saved[registry.Array], err error) {
	next, err := s.layOut(name, spec)
	if err != nil {
		return saved, err
	}
	if geo.ApertureKm(geo.SensorOffsets(next.Sensors)) == 0 {
		saved.Warnings = []field.Warning{{Code: "no_aperture", Detail: "all sensors share one position, so templates will work but FK will not"}}
	}
	err = s.edit(ctx, func(e *edit) error {
		if saved.Created, err = e.CreateArray(ctx, name); err != nil {
			return err
		}
		old, err := e.Array(ctx, name, store.Change)
		if err != nil {
			return err
		}
		next.CreatedAt, next.SensorEdition = old.CreatedAt, old.SensorEdition
		if spec.Description == nil {
			next.Description = old.Description
		}
		if reflect.DeepEqual(old, next) {
			return nil
		}
		if saved.Created {
			err = e.PutRecipe(ctx, name, registry.Recipe{Name: registry.DefaultRecipe, Settings: recipe.Default()})
		} else {
			err = e.checkNewSensors(ctx, old, &next)
		}
		if err != nil {
			return err
		}
		if err := e.UpdateArray(ctx, next); err != nil {
			return err
		}
		if next.SensorEdition != old.SensorEdition {
			saved.Warnings = append(saved.Warnings, field.Warning{Code: "templates_outdated", Detail: "a sensor has moved or its gain has changed; rebuild any templates"})
		}
		e.touch(name, "")
		return e.record(ctx, putAction(saved.Created), "array", name, name, fmt.Sprintf("%d sensors", len(next.Sensors)))
	})
	saved.Value = next
	return saved, err
}

// layOut checks a specification and works out the sensors' canonical ids, gains and offsets.
func (s *Service) layOut(name string, spec ArraySpec) (registry.Array, error) {
	a := registry.Array{Name: name, Centroid: spec.Place, Sensors: slices.Clone(spec.Sensors)}
	if spec.Description != nil {
		a.Description = *spec.Description
	}
	if n := len(a.Sensors); n < 2 || n > s.limits.Sensors {
		return a, fault.Invalid.New("sensor_count", "an array has from 2 to %d sensors, and this has %d; for a station file, choose them with channels=", s.limits.Sensors, n)
	}
	seen := map[string]bool{}
	for i := range a.Sensors {
		sensor := &a.Sensors[i]
		sensor.ID = wave.CanonicalID(sensor.ID)
		if sensor.Gain == 0 {
			sensor.Gain = 1
		}
		switch {
		case strings.Trim(sensor.ID, ".") == "" || strings.ContainsAny(sensor.ID, "*?") || strings.ContainsFunc(sensor.ID, unicode.IsControl):
			return a, fault.Invalid.New("invalid_sensor", "sensor %d has the id %q; give one such as NO.ARA0..SHZ, without wildcards", i+1, sensor.ID)
		case seen[sensor.ID]:
			return a, fault.Invalid.New("invalid_sensor", "sensor %s is listed twice", sensor.ID)
		case (sensor.Position == nil) != (a.Sensors[0].Position == nil):
			return a, fault.Invalid.New("invalid_sensor", "of sensors %s and %s, one has a latitude and longitude and one has offsets; give all the same kind", a.Sensors[0].ID, sensor.ID)
		case !(math.Abs(math.Log10(math.Abs(sensor.Gain))) <= 30):
			return a, fault.Invalid.New("invalid_sensor", "sensor %s has the gain %g; its size must lie between 1e-30 and 1e30", sensor.ID, sensor.Gain)
		case sensor.Position == nil && !(math.Hypot(sensor.Offset.EastKm, sensor.Offset.NorthKm) <= 20_000):
			return a, fault.Invalid.New("invalid_sensor", "sensor %s lies %g km east and %g km north, which is off the Earth; give offsets in km, not metres",
				sensor.ID, sensor.Offset.EastKm, sensor.Offset.NorthKm)
		}
		seen[sensor.ID] = true
	}
	if centroid, ok := geo.Locate(a.Sensors); ok {
		a.Centroid = &centroid
	}
	return a, registry.CheckName("array", name)
}

// checkNewSensors refuses sensors that a template or a recipe could not work with,
// and raises next's edition where they outdate the templates.
func (e *edit) checkNewSensors(ctx context.Context, old registry.Array, next *registry.Array) error {
	for _, was := range old.Sensors {
		i := slices.IndexFunc(next.Sensors, func(s geo.Sensor) bool { return s.ID == was.ID })
		if i >= 0 {
			// Offsets that come from coordinates shift with the centroid, which no score feels.
			is := next.Sensors[i]
			if is.Gain != was.Gain || !reflect.DeepEqual(is.Position, was.Position) || is.Position == nil && is.Offset != was.Offset {
				next.SensorEdition = old.SensorEdition + 1
			}
			continue
		}
		users, err := e.SensorUsers(ctx, old.Name, was.ID)
		if err != nil {
			return err
		}
		if len(users) > 0 {
			return inUse("sensor", was.ID, users, "keep it in the array, or delete them first; requests may simply leave its trace out")
		}
	}
	recipes, err := e.Recipes(ctx, old.Name, registry.Paging{})
	if err != nil {
		return err
	}
	for _, r := range recipes.Items {
		if _, err := newPlan(r.Settings, next.Sensors); err != nil {
			return fault.Conflict.New("sensor_in_use", "recipe %q would not work with these sensors: %v", r.Name, err)
		}
	}
	return nil
}

// Array returns the named array.
func (s *Service) Array(ctx context.Context, name string) (registry.Array, error) {
	return s.store.Array(ctx, name, store.NoLock)
}

// Arrays lists arrays by name.
func (s *Service) Arrays(ctx context.Context, p registry.Paging) (registry.Page[registry.Array], error) {
	return s.store.Arrays(ctx, p)
}

// DeleteArray deletes an array: one that holds nothing, unless cascade is set.
func (s *Service) DeleteArray(ctx context.Context, name string, cascade bool) error {
	return s.edit(ctx, func(e *edit) error {
		if _, err := e.Array(ctx, name, store.Delete); err != nil {
			return err
		}
		users, err := e.ArrayUsers(ctx, name)
		if err != nil {
			return err
		}
		if len(users) > 0 && !cascade {
			return inUse("array", name, users, "delete them first, or pass cascade=true")
		}
		if err := e.DeleteArray(ctx, name); err != nil {
			return err
		}
		e.touch(name, "")
		return e.record(ctx, "deleted", "array", name, name, abridge(users))
	})
}
