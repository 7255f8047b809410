package spectral

import (
	"math"
	"slices"
)

const (
	deadRatio  = 1000 // how many times weaker than the median sensor a dead one is
	burstRatio = 20   // how many times stronger than the median sensor, and than the rest of its window, a burst is
	burstReach = 6    // samples either side of its largest step
)

// compareSensors settles what one sensor's samples cannot.
func compareSensors(channels []Channel, findings []finding) {
	pardonShared(channels, findings)
	pardonAlignedImpulses(channels, findings)
	findOutOfScale(channels, findings)
}

// pardonShared clears the defects that most sensors have. Silence
// before an onset, or an impulse that crosses the array, is then the signal.
// An impulse at the same instant everywhere is still a glitch.
func pardonShared(channels []Channel, findings []finding) {
	var recorded, resting, spiked int
	doubted := slices.ContainsFunc(findings, func(f finding) bool { return f.doubtful })
	earliest, latest, periodS := math.Inf(1), math.Inf(-1), 0.0
	for i, f := range findings {
		if f.spread > 0 {
			recorded++
		}
		if f.code == Spike {
			spiked++
			earliest, latest, periodS = min(earliest, f.timeS), max(latest, f.timeS), max(periodS, 1/channels[i].RateHz)
		} else if doubted && (f.doubtful || f.code == "") && (f.rests || holdsSilence(f.before)) {
			resting++
		}
	}
	silence, impulse := 2*resting > recorded, 2*spiked > recorded && latest-earliest > periodS/2
	for i, f := range findings {
		if f.code == Spike && impulse || f.doubtful && silence {
			findings[i].code = ""
		}
	}
}

// holdsSilence reports whether x has a long constant run. The sensors that a
// noise-free wave reaches first were silent only before the window.
func holdsSilence(x []float64) bool {
	const longRun = 16
	run := 1
	for i := 1; i < len(x) && run < longRun; i++ {
		if run++; x[i] != x[i-1] {
			run = 1
		}
	}
	return run == longRun
}

// pardonAlignedImpulses clears a spike where most sensors are sound, and have as
// abrupt a pulse of about its size. A band-limited impulse fills one sample on
// the sensors whose samples it happens to meet, and several on the rest.
func pardonAlignedImpulses(channels []Channel, findings []finding) {
	for i, f := range findings {
		if f.code != Spike {
			continue
		}
		alike, recorded := 0, 0
		for j, other := range findings {
			if other.spread > 0 && j != i {
				recorded++
			}
			ratio := other.spread * math.Abs(channels[j].Scale/channels[i].Scale) / f.spread
			if other.code == "" && other.abrupt && ratio > 0.5 && ratio < 2 {
				alike++
			}
		}
		if alike > 0 && 2*alike >= recorded {
			findings[i].code = ""
		}
	}
}

// isBurst reports whether a few samples round the largest step dwarf the rest
// of x, which has about the typical spread.
func isBurst(x []float64, f finding, typical float64) bool {
	low, high := math.Inf(1), math.Inf(-1)
	for at, v := range x {
		if at < f.stepAt-burstReach || at > f.stepAt+burstReach {
			low, high = min(low, v), max(high, v)
		}
	}
	return f.abrupt && f.spread > burstRatio*max(high-low, typical) && high-low > typical/10
}

// findOutOfScale marks as dead the sensors that record only their own
// electronics, and as spiked those with a burst that the others lack.
func findOutOfScale(channels []Channel, findings []finding) {
	spread := func(i int) float64 { return findings[i].spread * math.Abs(channels[i].Scale) }
	least, most := math.Inf(1), 0.0
	for i, f := range findings {
		if f.code == "" {
			least, most = min(least, spread(i)), max(most, spread(i))
		}
	}
	if least*burstRatio >= most {
		return
	}
	var spreads []float64
	for i, f := range findings {
		if f.code == "" {
			spreads = append(spreads, spread(i))
		}
	}
	slices.Sort(spreads)
	typical := spreads[(len(spreads)-1)/2]
	for i, f := range findings {
		if f.code == "" && spread(i)*deadRatio < typical {
			findings[i] = found(Dead, "its amplitude is %.1e of the median sensor's; if it works, set its gain", spread(i)/typical)
		} else if f.code == "" && isBurst(channels[i].Samples, f, typical/math.Abs(channels[i].Scale)) {
			findings[i] = found(Spike, "the samples round sample %d of the window span %.3g times the median sensor's whole range", f.stepAt, spread(i)/typical)
		}
	}
}
