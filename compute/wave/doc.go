// Package wave holds waveforms: traces, their sensor ids and their time spans.
//
// The other packages expect traces as [Join] returns them: with canonical ids,
// and one for each unbroken run of a sensor's samples. Traces often share their
// samples, so treat those as read-only.
package wave
