// Package field holds narrow-band wavefields across an array, and the
// templates that are learnt from them, in float64.
package field
