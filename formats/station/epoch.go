// Package station holds what station files of every format say about a channel.
// Packages stationxml and table read epochs; formats.ReadStations chooses among them.
package station

import (
	"time"

	"github.com/matchfield/matchfield/compute/geo"
)

// Epoch is a sensor as it was for some time.
type Epoch struct {
	// Sensor has a canonical id. Its Gain is 1, or what a table gives, and is
	// negated if the sensor points down or has a negative sensitivity, but not both.
	Sensor geo.Sensor

	// WholeStation says that the file names no channel, so the id is network.station.
	WholeStation bool

	// From and To are zero where the epoch is open.
	From, To time.Time

	// Sensitivity is the stated counts per unit, never negative, or zero if unknown.
	Sensitivity float64

	// Line is where in its file the epoch starts, or zero in a binary file.
	Line int
}

// Holds reports whether at lies in the epoch, whose end does not.
func (e Epoch) Holds(at time.Time) bool {
	return !at.Before(e.From) && (e.To.IsZero() || at.Before(e.To))
}
