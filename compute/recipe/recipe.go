// Package recipe describes how an array's waveforms become covariances and scores.
//
// Start from [Default], change what differs, and check it with [Recipe.Validate].
// The zero Recipe is not valid. Errors name fields as they are named in JSON.
package recipe

import "gonum.org/v1/gonum/floats"

// Estimator names a way of estimating narrow-band snapshots from a window.
type Estimator string

// The estimators.
const (
	Multitaper Estimator = "multitaper"
	Filterbank Estimator = "filterbank"
)

// Statistic names a way of combining bands into one score.
type Statistic string

// The statistics.
const (
	BandMean   Statistic = "band_mean"
	Energy     Statistic = "energy"
	Likelihood Statistic = "likelihood"
)

// Recipe is a way of turning waveforms into covariances. Scores compare only within one recipe.
type Recipe struct {
	Estimator Estimator `json:"estimator"`
	WindowS   float64   `json:"window_s"`
	LeadS     float64   `json:"lead_s"` // the window starts this long before the onset
	MinHz     float64   `json:"min_hz"`
	MaxHz     float64   `json:"max_hz"`
	StepHz    float64   `json:"step_hz"`

	TimeBandwidth float64 `json:"time_bandwidth"`
	Tapers        int     `json:"tapers"`

	Statistic   Statistic `json:"statistic"`
	BandWeights []float64 `json:"band_weights,omitempty"` // one a band; nil weighs them equally
	MinSNR      float64   `json:"min_snr,omitempty"`      // an amplitude ratio; zero is off

	Sensors []string           `json:"sensors,omitempty"`  // ids or patterns; nil means all
	DelaysS map[string]float64 `json:"delays_s,omitempty"` // by sensor id or pattern

	// MissRate is the share of a known source's events that the verdict may
	// call unknown. Raising it refuses more strangers. It changes no score.
	MissRate float64 `json:"miss_rate"`
}

// Default returns the recipe that a new array has. Decoding JSON over it gives
// absent fields their defaults.
func Default() Recipe {
	return Recipe{
		Estimator: Multitaper, WindowS: 3, MinHz: 2, MaxHz: 8, StepHz: 1.0 / 3,
		TimeBandwidth: 2, Tapers: 3, Statistic: BandMean, MissRate: 0.05,
	}
}

// Bands returns the number of bands of a valid recipe.
func (r Recipe) Bands() int { return int(r.steps()) + 1 }

// steps allows for rounding, so that a max_hz on the grid of bands is a band.
func (r Recipe) steps() float64 { return (r.MaxHz-r.MinHz)/r.StepHz + 1e-9 }

// Frequencies returns the centre of each band in Hz: min_hz + k*step_hz, up to max_hz.
func (r Recipe) Frequencies() []float64 {
	hz := make([]float64, r.Bands())
	for k := range hz {
		hz[k] = r.MinHz + float64(k)*r.StepHz
	}
	return hz
}

// Weights returns the weight of each band, scaled to sum to one.
func (r Recipe) Weights() []float64 {
	weights := make([]float64, r.Bands())
	for k := range weights {
		weights[k] = 1
	}
	copy(weights, r.BandWeights)
	floats.Scale(1/floats.Sum(weights), weights)
	return weights
}
