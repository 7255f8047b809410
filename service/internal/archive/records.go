package archive

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/verdict"
	"github.com/matchfield/matchfield/internal/registry"
)

// Each method here turns a document into its record, and refuses what the API could not have stored.

func (p place) point() (*geo.Point, error) {
	switch {
	case p.Latitude == nil && p.Longitude == nil:
		return nil, nil
	case p.Latitude == nil || p.Longitude == nil:
		return nil, errors.New("only one of latitude and longitude is given")
	}
	return &geo.Point{LatitudeDeg: *p.Latitude, LongitudeDeg: *p.Longitude},
		cmp.Or(checkRange("latitude", *p.Latitude, -90, 90), checkRange("longitude", *p.Longitude, -180, 360))
}

func (d arrayDocument) record() (a registry.Array, err error) {
	a = registry.Array{Name: d.Name, Description: d.Description, Sensors: make([]geo.Sensor, len(d.Sensors)), CreatedAt: d.CreatedAt}
	for i, s := range d.Sensors {
		if a.Sensors[i], err = s.record(); err != nil {
			return a, fmt.Errorf("sensor %d: %w", i+1, err)
		}
	}
	a.Centroid, err = d.point()
	return a, cmp.Or(err, registry.CheckName("array", d.Name), checkText("description", d.Description), registry.CheckTime("created_at", d.CreatedAt))
}

func (d sensorDocument) record() (s geo.Sensor, err error) {
	s = geo.Sensor{ID: d.ID, Offset: geo.Offset{EastKm: d.EastKm, NorthKm: d.NorthKm}, ElevationM: d.ElevationM, Gain: d.Gain}
	s.Position, err = d.point()
	return s, cmp.Or(err, checkSensorID(d.ID), checkSize("east_km", d.EastKm), checkSize("north_km", d.NorthKm))
}

func (d recipeDocument) record(name string) (registry.Recipe, error) {
	settings := recipe.Recipe{
		Estimator: recipe.Estimator(d.Estimator), WindowS: d.WindowS, LeadS: d.LeadS, MinHz: d.MinHz, MaxHz: d.MaxHz, StepHz: d.StepHz,
		TimeBandwidth: d.TimeBandwidth, Tapers: d.Tapers, Statistic: recipe.Statistic(d.Statistic), BandWeights: d.BandWeights,
		MinSNR: d.MinSNR, Sensors: d.Sensors, DelaysS: d.DelaysS, MissRate: d.MissRate,
	}
	return registry.Recipe{Name: name, Settings: settings}, cmp.Or(registry.CheckName("recipe", name), settings.Validate())
}

func (d sourceDocument) record(name string) (s registry.Source, err error) {
	s = registry.Source{Name: name, Description: d.Description, DepthKm: d.DepthKm, VelocitiesKmS: d.VelocitiesKmS, CreatedAt: d.CreatedAt}
	s.Position, err = d.point()
	for phase, velocity := range d.VelocitiesKmS {
		err = cmp.Or(err, registry.CheckPhase(phase), checkVelocity(velocity))
	}
	return s, cmp.Or(err, registry.CheckName("source", name), registry.CheckDepth(d.DepthKm), checkText("description", d.Description),
		checkRange("the number of velocities", len(d.VelocitiesKmS), 0, maxVelocities), registry.CheckTime("created_at", d.CreatedAt))
}

func (d arrivalDocument) record(id string) (registry.Arrival, error) {
	a := registry.Arrival{
		Label: registry.Label{Source: d.Source, Phase: d.Phase, Weight: d.Weight, Excluded: d.Excluded, Note: d.Note},
		ID:    id, Fingerprint: d.Fingerprint, Onset: d.Onset.UTC(), CreatedAt: d.CreatedAt,
	}
	if len(d.Fingerprint) != sha256.Size {
		return a, fmt.Errorf("the fingerprint has %d bytes, not %d", len(d.Fingerprint), sha256.Size)
	}
	return a, cmp.Or(checkID(id), registry.CheckPhase(d.Phase), registry.CheckWeight(d.Weight), checkText("note", d.Note),
		registry.CheckTime("onset", d.Onset), registry.CheckTime("created_at", d.CreatedAt))
}

func (d templateDocument) record(name string) (Template, error) {
	t := Template{Name: name, State: registry.TemplateState(d.State), Current: d.Current, Versions: d.Versions}
	last := 0
	for _, number := range d.Versions {
		// The bound leaves numbers for the versions to come.
		if err := checkRange("a version's number", number, last+1, math.MaxInt32/2); err != nil {
			return t, err
		}
		last = number
	}
	if !slices.Contains(d.Versions, d.Current) {
		return t, fmt.Errorf("the current version, %d, is not among its versions", d.Current)
	}
	return t, cmp.Or(registry.CheckName("template", name), checkOneOf("state", t.State, registry.Draft, registry.Active, registry.Retired))
}

func (d versionDocument) record(number int) (Version, error) {
	v := Version{SensorsMoved: d.SensorsMoved, SourceMoved: d.SourceMoved, Version: registry.Version{
		Number: number, Source: d.Source, Phase: d.Phase, Recipe: d.Recipe, Rank: d.Rank, Listed: d.Listed, VelocityKmS: d.VelocityKmS,
		Members: each(d.Members, func(m memberDocument) registry.Member { return registry.Member(m) }), SensorIDs: d.Sensors,
		LabelSlowness: geo.Slowness{EastSKm: d.Label.EastSKm, NorthSKm: d.Label.NorthSKm}, LabelOrigin: registry.Origin(d.Label.Origin),
		CreatedAt: d.CreatedAt, CreatedBy: d.CreatedBy,
	}}
	err := cmp.Or(
		checkRange("rank", d.Rank, 1, maxRank), checkRange("bands", d.Bands, 1, recipe.MaxBands),
		checkRange("the number of sensors", len(d.Sensors), 2, maxSensors), checkDistinct("sensor", d.Sensors),
		checkRange("the number of members in the ensemble", len(v.Used()), 1, math.MaxInt32), checkRange("calibrated", d.Calibrated, 0, len(d.Members)),
		checkDistinct("member", each(d.Members, func(m memberDocument) string { return m.Arrival })),
		checkOneOf("label.origin", v.LabelOrigin, registry.Given, registry.FromCoordinates, registry.Fitted),
		checkSize("label.east_s_km", d.Label.EastSKm), checkSize("label.north_s_km", d.Label.NorthSKm),
		registry.CheckPhase(d.Phase), checkText("created_by", d.CreatedBy), registry.CheckTime("created_at", d.CreatedAt))
	if d.VelocityKmS != 0 {
		err = cmp.Or(err, checkVelocity(d.VelocityKmS))
	}
	for _, id := range d.Sensors {
		err = cmp.Or(err, checkSensorID(id))
	}
	for _, m := range d.Members {
		err = cmp.Or(err, checkID(m.Arrival), registry.CheckWeight(m.Weight))
	}
	return v, err
}

// record leaves the names in the answer unchecked against the registry, from which they may have gone.
func (d attributionDocument) record(id string) (registry.Attribution, error) {
	a := registry.Attribution{
		ID: id, State: registry.ReviewState(d.State), Onset: d.Onset.UTC(), Arrival: d.Arrival, CreatedAt: d.CreatedAt, CreatedBy: d.CreatedBy,
		Answer: registry.Answer{
			Recipe: d.Recipe, Verdict: d.Verdict, Source: d.Source, Reason: d.Reason,
			Candidates: each(d.Candidates, func(c candidateDocument) registry.Candidate { return registry.Candidate(c) }),
		},
	}
	err := cmp.Or(checkID(id), checkOneOf("state", a.State, registry.Pending, registry.Confirmed, registry.Corrected),
		checkOneOf("verdict", verdict.Kind(d.Verdict), verdict.Attributed, verdict.Ambiguous, verdict.Unknown),
		registry.CheckName("recipe", d.Recipe), checkText("reason", d.Reason), checkText("created_by", d.CreatedBy),
		registry.CheckTime("onset", d.Onset), registry.CheckTime("created_at", d.CreatedAt))
	if (a.State == registry.Pending) != (d.Arrival == "") {
		err = cmp.Or(err, errors.New("a reviewed attribution names its arrival, and a pending one names none"))
	} else if d.Arrival != "" {
		err = cmp.Or(err, checkID(d.Arrival))
	}
	if d.Source != "" {
		err = cmp.Or(err, registry.CheckName("source", d.Source))
	}
	for _, c := range d.Candidates {
		err = cmp.Or(err, registry.CheckName("source", c.Source), registry.CheckName("template", c.Template), registry.CheckPhase(c.Phase))
	}
	return a, err
}

func (d changeDocument) record(array string) (registry.Change, error) {
	c := registry.Change{At: d.At, Actor: d.Actor, Action: d.Action, Kind: d.Kind, Name: d.Name, Array: array, Detail: d.Detail}
	if d.Kind == "source" {
		c.Array = ""
	}
	return c, cmp.Or(registry.CheckTime("at", d.At), checkText("actor", d.Actor), checkText("action", d.Action), checkText("kind", d.Kind),
		checkRange("the length of name", len(d.Name), 0, maxIndexedBytes))
}
