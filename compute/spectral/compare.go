package spectral

import (
	"math"
	"slices"
)

// deadRatio is how many times weaker than the median sensor a dead one is.
const deadRatio = 1000

// compareSensors settles what one sensor's samples cannot.
func compareSensors(channels []Channel, findings []finding) {
	pardonShared(channels, findings)
	findFaint(channels, findings)
}

// pardonShared clears the defects that most sensors have. Silence
// before an onset, or an impulse that crosses the array, is then the signal.
// An impulse at the same instant everywhere is still a glitch.
func pardonShared(channels []Channel, findings []finding) {
	var recorded, resting, spiked int
	earliest, latest, periodS := math.Inf(1), math.Inf(-1), 0.0
	for i, f := range findings {
		if f.spread > 0 {
			recorded++
		}
		if f.code == Spike {
			spiked++
			earliest, latest, periodS = min(earliest, f.timeS), max(latest, f.timeS), max(periodS, 1/channels[i].RateHz)
		} else if f.rests && (f.doubtful || f.code == "") {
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

// findFaint marks as dead the sensors that record only their own electronics.
func findFaint(channels []Channel, findings []finding) {
	spread := func(i int) float64 { return findings[i].spread * math.Abs(channels[i].Scale) }
	least, most := math.Inf(1), 0.0
	for i, f := range findings {
		if f.code == "" {
			least, most = min(least, spread(i)), max(most, spread(i))
		}
	}
	if least*deadRatio >= most {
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
		}
	}
}
