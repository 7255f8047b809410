package registry

import (
	"fmt"
	"time"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/geo"
)

// TemplateState tells whether a template is scored: only an active one is.
type TemplateState string

// The template states.
const (
	Draft   TemplateState = "draft"
	Active  TemplateState = "active"
	Retired TemplateState = "retired"
)

// Origin tells where a label slowness came from.
type Origin string

// The origins.
const (
	Given           Origin = "given"
	FromCoordinates Origin = "coordinates"
	Fitted          Origin = "fitted"
)

// Template is a named series of versions, shown at its current one.
type Template struct {
	Name     string
	State    TemplateState
	Revision int64
	Current  Version
	Drift    Drift
}

// TemplateFilter chooses templates by their current version. An empty field matches all.
type TemplateFilter struct {
	Source, Recipe string
	State          TemplateState
}

// Version records how one immutable version of a template was built.
type Version struct {
	Number      int
	Source      string
	Phase       string
	Recipe      string
	Rank        int
	Listed      bool    // its arrivals were named one by one, not taken from the source
	VelocityKmS float64 // asked for, to go with the source's coordinates; or zero
	Members     []Member
	SensorIDs   []string

	LabelSlowness geo.Slowness
	LabelOrigin   Origin

	SensorEdition   int // the array's, when it was built
	LocationEdition int // the source's
	CreatedAt       time.Time
	CreatedBy       string
}

// Member is an arrival that a version was built from.
type Member struct {
	Arrival string
	Weight  float64
	LeftOut string // why it is not in the ensemble, or empty
}

// Used returns the ids of the arrivals in the ensemble.
func (v Version) Used() []string {
	ids := make([]string, 0, len(v.Members))
	for _, m := range v.Members {
		if m.LeftOut == "" {
			ids = append(ids, m.Arrival)
		}
	}
	return ids
}

// Learnt holds a version's numbers.
type Learnt struct {
	Field       field.Template
	Calibration Calibration
}

// Calibration holds the members' leave-one-out values, from which the verdict takes its limits.
// The slices have one length.
type Calibration struct {
	Scores, OffsetsSKm, Sensors []float64
}

// Drift tells how the registry has moved on since a version was built.
type Drift struct {
	Changed, Added            int // arrivals
	SensorsMoved, SourceMoved bool
}

// Reasons says why a rebuild would change the template. It is empty if none would.
func (d Drift) Reasons() []string {
	reasons := []string{}
	if d.Changed > 0 {
		reasons = append(reasons, fmt.Sprintf("arrivals relabelled, reweighted or excluded: %d", d.Changed))
	}
	if d.Added > 0 {
		reasons = append(reasons, fmt.Sprintf("new arrivals of its source: %d", d.Added))
	}
	if d.SensorsMoved {
		reasons = append(reasons, "a sensor's position or gain has changed")
	}
	if d.SourceMoved {
		reasons = append(reasons, "its source's coordinates or velocities have changed")
	}
	return reasons
}
