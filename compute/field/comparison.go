package field

import (
	"math"
	"math/cmplx"

	"github.com/matchfield/matchfield/compute/internal/hermitian"
	"github.com/matchfield/matchfield/compute/internal/robust"
)

// comparison holds the bands in which both a template and an observation have energy.
type comparison struct {
	hz []float64
	e  Vectors
	y  Snapshots

	gains               []float64    // by sensor
	typical             float64      // the median agreement
	cross               []complex128 // [band][sensor]: observed times conjugate predicted
	observed, predicted []float64    // [sensor]: energies, summed over bands
}

func (s *overlap) compare(hz []float64) *comparison {
	n := len(s.own)
	c := &comparison{hz: make([]float64, 0, len(hz)), e: newVectors(len(hz), 1, n), y: s.y}
	c.y.Data = make([]complex128, 0, len(hz)*len(s.y.Data))
	for k, f := range hz {
		e := c.e.At(len(c.hz), 0)
		hermitian.Gather(e, s.template.Vectors.At(k, 0), s.own)
		if s.load(k) > 0 && hermitian.Norm2(e) > emptyBelow {
			c.hz, c.y.Data = append(c.hz, f), append(c.y.Data, s.y.Data...)
		}
	}
	return c
}

// measureGains finds each sensor's amplitude over the template's, with the median
// sensor's as one. Bands are levelled by their geometric mean power, which a
// wrong gain alters alike in all.
func (c *comparison) measureGains() {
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
	typical := robust.Median(power)
	for i := range gains {
		gains[i] /= typical
	}
	c.gains = gains
}

// predict compares each sensor with the beam of all the others, after undoing
// wrong gains so that one loud sensor cannot spoil the others' beams.
func (c *comparison) predict() {
	n := c.y.Sensors
	for i, gain := range c.gains {
		if isWrongGain(gain) {
			for at := i; at < len(c.y.Data); at += n {
				c.y.Data[at] *= complex(1/gain, 0)
			}
		}
	}
	c.cross, c.observed, c.predicted = make([]complex128, len(c.hz)*n), make([]float64, n), make([]float64, n)
	for k := range c.hz {
		e, cross := c.e.At(k, 0), c.cross[k*n:][:n]
		hermitian.Scale(c.fit(k)/hermitian.Norm(c.y.band(k)), c.y.band(k))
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

// fit returns the share of band k that the template captures. Weighting by it
// passes over the bands that noise or scattering have taken.
func (c *comparison) fit(k int) float64 {
	var captured float64
	for j := range c.y.Count {
		captured += hermitian.Abs2(hermitian.Dot(c.e.At(k, 0), c.y.At(k, j)))
	}
	return captured / hermitian.Norm2(c.y.band(k))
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

// standing returns sensor i's, were its samples moved lateS earlier.
func (c *comparison) standing(i int, lateS float64) float64 {
	return c.agreement(i, lateS) / c.typical * min(max(c.gains[i], 1), wrongGainRatio)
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
