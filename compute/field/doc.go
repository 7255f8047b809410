// Package field holds narrow-band wavefields across an array, and the
// templates that are learnt from them, in float64.
//
// An [Observation] is one window's snapshots. An [Ensemble] averages the
// covariances of a source's observations, its leading eigenvectors make a
// [Template], and [Template.Score] defines how well an observation fits that.
// Sensors are matched by id, so either side may lack some. Bands are matched by
// position, so both sides must come from one recipe.
package field
