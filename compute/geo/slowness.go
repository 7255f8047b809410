package geo

// Slowness is a horizontal slowness in s/km. It points toward the source.
type Slowness struct {
	EastSKm, NorthSKm float64
}
