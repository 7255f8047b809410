package simulate

import (
	"fmt"
	"math"

	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/wave"
)

// Array records simulated ground motion at its sensors' offsets.
type Array struct {
	Sensors []geo.Sensor
	RateHz  float64
}

// Ring returns count sensors evenly spaced on a circle, clockwise from an
// azimuth. Their ids are XX.<prefix>1..SHZ and so on; XX is the network code
// for data that is not real.
func Ring(prefix string, radiusKm float64, count int, firstAzimuthDeg float64) []geo.Sensor {
	sensors := make([]geo.Sensor, count)
	for n := range sensors {
		sensors[n] = geo.Sensor{
			ID:     fmt.Sprintf("XX.%s%d..SHZ", prefix, n+1),
			Offset: polar(radiusKm, firstAzimuthDeg+360*float64(n)/float64(count)),
		}
	}
	return sensors
}

func polar(distanceKm, azimuthDeg float64) geo.Offset {
	sin, cos := math.Sincos(azimuthDeg * math.Pi / 180)
	return geo.Offset{EastKm: distanceKm * sin, NorthKm: distanceKm * cos}
}

// Noise returns one trace a sensor of independent white Gaussian noise.
// The draw depends on the seed, the sensor's id and the start of the span.
func (a Array) Noise(seed uint64, span wave.Span, rms float64) []wave.Trace {
	length := int(math.Round(span.To.Sub(span.From).Seconds() * a.RateHz))
	traces := make([]wave.Trace, len(a.Sensors))
	for n, sensor := range a.Sensors {
		random := newRandom(seed, "noise", sensor.ID, span.From.UnixNano())
		samples := make([]float64, length)
		for i := range samples {
			samples[i] = rms * random.NormFloat64()
		}
		traces[n] = wave.Trace{ID: sensor.ID, Start: span.From, SampleRateHz: a.RateHz, Samples: samples}
	}
	return traces
}

// Add adds to traces the part of an event that falls within them.
// There is one trace a sensor, in the array's order and at its rate, as Noise returns them.
func (a Array) Add(traces []wave.Trace, m *Medium, e Event) {
	s := newSynthesis(a, m, e)
	for n, sensor := range a.Sensors {
		s.add(traces[n], sensor.Offset)
	}
}

// Round rounds samples to whole counts, as a digitiser does.
func Round(traces []wave.Trace) {
	for _, t := range traces {
		for i, x := range t.Samples {
			t.Samples[i] = float64(int64(math.Round(x))) // by way of an integer, which has no -0
		}
	}
}
