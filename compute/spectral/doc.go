// Package spectral turns waveforms into narrow-band snapshots.
//
// A [Plan] is built once for a recipe and an array. [Plan.Cut] finds each
// sensor's window and leaves out the damaged ones; [Plan.Estimate] transforms
// what is left; [Plan.Observe] does both.
//
// The transform's kernel is exp(-2πi f (t - t0)), where t is each sample's
// true time and t0 is the onset less lead_s, plus the sensor's delay. Sensors
// therefore need share neither a rate nor a sample grid.
package spectral
