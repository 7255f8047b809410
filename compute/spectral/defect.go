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
	maxSample = 1e100 // beyond it, energies overflow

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

// Inspect checks a run of one sensor's samples, and returns the code and detail
// of the first defect found, or empty strings. [Plan.Cut] does the same, but
// also compares sensors, and so can tell a noise-free signal from a defect.
func Inspect(samples []float64) (code Code, detail string) {
	if len(samples) == 0 {
		return Gap, "it has no samples"
	}
	s := stretch{all: samples, to: len(samples)}
	f := s.inspect()
	return f.code, f.detail
}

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
	f := s.findSpike()
	if f.code == "" {
		f = s.findFlat()
	}
	f.spread, f.rests = s.high-s.low, s.rests
	return f
}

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

// findSpike looks, at the window's largest step, for a sample or a few equal
// ones far outside all those around. A wave, having passed an anti-alias
// filter, cannot rise so high without moving its neighbours.
func (s *stretch) findSpike() finding {
	if s.to-s.from < minSpikeLen || s.maxStep <= spikeSteps*s.meanStep {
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
		if height <= spikeRatio*(high-low) {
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
