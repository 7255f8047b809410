package spectral

import "math"

// findFlat looks for fill and clipping. A constant run at an extreme could be
// either; zero is what fills gaps, and no digitiser's limit.
func (s *stretch) findFlat() finding {
	run, f := s.findFill()
	if f.code != "" && (f.doubtful || run == 0 || run != s.low && run != s.high) {
		return f
	}
	if clipped := s.findClipping(); clipped.code != "" {
		return clipped
	}
	return f
}

// findFill looks for a run of equal samples too long for the data beside it,
// and returns its value. A sure one is preferred to a doubtful one.
func (s *stretch) findFill() (value float64, f finding) {
	if s.repeats < minFillRun-1 {
		return 0, f
	}
	rest := math.NaN() // a signal may return abruptly to where it rested before
	for at := s.from; at < s.to; {
		from, to := s.run(at)
		inside := min(to, s.to) - at
		if inside >= minFillRun && s.isFill(from, to) {
			value = s.all[at]
			f = found(Fill, "%d samples in a row are %g, from sample %d of the window", inside, value, at-s.from)
			if f.doubtful = value == rest || s.isRest(from, to); !f.doubtful {
				break
			}
		}
		if inside >= minFillRun && s.isRest(from, to) {
			rest, s.rests = s.all[at], true
		}
		at = to
	}
	return value, f
}

// isFill reports whether the run all[from:to] is too long to be chance. Data
// that move m quanta a sample repeat a value less than once in 1.5m samples;
// m is taken on the quieter side, since an onset may end a true lull.
func (s *stretch) isFill(from, to int) bool {
	before, after := s.around(from, to, neighbours)
	value, step := s.all[from], math.Inf(1)
	if n := len(before); n > 0 && before[n-1] != value {
		step = (pathLength(before) + math.Abs(value-before[n-1])) / float64(n)
	}
	if n := len(after); n > 0 && after[0] != value {
		step = min(step, (pathLength(after)+math.Abs(value-after[0]))/float64(n))
	}
	s.sort()
	return float64(to-from-1)*math.Log(1.5*step/s.quantum) > fillEvidence
}

func pathLength(x []float64) float64 {
	var sum float64
	for i := 1; i < len(x); i++ {
		sum += math.Abs(x[i] - x[i-1])
	}
	return sum
}

// isRest reports whether the run all[from:to] could be the silence of a
// noise-free signal: nothing was cut short to begin it, and it is no flat peak.
func (s *stretch) isRest(from, to int) bool {
	value := s.all[from]
	if (value == s.low || value == s.high) && value != s.all[s.from] && value != s.all[s.to-1] {
		return false
	}
	before, _ := s.around(from, to, 1)
	return len(before) == 0 || math.Abs(before[0]-value) <= max(restingShare*(s.high-s.low), 1.5*s.quantum)
}

// findClipping looks for more samples at the extremes than the values next to them make likely.
func (s *stretch) findClipping() finding {
	if s.atLow+s.atHigh < minRailSamples {
		return finding{}
	}
	s.sort()
	last := len(s.sorted) - 1
	low := s.railEvidence(s.atLow, func(i int) float64 { return s.sorted[i] - s.low })
	high := s.railEvidence(s.atHigh, func(i int) float64 { return s.high - s.sorted[last-i] })
	if s.creepsTo(s.low) {
		low = 0
	}
	if s.creepsTo(s.high) {
		high = 0
	}
	if low+high <= clipEvidence {
		return finding{}
	}
	count, rail := s.atHigh, s.high
	if low > high {
		count, rail = s.atLow, s.low
	}
	f := found(Clipped, "%d samples stop at %g", count, rail)
	f.doubtful = s.rests && min(low, high) == 0 && 3*count > 2*len(s.sorted) // the baseline of a one-sided pulse
	return f
}

// creepsTo reports whether the data reach and leave a value only a quantum or
// two at a time, as at the crest of a slow wave. A clipped one runs into its rail.
func (s *stretch) creepsTo(value float64) bool {
	x := s.window()
	for i := 1; i < len(x); i++ {
		if (x[i] == value || x[i-1] == value) && math.Abs(x[i]-x[i-1]) > 2.5*s.quantum {
			return false
		}
	}
	return true
}

// railEvidence returns -ln of the chance that count samples share an extreme
// value, as a Poisson count. depth(i) is the distance from it of the ith nearest sample.
func (s *stretch) railEvidence(count int, depth func(i int) float64) float64 {
	rest := len(s.sorted) - count
	near := min(max(count, 4), rest)
	reach := depth(count + near - 1)
	if count < 2 || reach < minClipQuanta*s.quantum && reach < s.high-s.low {
		return 0 // a smooth crest lingers on its last few values
	}
	if twins := s.mostRepeated(count, min(3*count, len(s.sorted)), depth); twins > 1 && count <= 3*twins {
		return 0 // a periodic signal repeats its extremes, but its other values too
	}
	perValue, extra := float64(near)*s.quantum/reach, float64(count-1)
	if extra <= perValue {
		return 0
	}
	logFactorial, _ := math.Lgamma(extra + 1)
	return perValue + logFactorial - extra*math.Log(perValue)
}

// mostRepeated returns how often the commonest value occurs among depth(from)
// to depth(to-1), leaving aside the opposite extreme.
func (s *stretch) mostRepeated(from, to int, depth func(i int) float64) int {
	most, first := 0, from
	for i := from; i < to && depth(i) < s.high-s.low; i++ {
		if depth(i)-depth(first) > s.rounding() {
			first = i
		}
		most = max(most, i-first+1)
	}
	return most
}
