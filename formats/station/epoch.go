// Package station holds what station files of every format say about a channel.
package station

import (
	"fmt"
	"math"
	"time"

	"github.com/matchfield/matchfield/compute/geo"
)

// Epoch is a sensor as it was for some time.
type Epoch struct {
	// Sensor has a canonical id. Its Gain is 1, or what a table gives, with the sign that Orient sets.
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

// Orient reverses the gain of a sensor that points down (dip is +90 for down, -90
// for up), and of one whose sensitivity is negative. Zeros change nothing.
func (e *Epoch) Orient(dipDeg, sensitivity float64) {
	if (dipDeg > 45) != (sensitivity < 0) {
		e.Sensor.Gain = -e.Sensor.Gain
	}
	e.Sensitivity = math.Abs(sensitivity)
}

// Holds reports whether at lies in the epoch, whose end does not.
func (e Epoch) Holds(at time.Time) bool {
	return !at.Before(e.From) && (e.To.IsZero() || at.Before(e.To))
}

// NewPoint checks a position, and brings a longitude of 180 to 360 into -180 to 0.
func NewPoint(latitudeDeg, longitudeDeg float64) (*geo.Point, error) {
	if !(math.Abs(latitudeDeg) <= 90) {
		return nil, fmt.Errorf("latitude %v is not between -90 and 90; are latitude and longitude swapped?", latitudeDeg)
	}
	if !(longitudeDeg >= -180 && longitudeDeg <= 360) {
		return nil, fmt.Errorf("longitude %v is not between -180 and 360", longitudeDeg)
	}
	if longitudeDeg > 180 {
		longitudeDeg -= 360
	}
	return &geo.Point{LatitudeDeg: latitudeDeg, LongitudeDeg: longitudeDeg}, nil
}
