// Package fk measures the slowness of a wave across an array by
// frequency-wavenumber analysis, against plane waves or relative to a template.
//
// Slowness points toward the source: a sensor at x is reached at t - s·x, and
// its element of the steering vector is exp(+2πi f s·x)/√N. Power is the
// recipe's score of that vector, in [0, 1], so it compares directly with the
// scores of templates. A recipe whose statistic is likelihood gets band_mean.
//
// Maps are computed in float32 and lie within 1e-4 of the definition. Peaks are
// then refined in float64 on the power itself, not on the map, so they do not
// depend on the grid's step as long as it resolves the beam.
package fk
