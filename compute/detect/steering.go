package detect

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/wave"
)

// steering turns a template's leading vectors into a filter for each live sensor.
type steering struct {
	*Detector
	channels []channel
	rateHz   float64 // the beam's: that of the fastest sensor
}

// channel is one live sensor's part in a beam.
type channel struct {
	trace  wave.Trace // moved earlier by the sensor's delay
	scale  float64    // the inverse of its gain
	weight []polar    // one a band
	step   float64    // the usual change of phase from one band to the next
}

// polar is a steering element whose phase is unwrapped along the bands.
type polar struct{ size, phase float64 }

func (d *Detector) steering(t *field.Template, here stretch) steering {
	s := steering{Detector: d}
	var columns []int // of the channels in t
	for i, sensor := range d.plan.Sensors() {
		trace, column := here.traces[i], slices.Index(t.SensorIDs, sensor.ID)
		if trace.Samples == nil {
			continue
		}
		s.rateHz = max(s.rateHz, trace.SampleRateHz)
		if column >= 0 {
			trace.Start = trace.Start.Add(-d.delays[i])
			s.channels = append(s.channels, channel{trace: trace, scale: 1 / cmp.Or(sensor.Gain, 1)})
			columns = append(columns, column)
		}
	}
	previous := slices.Repeat([]complex128{1}, len(columns))
	for band, weight := range d.plan.Recipe().Weights() {
		e := make([]complex128, len(columns))
		for i, column := range columns {
			e[i] = t.Vectors.At(band, 0)[column]
		}
		if weight == 0 || cmplxs.Norm(e, 2) == 0 {
			clear(e)
		} else {
			turnToward(e, previous)
			previous = e
		}
		for i := range s.channels {
			s.channels[i].extend(e[i])
		}
	}
	for i := range s.channels {
		s.channels[i].step = usualStep(s.channels[i].weight)
	}
	return s
}

// usualStep returns the mean change of phase between bands, in which weak elements count little.
func usualStep(weight []polar) float64 {
	var sum complex128
	for k, b := range weight[1:] {
		sum += cmplx.Rect(weight[k].size*b.size, b.phase-weight[k].phase)
	}
	return cmplx.Phase(sum)
}

// turnToward scales e to the length that averages its sensors, and turns it as
// near to previous as it goes. An eigenvector's overall phase is arbitrary.
// Chosen so, band after band, it adds no delay of its own: the beam keeps the
// arrival's shape, and its time is the mean over the sensors.
func turnToward(e, previous []complex128) {
	size := 1 / (cmplxs.Norm(e, 2) * math.Sqrt(float64(len(e))))
	cmplxs.Scale(cmplx.Rect(size, -cmplx.Phase(cmplxs.Dot(previous, e))), e)
}

// extend adds the next band's element.
func (c *channel) extend(e complex128) {
	size, phase := cmplx.Polar(e)
	if n := len(c.weight); n > 0 {
		last := c.weight[n-1].phase
		if size == 0 {
			phase = last
		}
		phase = last + math.Remainder(phase-last, 2*math.Pi)
	}
	c.weight = append(c.weight, polar{size, phase})
}

// at interpolates the element at a fractional band number. Beyond the first and
// last band the phase goes on as a delay does, or the skirts of the band-pass
// would let the nearest sensors' arrival through ahead of the rest.
func (c *channel) at(band float64) polar {
	last := len(c.weight) - 1
	if band <= 0 {
		return polar{c.weight[0].size, c.weight[0].phase + band*c.step}
	}
	if beyond := band - float64(last); beyond >= 0 {
		return polar{c.weight[last].size, c.weight[last].phase + beyond*c.step}
	}
	k := int(band)
	a, b, f := c.weight[k], c.weight[k+1], band-float64(k)
	return polar{a.size + f*(b.size-a.size), a.phase + f*(b.phase-a.phase)}
}
