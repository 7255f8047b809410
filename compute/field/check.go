package field

import (
	"fmt"
	"math"

	"github.com/matchfield/matchfield/compute/internal/robust"
)

// The limits of [Template.CheckSensors]. A sensor's agreement is its
// correlation, over all bands, with what the template and the others predict
// for it. Its standing is that agreement over the median sensor's, allowing
// for energy that the template's leading vectors do not explain.
const (
	minChecked     = 4    // sensors: fewer cannot outvote a faulty one
	minCheckBands  = 4    // fewer cannot tell a fault from a change in the wavefield
	goodAgreement  = 0.7  // the median sensor must reach this
	poorStanding   = 0.25 // a sensor under it is a suspect
	fairStanding   = 0.65 // the others should reach it, and a suspect once mended
	wrongGainRatio = 3.0  // in amplitude, either way

	// minClockCycles is the least clock error named, at the middle frequency.
	// A wave from a little way off shifts the outer sensors by less.
	minClockCycles = 1.0 / 3
)

// CheckSensors names the sensors that the template shows to be reversed, or to
// have the wrong gain or clock; hz holds the bands' evenly spaced frequencies.
//
// It is silent unless the rest of the array fits the template's leading
// vectors well, for otherwise the wave may simply come from elsewhere.
func (t *Template) CheckSensors(o *Observation, hz []float64) []Warning {
	shared := t.share(o)
	n := len(shared.own)
	if n < minChecked {
		return nil
	}
	c := shared.compare(hz)
	if len(c.hz) < minCheckBands {
		return nil
	}
	c.measureGains()
	c.predict()
	standings := make([]float64, n)
	for i := range standings {
		standings[i] = c.agreement(i, 0)
	}
	if c.typical = robust.Median(standings); !(c.typical >= goodAgreement) {
		return nil
	}
	for i := range standings {
		standings[i] = c.standing(i, 0)
	}
	suspects := countUnder(standings, poorStanding)
	doubtful := countUnder(standings, fairStanding) - suspects
	if suspects > max(1, n/5) || doubtful > n/8 {
		return nil
	}

	var warnings []Warning
	for i, standing := range standings {
		id := t.SensorIDs[shared.own[i]]
		if standing < poorStanding {
			if code, detail := c.explain(i, suspects == 1 && doubtful == 0); code != "" {
				warnings = append(warnings, Warning{Sensor: id, Code: code, Detail: detail})
			}
		}
		if c.showsWrongGain(i) {
			warnings = append(warnings, Warning{Sensor: id, Code: WrongGain, Detail: fmt.Sprintf(
				"its amplitude is %.3g times what the template predicts; check the sensor's gain", c.gains[i])})
		}
	}
	return warnings
}

func countUnder(values []float64, limit float64) int {
	count := 0
	for _, v := range values {
		if v < limit {
			count++
		}
	}
	return count
}

func isWrongGain(gain float64) bool { return gain > wrongGainRatio || gain < 1/wrongGainRatio }

// showsWrongGain looks at the part of sensor i's signal that follows the
// others, since local noise, or a window that misses the arrival, is no matter of gain.
func (c *comparison) showsWrongGain(i int) bool {
	if !isWrongGain(c.gains[i]) {
		return false
	}
	following := min(math.Abs(c.agreement(i, 0))/c.typical, 1)
	return following >= 0.5 && isWrongGain(c.gains[i]*following)
}

// explain returns the fault whose undoing best restores a suspect's standing.
// If none does, and it is alone in not fitting, its window holds some other stretch of time.
func (c *comparison) explain(i int, alone bool) (code Code, detail string) {
	lateS, retimed := c.bestDelay(i)
	reversed := -c.standing(i, 0)
	switch {
	case reversed >= fairStanding && reversed >= 0.9*retimed: // half a cycle's delay mimics a reversal
		return Reversed, "its polarity is opposite to the template's; check the wiring, or give the sensor a negative gain"
	case retimed < fairStanding && alone:
		return WrongClock, "its signal does not follow the others' as the template predicts; check the sensor's clock, and that it is the right channel"
	case retimed < fairStanding || math.Abs(lateS)*c.hz[len(c.hz)/2] < minClockCycles:
		return "", ""
	}
	direction := "late"
	if lateS < 0 {
		direction = "early"
	}
	return WrongClock, fmt.Sprintf("its signal is about %.2g s %s against the template; check the sensor's clock", math.Abs(lateS), direction)
}

// bestDelay returns the delay at which sensor i stands best, and that standing.
// Bands stepHz apart cannot tell delays 1/stepHz apart; within that, it tries a dozen a cycle.
func (c *comparison) bestDelay(i int) (lateS, standing float64) {
	stepHz := math.Inf(1)
	for k := 1; k < len(c.hz); k++ {
		stepHz = min(stepHz, c.hz[k]-c.hz[k-1])
	}
	steps := int(min(6*c.hz[len(c.hz)-1]/stepHz, 4096))
	for at := -steps; at <= steps; at++ {
		try := float64(at) / float64(2*steps) / stepHz
		if s := c.standing(i, try); s > standing {
			lateS, standing = try, s
		}
	}
	return lateS, standing
}
