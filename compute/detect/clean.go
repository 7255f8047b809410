package detect

import (
	"math"

	"github.com/matchfield/matchfield/compute/internal/seam"
	"github.com/matchfield/matchfield/compute/wave"
)

// These checks run on every sample of a scan, so they are cheaper and coarser
// than those of a classified window, which each trigger also passes. Each looks
// no further than cleanReach samples, so the start of a trace does not sway it.
const (
	fillSamples     = 24  // so many equal samples are a fill or a dead channel
	glitchNeighbors = 16  // steps on either side that a glitch must dwarf,
	glitchRatio     = 5   // by this factor
	lullSamples     = 128 // so many are a fill even in data that seldom leave one count
	cleanReach      = lullSamples + 2*glitchNeighbors
)

// cleanChains splits c at missing samples, fills, spikes and steps. The parts share c's memory.
func cleanChains(c seam.Chain) []seam.Chain {
	var parts []seam.Chain
	x, timeAt := c.Samples(), c.Clock()
	for from := 0; from < len(x); {
		bad, next := nextDefect(x, from)
		if bad-from > glitchNeighbors {
			if part := c.Cut(wave.Span{From: timeAt(from), To: timeAt(bad)}); len(part) > 0 {
				parts = append(parts, part)
			}
		}
		from = next
	}
	return parts
}

// nextDefect returns the bounds of the first defect in x[from:], or len(x) twice.
// next always exceeds from.
func nextDefect(x []float64, from int) (bad, next int) {
	if !finite(x[from]) {
		return from, from + 1
	}
	var a, b, c, d float64 // the last four steps
	for i := from + 1; i < len(x); i++ {
		step := math.Abs(x[i] - x[i-1])
		// Nearly every sample passes this test, and none that is part of a defect.
		if ordinary := step > 0 && step <= glitchRatio/4.0*(a+b+c+d); !ordinary {
			if bad, next, ok := defectAt(x, i); ok {
				return max(bad, from), next
			}
		}
		a, b, c, d = step, a, b, c
	}
	return len(x), len(x)
}

// defectAt reports the defect, if any, that shows in the step from x[i-1] to x[i].
func defectAt(x []float64, i int) (bad, next int, ok bool) {
	if !finite(x[i]) {
		return i, i + 1, true
	}
	end := i + 1 // of the samples equal to x[i]
	for end < len(x) && x[end] == x[i] {
		end++
	}
	if x[i] == x[i-1] {
		return i - 1, end, end-i+1 >= fillSamples && !isLull(x, i-1, end)
	}
	if oneCount(x[i-1], x[i]) {
		return i, end, false
	}
	// A jump to one value, held briefly or not at all, amid far smaller steps.
	limit := math.Abs(x[i]-x[i-1]) / glitchRatio
	before, after := x[max(i-1-glitchNeighbors, 0):i], x[end:min(end+1+glitchNeighbors, len(x))]
	return i, end, calm(before, limit) && calm(after, limit)
}

func oneCount(a, b float64) bool { return math.Abs(a-b) == 1 && a == math.Trunc(a) }

// isLull reports whether the equal samples that include x[from:to] are noise of
// under a count: on one side the data stray by a count, and mostly keep that value.
func isLull(x []float64, from, to int) bool {
	value := x[from]
	for from > 0 && to-from < lullSamples && x[from-1] == value {
		from--
	}
	dwells := func(side []float64) bool {
		equal := 0
		for _, v := range side {
			if v == value {
				equal++
			} else if !oneCount(value, v) {
				return false
			}
		}
		return 2*equal > len(side)
	}
	return to-from < lullSamples && (dwells(x[max(from-glitchNeighbors, 0):from]) || dwells(x[to:min(to+glitchNeighbors, len(x))]))
}

// calm reports whether no step between finite samples of x exceeds limit.
func calm(x []float64, limit float64) bool {
	for i := len(x) - 1; i > 0; i-- {
		if step := math.Abs(x[i] - x[i-1]); step > limit && finite(step) {
			return false
		}
	}
	return true
}

// finite reports whether v is a number whose energy can be summed.
func finite(v float64) bool { return math.Abs(v) <= 1e100 }
