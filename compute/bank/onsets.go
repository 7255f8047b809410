package bank

import (
	"cmp"
	"slices"
	"time"

	"github.com/matchfield/matchfield/compute/internal/estimator"
	"github.com/matchfield/matchfield/compute/internal/seam"
	"github.com/matchfield/matchfield/compute/wave"
)

// Onsets returns the span from the first to the last onset, both included,
// whose window enough sensors cover. It is zero if there is none.
func (b *Bank) Onsets(traces []wave.Trace) wave.Span {
	runs := b.coveredRuns(traces)
	if len(runs) == 0 {
		return wave.Span{}
	}
	return wave.Span{From: runs[0].From, To: runs[len(runs)-1].To}
}

// coveredRuns returns, in order, the spans of onsets whose window enough sensors cover.
func (b *Bank) coveredRuns(traces []wave.Trace) []wave.Span {
	type edge struct {
		at     time.Time
		change int
	}
	delaysS := make(map[string]float64, b.sensors)
	for _, id := range b.plan.SensorIDs() {
		delaysS[wave.CanonicalID(id)] = b.recipe.DelayS(id)
	}
	var edges []edge
	fromS, toS := estimator.ReachS(&b.recipe)
	for _, chain := range seam.Chains(traces) {
		t := chain[0]
		delayS, ok := delaysS[t.ID]
		if !ok || !(t.SampleRateHz > 2*b.hz[b.bands-1]) {
			continue
		}
		// A trace cut to the window may be a sample short, and still has one onset.
		if spareS := chain.Span().To.Sub(t.Start).Seconds() - (toS - fromS); spareS*t.SampleRateHz > -1.5 {
			first, half := t.Start.Add(wave.Seconds(b.recipe.LeadS-delayS-fromS)), 0.49/t.SampleRateHz
			edges = append(edges, edge{first.Add(wave.Seconds(-half)), 1}, edge{first.Add(wave.Seconds(max(spareS, 0) + half)), -1})
		}
	}
	slices.SortFunc(edges, func(p, q edge) int { return cmp.Or(p.at.Compare(q.at), q.change-p.change) })

	var runs []wave.Span
	covering := 0
	for _, e := range edges {
		switch covering += e.change; {
		case e.change > 0 && covering == b.plan.MinLive():
			runs = append(runs, wave.Span{From: e.at})
		case e.change < 0 && covering == b.plan.MinLive()-1:
			runs[len(runs)-1].To = e.at
		}
	}
	return runs
}

// runsWithin returns the covered runs, clipped to span.
func (b *Bank) runsWithin(traces []wave.Trace, span wave.Span) []wave.Span {
	var runs []wave.Span
	for _, run := range b.coveredRuns(traces) {
		if run.From.Before(span.From) {
			run.From = span.From
		}
		if run.To.After(span.To) {
			run.To = span.To
		}
		if !run.To.Before(run.From) {
			runs = append(runs, run)
		}
	}
	return runs
}
