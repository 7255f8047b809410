package bank

import (
	"fmt"
	"math"
	"time"

	"github.com/matchfield/matchfield/compute/internal/estimator"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/compute/wave"
)

// Stretch is a run of evenly spaced windows over one set of live sensors.
//
// Results for a window depend only on the samples in it and on their times, bit
// for bit. Those times are exact if the sample period is a whole number of
// nanoseconds. At other rates, cutting a trace rounds its start.
type Stretch struct {
	// Traces holds one trace for each of the plan's sensors, in its order, with
	// nil samples for a sensor that is left out. They are not checked for
	// defects, and must be finite wherever a window reads them.
	Traces []wave.Trace

	First time.Time // the start of window 0, before the recipe's delays
	Hop   time.Duration
	Count int
}

// slider cuts the windows of a stretch.
type slider struct {
	*shape
	hop     time.Duration
	cursors []cursor
	live    []float32
	window  spectral.Window
}

// cursor is one sensor's trace.
type cursor struct {
	*wave.Trace
	firstT0 time.Duration // of window 0, from the trace's start
	period  time.Duration // zero unless it is a whole number of nanoseconds
	scale   float64
}

// newSlider checks that windows from to s.Count-1 can be cut.
func (b *Bank) newSlider(s Stretch, from int) (*slider, error) {
	if len(s.Traces) != b.sensors || s.Hop <= 0 {
		return nil, fmt.Errorf("a stretch needs a positive hop and %d traces, not %v and %d", b.sensors, s.Hop, len(s.Traces))
	}
	sl := &slider{
		shape: b.shape, hop: s.Hop, cursors: make([]cursor, b.sensors), live: make([]float32, b.sensors),
		window: spectral.Window{Channels: make([]spectral.Channel, b.sensors), Live: make([]bool, b.sensors)},
	}
	for n, sensor := range b.plan.Sensors() {
		t := &s.Traces[n]
		if t.Samples == nil {
			continue
		}
		c := cursor{Trace: t, firstT0: s.First.Sub(t.Start) + wave.Seconds(b.recipe.DelayS(sensor.ID)), scale: 1}
		if period := float64(time.Second) / t.SampleRateHz; period == math.Trunc(period) {
			c.period = time.Duration(period)
		}
		if sensor.Gain != 0 {
			c.scale /= sensor.Gain
		}
		if err := sl.check(&c, from, s.Count-1); err != nil {
			return nil, fmt.Errorf("sensor %s: %w", sensor.ID, err)
		}
		sl.cursors[n], sl.live[n], sl.window.Live[n] = c, 1, true
	}
	return sl, nil
}

func (sl *slider) check(c *cursor, windows ...int) error {
	if top := sl.hz[sl.bands-1]; !(top < c.SampleRateHz/2) {
		return fmt.Errorf("the band at %g Hz is at or over the Nyquist frequency of data at %g Hz", top, c.SampleRateHz)
	}
	fewest := estimator.FewestSamples(&sl.recipe)
	for _, h := range windows {
		first, length, _ := sl.locate(c, h)
		if length < fewest || length > estimator.MaxSamples {
			return fmt.Errorf("at %g Hz a window holds %d samples, not %d to %d", c.SampleRateHz, length, fewest, estimator.MaxSamples)
		}
		if first < 0 || first+length > len(c.Samples) {
			return fmt.Errorf("window %d needs samples %d to %d of a trace of %d", h, first, first+length, len(c.Samples))
		}
	}
	return nil
}

// locate returns the samples of window h, as [spectral.Plan.Cut] chooses them,
// and the time of the first from t0. Whole periods are counted in integers, so
// that rounding does not depend on how far into the trace the window lies.
func (sl *slider) locate(c *cursor, h int) (first, length int, offsetS float64) {
	t0 := c.firstT0 + time.Duration(h)*sl.hop
	if c.period > 0 {
		first, t0 = int(t0/c.period), t0%c.period
		if t0 < 0 {
			first, t0 = first-1, t0+c.period
		}
	}
	t0S, rate := t0.Seconds(), c.SampleRateHz
	start, count := estimator.Samples(&sl.recipe, t0S, rate)
	return first + int(start), int(count), start/rate - t0S
}

// cut returns window h, without its channels' means. It is valid until the next call.
func (sl *slider) cut(h int) *spectral.Window {
	var first, length int
	var offsetS float64
	var located *cursor
	for n := range sl.cursors {
		c := &sl.cursors[n]
		if c.Trace == nil {
			continue
		}
		if located == nil || c.firstT0 != located.firstT0 || c.SampleRateHz != located.SampleRateHz {
			first, length, offsetS = sl.locate(c, h)
			located = c
		}
		sl.window.Channels[n] = spectral.Channel{Samples: c.Samples[first : first+length], Scale: c.scale, RateHz: c.SampleRateHz, OffsetS: offsetS}
	}
	return &sl.window
}
