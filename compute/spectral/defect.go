package spectral

import (
	"math"
	"slices"
)

// The limits of the defect checks. Each check asks how unlikely the samples
// would be by chance, given the step between the values the data can take (the
// quantum). So none depends on scale, and quiet integer data, which repeat
// values all the time, are safe.
const (
	maxSample = 1e100  // beyond it, energies overflow
	minSpread = 1e-100 // under it, they vanish

	minFillRun   = 5    // equal samples in a row
	fillEvidence = 20   // -ln of the run's chance
	restingShare = 0.02 // of the spread: a signal this near a constant has come to rest on it

	minRailSamples = 4  // at the largest and the smallest value together
	clipEvidence   = 14 // -ln of their chance
	minClipQuanta  = 6  // from an extreme to as many samples again

	spikeSteps  = 7 // times the window's mean step, and times the quantum
	spikeRatio  = 4 // times the spread of the samples round it
	minSpikeLen = 16

	neighbours = 8 // samples either side that show what the data were doing
)

// stretch is the window all[from:to] of a trace, whose other samples give context.
type stretch struct {
	all      []float64
	from, to int

	mean, low, high   float64
	atLow, atHigh     int // samples equal to low and high
	repeats           int // samples equal to the one before
	meanStep, maxStep float64
	maxStepAt         int // in all, of the sample after it

	rests bool // it has a constant run that could be silence

	sorted  []float64 // made on demand, as is quantum
	quantum float64
}

func (s *stretch) window() []float64 { return s.all[s.from:s.to] }

// survey gathers in one pass all that is needed to pass sound data.
func (s *stretch) survey() {
	x := s.window()
	previous, low, high := x[0], x[0], x[0]
	var sum, steps, maxStep float64
	var atLow, atHigh, repeats, maxStepAt int
	for i, v := range x {
		sum += v
		step := math.Abs(v - previous)
		previous = v
		steps += step
		if step > maxStep {
			maxStep, maxStepAt = step, i
		}
		if step == 0 {
			repeats++
		}
		if v >= high {
			if v > high {
				high, atHigh = v, 0
			}
			atHigh++
		}
		if v <= low {
			if v < low {
				low, atLow = v, 0
			}
			atLow++
		}
	}
	n := float64(len(x))
	s.mean, s.low, s.high, s.atLow, s.atHigh = sum/n, low, high, atLow, atHigh
	s.repeats, s.meanStep, s.maxStep, s.maxStepAt = repeats-1, steps/n, maxStep, s.from+maxStepAt
}

func (s *stretch) inspect() finding {
	s.survey()
	if math.IsNaN(s.mean) || s.low < -maxSample || s.high > maxSample {
		at := slices.IndexFunc(s.window(), func(v float64) bool { return !(math.Abs(v) <= maxSample) })
		return found(NotFinite, "sample %d of the window is %g: missing, or no usable number", at, s.window()[at])
	}
	if s.low == s.high {
		return found(Dead, "every sample of the window is %g", s.low)
	}
	if s.high-s.low < minSpread {
		return found(Dead, "the samples of the window differ by %g at most; if that is a signal, send it in larger units", s.high-s.low)
	}
	f := s.findSpike()
	if f.code == "" {
		f = s.findFlat()
	}
	f.spread, f.rests = s.high-s.low, s.rests
	f.abrupt, f.stepAt, f.before = s.abrupt(), s.maxStepAt-s.from, s.all[max(2*s.from-s.to, 0):s.from]
	return f
}

// sort sets s.sorted, and s.quantum to the least distance between two values.
func (s *stretch) sort() {
	if s.sorted != nil {
		return
	}
	s.sorted = slices.Clone(s.window())
	slices.Sort(s.sorted)
	s.quantum = s.high - s.low
	for i, v := range s.sorted[1:] {
		if gap := v - s.sorted[i]; gap > s.rounding() {
			s.quantum = min(s.quantum, gap)
		}
	}
	if s.quantum == s.high-s.low && s.low == math.Trunc(s.low) && s.high == math.Trunc(s.high) {
		s.quantum = 1 // two values tell nothing of the quantum, unless they are counts
	}
}

// rounding is the distance within which two computed values are the same.
func (s *stretch) rounding() float64 { return 1e-11 * (s.high - s.low) }

// around returns up to n samples either side of all[from:to], stopping short of any that is missing.
func (s *stretch) around(from, to, n int) (before, after []float64) {
	first, last := from, to
	for first > 0 && from-first < n && math.Abs(s.all[first-1]) <= maxSample {
		first--
	}
	for last < len(s.all) && last-to < n && math.Abs(s.all[last]) <= maxSample {
		last++
	}
	return s.all[first:from], s.all[to:last]
}

// run returns the bounds in the trace of the equal samples that include sample
// at. It follows them for up to a window's length beyond the window.
func (s *stretch) run(at int) (from, to int) {
	length := s.to - s.from
	from, to = at, at+1
	for from > max(0, s.from-length) && s.all[from-1] == s.all[at] {
		from--
	}
	for to < min(len(s.all), s.to+length) && s.all[to] == s.all[at] {
		to++
	}
	return from, to
}

func (s *stretch) abrupt() bool {
	return s.to-s.from >= minSpikeLen && s.maxStep > spikeSteps*s.meanStep
}

// findSpike looks, at the window's largest step, for a sample or a few equal
// ones far outside all those around. A wave, having passed an anti-alias
// filter, cannot rise so high without moving its neighbours.
func (s *stretch) findSpike() finding {
	if !s.abrupt() {
		return finding{}
	}
	for _, at := range []int{s.maxStepAt - 1, s.maxStepAt} {
		from, to := s.run(at)
		before, after := s.around(from, to, neighbours/2)
		if to-from >= minFillRun || len(before)+len(after) == 0 {
			continue
		}
		low, high := math.Inf(1), math.Inf(-1)
		for _, side := range [][]float64{before, after} {
			for _, v := range side {
				low, high = min(low, v), max(high, v)
			}
		}
		height := max(s.all[at]-high, low-s.all[at])
		ratio := float64(spikeRatio)
		if len(before) == 0 || len(after) == 0 {
			ratio *= 3 // at the end of a trace it could be an onset
		}
		if height <= ratio*(high-low) {
			continue
		}
		if s.sort(); height > spikeSteps*s.quantum {
			f := found(Spike, "sample %d of the window is %g, among values from %g to %g", at-s.from, s.all[at], low, high)
			f.index = from
			return f
		}
	}
	return finding{}
}
