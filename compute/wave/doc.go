// Package wave holds waveforms: traces, their sensor ids and their time spans.
package wave
