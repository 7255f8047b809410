package wave

import (
	"math"
	"time"
)

// Trace is a run of evenly spaced samples from one sensor. A missing sample is NaN.
type Trace struct {
	ID           string // network.station.location.channel
	Start        time.Time
	SampleRateHz float64
	Samples      []float64
}

// TimeAt returns the time of sample i, which may lie outside the trace.
func (t Trace) TimeAt(i int) time.Time {
	return t.Start.Add(Seconds(float64(i) / t.SampleRateHz))
}

// Index returns the index of the sample nearest at, which may lie outside the trace.
func (t Trace) Index(at time.Time) int {
	return int(math.Floor(at.Sub(t.Start).Seconds()*t.SampleRateHz + 0.5))
}

// Span returns the time from the first sample to one period after the last.
func (t Trace) Span() Span {
	return Span{From: t.Start, To: t.TimeAt(len(t.Samples))}
}

// Span is the time from From up to To.
type Span struct {
	From, To time.Time
}

// Overlaps reports whether s and other share an instant.
func (s Span) Overlaps(other Span) bool {
	return s.From.Before(other.To) && other.From.Before(s.To)
}

// Seconds converts seconds to the nearest Duration.
func Seconds(s float64) time.Duration {
	return time.Duration(math.Round(s * float64(time.Second)))
}
