package detect

import (
	"time"

	"github.com/matchfield/matchfield/compute/internal/estimator"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/wave"
)

const (
	tileWindows = 32
	blockTiles  = 4
)

// grid numbers the hops from the Unix epoch, and groups them into tiles, whose
// statistic is computed in one piece, and blocks, which share a threshold.
// Nothing in it depends on the data, which is what frees a scan from its chunks.
type grid struct {
	hop, window time.Duration
	smear       time.Duration // how far beyond its window the estimator reads
	lag         int64         // hops from P- to P+
	tile        int64         // hops in a tile
}

// hops is the hops numbered from up to to.
type hops struct{ from, to int64 }

func (r hops) count() int { return int(r.to - r.from) }

func (r hops) clip(to hops) hops {
	from := max(r.from, to.from)
	return hops{from, max(from, min(r.to, to.to))}
}

// split cuts r, which is a multiple of size long, into parts of that size.
func (r hops) split(size int64) []hops {
	var parts []hops
	for from := r.from; from < r.to; from += size {
		parts = append(parts, hops{from, from + size})
	}
	return parts
}

func newGrid(r recipe.Recipe, hopS float64) grid {
	g := grid{hop: wave.Seconds(hopS), window: wave.Seconds(r.WindowS), smear: wave.Seconds(estimator.MarginS(&r))}
	// A hop that divides the window but for its rounding to nanoseconds does not add to the lag.
	g.lag = max(ceilDiv(int64(g.window-maxHopsPerWindow), int64(g.hop)), 1)
	g.tile = max(tileWindows*g.lag, ceilDiv(int64(g.reach()), int64(g.hop)))
	return g
}

func (g grid) block() int64 { return blockTiles * g.tile }

// before and after bound the data that a hop's two windows read.
func (g grid) before() time.Duration { return time.Duration(g.lag)*g.hop + g.smear }
func (g grid) after() time.Duration  { return g.window + g.smear }

// reach bounds the data, either side of a hop, that examining a trigger reads.
func (g grid) reach() time.Duration { return 4*g.window + 3*g.smear }

// dead returns how many hops either side a trigger must dominate. It is the
// length of the span searched for its onset, so no two triggers share an onset.
func (g grid) dead() int64 {
	return ceilDiv(int64(g.window/2+g.after()), int64(g.hop))
}

func (g grid) time(hop int64) time.Time { return time.Unix(0, hop*int64(g.hop)).UTC() }

func (g grid) span(r hops) wave.Span { return wave.Span{From: g.time(r.from), To: g.time(r.to)} }

// The grid covers the years 1700 to 2240, which nanoseconds since 1970 can count with room for margins.
var gridSpan = wave.Span{From: time.Date(1700, 1, 1, 0, 0, 0, 0, time.UTC), To: time.Date(2240, 1, 1, 0, 0, 0, 0, time.UTC)}

// hops returns the hops whose times lie in span.
func (g grid) hops(span wave.Span) hops {
	next := func(t time.Time) int64 { return ceilDiv(clampTime(t, gridSpan).UnixNano(), int64(g.hop)) }
	from := next(span.From)
	return hops{from, max(from, next(span.To))}
}

// blocks widens r to whole blocks.
func (g grid) blocks(r hops) hops {
	return hops{-ceilDiv(-r.from, g.block()) * g.block(), ceilDiv(r.to, g.block()) * g.block()}
}

// surround widens whole blocks to the hops that make up their background.
func (g grid) surround(r hops) hops { return hops{r.from - g.tile, r.to + g.tile} }

// ceilDiv returns a/b rounded up, for positive b and either sign of a.
func ceilDiv(a, b int64) int64 {
	if a%b > 0 {
		return a/b + 1
	}
	return a / b
}

func clampTime(t time.Time, to wave.Span) time.Time {
	switch {
	case t.Before(to.From):
		return to.From
	case t.After(to.To):
		return to.To
	}
	return t
}
