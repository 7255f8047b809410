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
