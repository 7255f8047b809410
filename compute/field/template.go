package field

// Covariance holds one Hermitian matrix a band.
type Covariance struct {
	Bands, Sensors int
	Data           []complex128 // [band][row][column]
}

// Vectors holds Rank orthonormal steering vectors a band, leading vector first.
type Vectors struct {
	Bands, Rank, Sensors int
	Data                 []complex128 // [band][rank][sensor]
}

// Template is what is learnt of one source and phase under one recipe.
// A band in which no arrival counted is zero throughout and takes no part in scores.
type Template struct {
	SensorIDs   []string   // the sensor axis of the fields below
	Ensemble    Covariance // unit trace a band
	Eigenvalues []float64  // [band][sensor], descending
	Vectors     Vectors
}
