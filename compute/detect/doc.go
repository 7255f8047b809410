// Package detect finds the arrivals of known sources in continuous data, and
// groups them into events.
//
// A window slides over the data to give each template's pseudospectrogram
// P(t,f). With P+ the window that starts at t and P- the one that ends there,
// S = (P+ - P-) P+, and the detection statistic is the mean over bands of 10^S,
// minus 1 (Kværna et al., "Tracking aftershock sequences using empirical matched
// field processing"). A peak over the threshold is a [Trigger]. It is timed by
// AR-AIC on the template's beam, screened by relative FK and given a verdict.
//
// Long data are scanned a chunk at a time: see [Detector.Chunks]. Hops and
// background blocks lie on a grid fixed in absolute time, so the triggers do
// not depend on where chunks are cut, nor on the order or the machine that scans them.
package detect
