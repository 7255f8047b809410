package input

import (
	"fmt"
	"math"

	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/formats/station"
)

// Orient reverses the gain of a sensor that points down (dip is +90 for down, -90
// for up), and of one whose sensitivity is negative. Zeros change nothing.
func Orient(e *station.Epoch, dipDeg, sensitivity float64) {
	if (dipDeg > 45) != (sensitivity < 0) {
		e.Sensor.Gain = -e.Sensor.Gain
	}
	e.Sensitivity = math.Abs(sensitivity)
}

// Point checks a position, and brings a longitude of 180 to 360 into -180 to 0.
func Point(latitudeDeg, longitudeDeg float64) (*geo.Point, error) {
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
