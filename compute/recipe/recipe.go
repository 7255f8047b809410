// Package recipe describes how an array's waveforms become covariances and scores.
package recipe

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
