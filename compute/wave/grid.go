package wave

import (
	"math"
	"time"
)

const (
	// rateTolerance is the relative difference under which two rates may be one.
	rateTolerance = 1e-4

	// A sample may be moved onto a grid by gridSamples periods, which is under 4°
	// at any frequency, or by the resolution of miniSEED 2's times where that is more.
	gridSamples    = 0.02
	stampPrecision = 100 * time.Microsecond

	// seamSamples is the largest step in time, in periods, that is a clock's
	// doing. A larger one means that a sample is missing or repeated.
	seamSamples = 0.9
)

// Place returns the index in t, which may lie outside it, of the first sample of piece, and
// whether all the samples of piece lie on t's grid: within 0.02 periods, or 100 µs where that is more.
func (t Trace) Place(piece Trace) (index int, ok bool) {
	index = t.Index(piece.Start)
	last := len(piece.Samples) - 1
	limit := max(Seconds(gridSamples/t.SampleRateHz), min(stampPrecision, Seconds(0.5/t.SampleRateHz))) + 2 // times are rounded
	return index, sameRate(t, piece) &&
		piece.Start.Sub(t.TimeAt(index)).Abs() <= limit && piece.TimeAt(last).Sub(t.TimeAt(index+last)).Abs() <= limit
}

// Abuts reports whether next carries on where t ends, on its grid or not: it has the
// same id and rate, and starts less than 0.9 periods from when t's next sample is due.
func (t Trace) Abuts(next Trace) bool {
	return t.ID == next.ID && sameRate(t, next) && math.Abs(t.position(next.Start)-float64(len(t.Samples))) < seamSamples
}

// position returns the fractional index of a time.
func (t Trace) position(at time.Time) float64 { return at.Sub(t.Start).Seconds() * t.SampleRateHz }

func sameRate(a, b Trace) bool { return math.Abs(a.SampleRateHz/b.SampleRateHz-1) < rateTolerance }
