// Package diagnose computes the measures by which the literature judges
// templates and arrays: Harris and Kværna (2010, Geophys. J. Int. 182, 1455),
// Ringdal et al. (2010, Monitoring Research Review) and Kværna et al.,
// "Tracking aftershock sequences using empirical matched field processing".
//
// Results are plain values that hold no NaN, ready to be encoded as JSON.
// Templates are matched to a plan's sensors by id.
package diagnose
