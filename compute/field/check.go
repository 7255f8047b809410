package field

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/matchfield/matchfield/compute/internal/hermitian"
)

// The limits of [Template.CheckSensors]. Agreement is the correlation, over
// all bands, of a sensor with what the template and the others predict for it.
const (
	minChecked     = 4   // sensors: fewer cannot outvote a faulty one
	minCheckBands  = 4   // fewer cannot tell a fault from a change in the wavefield
	goodAgreement  = 0.7 // the median sensor must reach this, and a suspect once mended
	poorAgreement  = 0.5 // of the median: a sensor under it is a suspect
	wrongGainRatio = 3.0 // in amplitude, either way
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
	gains := c.gains()
	c.predict(gains)
	agreements := make([]float64, n)
	for i := range agreements {
		agreements[i] = c.agreement(i, 0)
	}
	typical := median(slices.Clone(agreements))
	if !(typical >= goodAgreement) {
		return nil
	}

	var warnings []Warning
	suspects := 0
	for i, agreement := range agreements {
		id := t.SensorIDs[shared.own[i]]
		if agreement < poorAgreement*typical {
			if suspects++; suspects > max(1, n/5) {
				return nil
			}
			code, detail, mended := c.explain(i, agreement)
			if agreement = mended; mended >= goodAgreement*typical && mended >= goodAgreement {
				warnings = append(warnings, Warning{Sensor: id, Code: code, Detail: detail})
			}
		}
		if agreement >= goodAgreement && isWrongGain(gains[i]) {
			warnings = append(warnings, Warning{Sensor: id, Code: WrongGain, Detail: fmt.Sprintf(
				"its amplitude is %.3g times what the template predicts; check the sensor's gain", gains[i])})
		}
	}
	return warnings
}

func isWrongGain(gain float64) bool { return gain > wrongGainRatio || gain < 1/wrongGainRatio }

// comparison holds the bands in which both a template and an observation have energy.
type comparison struct {
	hz []float64
	e  Vectors
	y  Snapshots

	cross               []complex128 // [band][sensor]: observed times conjugate predicted
	observed, predicted []float64    // [sensor]: energies, summed over bands
}

func (s *overlap) compare(hz []float64) *comparison {
	n := len(s.own)
	c := &comparison{hz: make([]float64, 0, len(hz)), e: newVectors(len(hz), 1, n), y: s.y}
	c.y.Data = make([]complex128, 0, len(hz)*len(s.y.Data))
	for k, f := range hz {
		e := c.e.At(len(c.hz), 0)
		gather(e, s.template.Vectors.At(k, 0), s.own)
		if s.load(k) > 0 && hermitian.Norm2(e) > emptyBelow {
			c.hz, c.y.Data = append(c.hz, f), append(c.y.Data, s.y.Data...)
		}
	}
	return c
}

// gains returns each sensor's amplitude over the template's, with the median
// sensor's as one. Bands are levelled by their geometric mean power, which a
// wrong gain alters alike in all.
func (c *comparison) gains() []float64 {
	n := c.y.Sensors
	gains, expected, power := make([]float64, n), make([]float64, n), make([]float64, n)
	for k := range c.hz {
		clear(power)
		for j := range c.y.Count {
			for i, y := range c.y.At(k, j) {
				power[i] += hermitian.Abs2(y)
			}
		}
		level := geometricMean(power)
		if level == 0 {
			continue
		}
		for i, e := range c.e.At(k, 0) {
			gains[i] += power[i] / level
			expected[i] += hermitian.Abs2(e)
		}
	}
	for i := range gains {
		gains[i] = math.Sqrt(gains[i] / expected[i])
	}
	copy(power, gains)
	typical := median(power)
	for i := range gains {
		gains[i] /= typical
	}
	return gains
}

// predict compares each sensor with the beam of all the others, after undoing
// wrong gains so that one loud sensor cannot spoil the others' beams.
func (c *comparison) predict(gains []float64) {
	n := c.y.Sensors
	for i, gain := range gains {
		if isWrongGain(gain) {
			for at := i; at < len(c.y.Data); at += n {
				c.y.Data[at] *= complex(1/gain, 0)
			}
		}
	}
	c.cross, c.observed, c.predicted = make([]complex128, len(c.hz)*n), make([]float64, n), make([]float64, n)
	for k := range c.hz {
		e, cross := c.e.At(k, 0), c.cross[k*n:][:n]
		hermitian.Scale(1/hermitian.Norm(c.y.band(k)), c.y.band(k))
		for j := range c.y.Count {
			y := c.y.At(k, j)
			beam := hermitian.Dot(e, y)
			for i := range y {
				prediction := e[i] * (beam - cmplx.Conj(e[i])*y[i])
				cross[i] += y[i] * cmplx.Conj(prediction)
				c.observed[i] += hermitian.Abs2(y[i])
				c.predicted[i] += hermitian.Abs2(prediction)
			}
		}
	}
}

// agreement returns sensor i's, were its samples moved lateS earlier.
func (c *comparison) agreement(i int, lateS float64) float64 {
	var sum float64
	for k, f := range c.hz {
		z := c.cross[k*c.y.Sensors+i]
		if lateS != 0 {
			z *= cmplx.Rect(1, 2*math.Pi*f*lateS)
		}
		sum += real(z)
	}
	if sum == 0 {
		return 0
	}
	return sum / math.Sqrt(c.observed[i]*c.predicted[i])
}

// explain returns the fault whose undoing best restores sensor i's agreement, and the agreement then.
func (c *comparison) explain(i int, agreement float64) (code Code, detail string, mended float64) {
	stepHz := math.Inf(1)
	for k := 1; k < len(c.hz); k++ {
		stepHz = min(stepHz, c.hz[k]-c.hz[k-1])
	}
	// Bands stepHz apart cannot tell delays 1/stepHz apart. Within that, try a dozen a cycle.
	steps := int(min(6*c.hz[len(c.hz)-1]/stepHz, 4096))
	var lateS float64
	for at := -steps; at <= steps; at++ {
		try := float64(at) / float64(2*steps) / stepHz
		if a := c.agreement(i, try); a > mended {
			mended, lateS = a, try
		}
	}
	if -agreement >= mended {
		return Reversed, "its polarity is opposite to the template's; check the wiring, or give the sensor a negative gain", -agreement
	}
	direction := "late"
	if lateS < 0 {
		direction = "early"
	}
	return WrongClock, fmt.Sprintf("its signal is about %.2g s %s against the template; check the sensor's clock", math.Abs(lateS), direction), mended
}

// median sorts values and returns the middle one, or the upper of two.
func median(values []float64) float64 {
	slices.Sort(values)
	return values[len(values)/2]
}

// geometricMean sums exponents apart from fractions, to take one logarithm and not overflow.
func geometricMean(values []float64) float64 {
	product, exponent := 1.0, 0
	for _, v := range values {
		fraction, e := math.Frexp(v)
		product, exponent = product*fraction, exponent+e
	}
	return math.Exp2((math.Log2(product) + float64(exponent)) / float64(len(values)))
}
