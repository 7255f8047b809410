package service

import (
	"time"

	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/service/internal/catalog"
)

// A stored waveform reaches beyond what today's recipes need, so that longer
// ones can be tried: by as much again, or by spareSamples where that is more.
const (
	spareSamples = 2048
	maxSpare     = 10 * time.Minute // for slow channels
)

// keeper chooses what to store of the waveform round an onset.
type keeper struct {
	needed wave.Span      // by any recipe of the array
	spare  *time.Duration // either side; nil for the default
}

func newKeeper(a *catalog.Array, onset time.Time, spare *time.Duration) keeper {
	k := keeper{needed: wave.Span{From: onset, To: onset}, spare: spare}
	for _, shelf := range a.Shelves {
		k.needed = k.needed.Union(shelf.Plan.SpanWithNoise(onset))
	}
	return k
}

// span returns what is kept of a trace at the given rate.
func (k keeper) span(rateHz float64) wave.Span {
	periods := func(n float64) time.Duration { return wave.Seconds(min(n/rateHz, maxSpare.Seconds())) }
	if k.spare != nil {
		return widen(k.needed, max(*k.spare, periods(2))) // a window starts at the nearest sample
	}
	return widen(k.needed, max(k.needed.To.Sub(k.needed.From), periods(spareSamples)))
}

// reach returns the most that is kept at any rate.
func (k keeper) reach() wave.Span { return k.span(0) }

func (k keeper) cut(traces []wave.Trace) (kept []wave.Trace) {
	for i, t := range traces {
		kept = append(kept, wave.Cut(traces[i:i+1], k.span(t.SampleRateHz))...)
	}
	return kept
}
