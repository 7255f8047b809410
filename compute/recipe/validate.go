package recipe

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

// Limits on a recipe.
const (
	MaxBands   = 512
	MaxWindowS = 3600 // also bounds lead_s and the filterbank's margins
	MaxDelayS  = 3600

	maxTapers   = 32
	maxPatterns = 1024 // entries in sensors, and in delays_s
	maxMissRate = 0.5

	// Far beyond any recording, but near enough that phases and beam widths stay finite.
	lowestHz, highestHz = 1e-6, 1e7
)

// FieldError says which field of a recipe is wrong and how to mend it.
type FieldError struct {
	Field  string // its name in JSON
	Detail string
}

func (e *FieldError) Error() string { return e.Field + " " + e.Detail }

func invalid(field, format string, args ...any) error {
	return &FieldError{Field: field, Detail: fmt.Sprintf(format, args...)}
}

// Validate returns a *FieldError for the first field that cannot be used.
func (r Recipe) Validate() error {
	if err := cmp.Or(r.checkWindow(), r.checkBands()); err != nil {
		return err
	}
	return cmp.Or(r.checkEstimator(), r.checkScoring(), r.checkWeights(), r.checkSensors())
}

// within is false for NaN.
func within(x, low, high float64) bool { return x >= low && x <= high }

func positive(x float64) bool { return x > 0 && x <= math.MaxFloat64 }

func (r Recipe) checkWindow() error {
	switch {
	case !positive(r.WindowS) || r.WindowS > MaxWindowS:
		return invalid("window_s", "is %g; give a length above 0 and up to %d s", r.WindowS, MaxWindowS)
	case !within(r.LeadS, -MaxWindowS, MaxWindowS):
		return invalid("lead_s", "is %g; start the window within %d s of the onset", r.LeadS, MaxWindowS)
	}
	return nil
}

func (r Recipe) checkBands() error {
	switch {
	case !within(r.MinHz, lowestHz, highestHz):
		return invalid("min_hz", "is %g; give a frequency above 0, from %g to %g Hz", r.MinHz, lowestHz, highestHz)
	case !within(r.MaxHz, r.MinHz, highestHz):
		return invalid("max_hz", "is %g; give a frequency from min_hz (%g) to %g Hz", r.MaxHz, r.MinHz, highestHz)
	case !positive(r.StepHz) || r.StepHz > highestHz:
		return invalid("step_hz", "is %g; give a spacing above 0 and up to %g Hz, such as 1/window_s", r.StepHz, highestHz)
	case r.steps() >= MaxBands:
		return invalid("step_hz", "is %g, which makes more than %d bands; raise it to %.3g or narrow min_hz to max_hz",
			r.StepHz, MaxBands, 1.01*(r.MaxHz-r.MinHz)/(MaxBands-1))
	}
	return nil
}

func (r Recipe) checkEstimator() error {
	switch r.Estimator {
	case Multitaper:
		if !within(r.TimeBandwidth, 0.5, maxTapers) {
			return invalid("time_bandwidth", "is %g; give a value from 0.5 to %d (2 is usual)", r.TimeBandwidth, maxTapers)
		}
		if r.Tapers < 1 || r.Tapers > maxTapers {
			return invalid("tapers", "is %d; give 1 to %d (2*time_bandwidth - 1 is usual)", r.Tapers, maxTapers)
		}
	case Filterbank:
		if 2/r.StepHz > MaxWindowS {
			return invalid("step_hz", "is %g, so the filterbank needs %g s either side of the window; raise it until 2/step_hz is at most %d s",
				r.StepHz, 2/r.StepHz, MaxWindowS)
		}
	default:
		return invalid("estimator", "is %q; use %q or %q", r.Estimator, Multitaper, Filterbank)
	}
	return nil
}

func (r Recipe) checkScoring() error {
	switch {
	case r.Statistic != BandMean && r.Statistic != Energy && r.Statistic != Likelihood:
		return invalid("statistic", "is %q; use %q, %q or %q", r.Statistic, BandMean, Energy, Likelihood)
	case !within(r.MinSNR, 0, math.MaxFloat64):
		return invalid("min_snr", "is %g; give an amplitude ratio such as 2, or 0 to turn it off", r.MinSNR)
	case !within(r.MissRate, 0, maxMissRate):
		return invalid("miss_rate", "is %g; give a share from 0 to %g", r.MissRate, maxMissRate)
	}
	return nil
}

func (r Recipe) checkWeights() error {
	if len(r.BandWeights) == 0 {
		return nil
	}
	if len(r.BandWeights) != r.Bands() {
		return invalid("band_weights", "has %d values for %d bands; give one a band, or none", len(r.BandWeights), r.Bands())
	}
	var sum float64
	for k, w := range r.BandWeights {
		if !within(w, 0, 1e100) {
			return invalid("band_weights", "has %g at index %d; give weights from 0 to 1e100", w, k)
		}
		sum += w
	}
	if sum < 1e-100 {
		return invalid("band_weights", "are all zero; give at least one band a weight")
	}
	return nil
}

func (r Recipe) checkSensors() error {
	delayed := slices.Sorted(maps.Keys(r.DelaysS))
	if err := cmp.Or(checkPatterns("sensors", r.Sensors), checkPatterns("delays_s", delayed)); err != nil {
		return err
	}
	for _, pattern := range delayed {
		if delay := r.DelaysS[pattern]; !within(delay, -MaxDelayS, MaxDelayS) {
			return invalid("delays_s", "gives %q %g s; keep delays within %d s", pattern, delay, MaxDelayS)
		}
	}
	return nil
}

func checkPatterns(field string, patterns []string) error {
	if len(patterns) > maxPatterns {
		return invalid(field, "has %d entries; use patterns such as NO.AR*..SHZ to keep to %d", len(patterns), maxPatterns)
	}
	if slices.ContainsFunc(patterns, func(p string) bool { return strings.TrimSpace(p) == "" }) {
		return invalid(field, "has an empty entry; give a sensor id, or a pattern such as NO.AR*..SHZ")
	}
	return nil
}
