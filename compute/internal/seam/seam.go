// Package seam reads across the places where a sensor's clock drifted or was
// corrected. There [wave.Join] starts a new trace, though no sample is missing.
//
// Defects are sought in the samples as they were recorded. Estimators need even
// spacing, so for them the samples beyond a seam are interpolated onto one grid.
package seam

import (
	"slices"
	"sort"
	"time"

	"github.com/matchfield/matchfield/compute/wave"
)

// Chain is traces of which each abuts the next, so that the times of their samples only rise.
type Chain []wave.Trace

// First returns the chain with which some joined traces, at least one, begin.
func First(traces []wave.Trace) Chain {
	n := 1
	for n < len(traces) && traces[n].ID == traces[0].ID && traces[n-1].Abuts(traces[n]) {
		n++
	}
	return traces[:n:n]
}

// Chains divides joined traces into chains.
func Chains(traces []wave.Trace) (chains []Chain) {
	for len(traces) > 0 {
		c := First(traces)
		chains, traces = append(chains, c), traces[len(c):]
	}
	return chains
}

// Span returns the time from the first sample to one period after the last.
func (c Chain) Span() wave.Span { return wave.Span{From: c[0].Start, To: c[len(c)-1].Span().To} }

// Find returns the index of the last trace that starts no later than at, or else of the first.
func (c Chain) Find(at time.Time) int {
	return sort.Search(len(c)-1, func(i int) bool { return c[i+1].Start.After(at) })
}

// Near returns the whole traces that hold span, or the nearest one.
func (c Chain) Near(span wave.Span) Chain {
	c = c[c.Find(span.From):]
	return c[:c.Find(span.To)+1]
}

// Cut returns the samples in span, as [wave.Cut] does.
func (c Chain) Cut(span wave.Span) Chain { return wave.Cut(c.Near(span), span) }

// Len returns the number of samples.
func (c Chain) Len() (n int) {
	for _, t := range c {
		n += len(t.Samples)
	}
	return n
}

// Samples returns the samples as recorded. They may share the chain's memory.
func (c Chain) Samples() []float64 {
	if len(c) == 1 {
		return c[0].Samples
	}
	return c.appendSamples(make([]float64, 0, c.Len()))
}

func (c Chain) appendSamples(x []float64) []float64 {
	for _, t := range c {
		x = append(x, t.Samples...)
	}
	return x
}

// Clock returns a function that gives the time of an index in [Chain.Samples].
func (c Chain) Clock() func(index int) time.Time {
	firsts := make([]int, len(c))
	for i, t := range c[:len(c)-1] {
		firsts[i+1] = firsts[i] + len(t.Samples)
	}
	return func(index int) time.Time {
		i, _ := slices.BinarySearch(firsts[1:], index+1)
		return c[i].TimeAt(index - firsts[i])
	}
}
