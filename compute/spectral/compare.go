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

// pardonShared clears the doubtful defects that most sensors have. Silence
// before an onset, or an impulse that crosses the array, is then the signal.
// An impulse at the same instant everywhere is still a glitch.
func pardonShared(channels []Channel, findings []finding) {
	var recorded, doubtful int
	earliest, latest, period := math.Inf(1), math.Inf(-1), 0.0
	for i, f := range findings {
		if f.spread > 0 {
			recorded++
		}
		if !f.doubtful {
			continue
		}
		doubtful++
		if f.code == Spike {
			earliest, latest, period = min(earliest, f.timeS), max(latest, f.timeS), max(period, 1/channels[i].RateHz)
		}
	}
	if 2*doubtful <= recorded {
		return
	}
	moving := latest-earliest > period/2
	for i, f := range findings {
		if f.doubtful && (f.code != Spike || moving) {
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
