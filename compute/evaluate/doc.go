// Package evaluate measures how well labelled arrivals can be attributed.
//
// Run cross-validates matched field processing and its three rivals from
// Harris and Kværna (2010). OpenSet measures the verdict on known events and on
// strangers. Tune chooses among recipes. In each of them, an event that is
// tested takes no part in any template, calibration or limit that judges it.
//
// Results are the same on any number of cores. Their types marshal to JSON.
package evaluate
