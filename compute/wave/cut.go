package wave

import (
	"math"
	"time"
)

// Cut returns the parts of traces whose samples lie in span, From included and
// To not, so that spans which meet share out the samples between them. Traces
// with no such sample are dropped. The result shares samples with traces.
func Cut(traces []Trace, span Span) []Trace {
	var cut []Trace
	for _, t := range traces {
		if from, to := t.countBefore(span.From), t.countBefore(span.To); from < to {
			t.Start, t.Samples = t.TimeAt(from), t.Samples[from:to:to]
			cut = append(cut, t)
		}
	}
	return cut
}

// countBefore returns the number of samples earlier than at.
func (t Trace) countBefore(at time.Time) int {
	// Sample times are rounded to a nanosecond, so one that close to at is at it.
	n := math.Ceil((at.Sub(t.Start).Seconds() - 2e-9) * t.SampleRateHz)
	if n > 0 {
		return int(min(n, float64(len(t.Samples))))
	}
	return 0
}

// Extent returns the shortest span that holds all of traces, or the zero Span if there are none.
func Extent(traces []Trace) Span {
	var all Span
	for _, t := range traces {
		all = all.Union(t.Span())
	}
	return all
}

// IsZero reports whether s is the zero Span.
func (s Span) IsZero() bool {
	return s.From.IsZero() && s.To.IsZero()
}

// Union returns the shortest span that holds s and other. The zero Span adds nothing.
func (s Span) Union(other Span) Span {
	if s.IsZero() {
		return other
	}
	if other.IsZero() {
		return s
	}
	if other.From.Before(s.From) {
		s.From = other.From
	}
	if other.To.After(s.To) {
		s.To = other.To
	}
	return s
}
