// Package compute is empirical matched field processing as a library. It does
// no I/O, and holds nothing itself: its subpackages follow the data.
//
//	wave      traces and spans of time
//	geo       sensors, slownesses and paths
//	recipe    the settings under which scores compare
//	spectral  from waveforms to narrow-band snapshots, less damaged sensors
//	field     ensembles, templates and scores: the definitions, in float64
//	bank      the same scores for many templates at once, in float32
//	fk        slowness, against plane waves or relative to a template
//	verdict   whether to believe the best score
//	detect    arrivals in continuous data
//	cluster   subpopulations and mislabels among arrivals
//	evaluate  cross-validation and tuning
//	diagnose  the measures by which the literature judges templates
//
// Names carry their units: S for seconds, Hz, Km, Deg, SKm for s/km and KmS for
// km/s. A function that takes a context may use every core and stops soon after
// the context ends. It leaves no goroutine behind, and a panic in one of its
// goroutines, such as from a callback, is raised in the caller's.
package compute
