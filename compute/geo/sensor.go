package geo

// Point is a WGS84 position.
type Point struct {
	LatitudeDeg, LongitudeDeg float64
}

// Offset is a horizontal position relative to an array's centroid.
type Offset struct {
	EastKm, NorthKm float64
}

// Sensor is one channel of an array.
type Sensor struct {
	ID         string
	Position   *Point // nil in an array laid out by offsets alone
	Offset     Offset
	ElevationM float64

	// Gain is counts per unit of ground motion: samples are divided by it.
	// It is negative for a reversed sensor, and zero stands for one.
	Gain float64
}

// SensorIDs returns the id of each sensor.
func SensorIDs(sensors []Sensor) []string {
	ids := make([]string, len(sensors))
	for i, s := range sensors {
		ids[i] = s.ID
	}
	return ids
}

// SensorOffsets returns the offset of each sensor.
func SensorOffsets(sensors []Sensor) []Offset {
	offsets := make([]Offset, len(sensors))
	for i, s := range sensors {
		offsets[i] = s.Offset
	}
	return offsets
}
