package spectral

import (
	"fmt"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/internal/estimator"
	"github.com/matchfield/matchfield/compute/internal/seam"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/wave"
)

// minPadded is the shortest window of which a sample at either end may be
// absent. Tools that cut traces to a window disagree by that much.
const minPadded = 16

// Window is the checked data of one onset. Channels and Live follow the plan's sensors.
type Window struct {
	Onset    time.Time
	Channels []Channel
	Live     []bool
	Warnings []field.Warning // one for each sensor that is not live
}

// Channel is one sensor's part of a window; its signal is (Samples[n] - Mean) * Scale.
// It is zero for a sensor that was left out.
type Channel struct {
	Samples []float64 // as recorded, in the trace's memory, unless padded or stitched
	Mean    float64
	Scale   float64 // one over the sensor's gain
	RateHz  float64
	OffsetS float64 // the time of Samples[0], from the sensor's t0
}

// Cut finds each sensor's samples for an onset and leaves out the sensors whose
// data are absent or damaged. Traces must have canonical ids and be joined.
// A window may cross from one trace to another that abuts it: it is then
// interpolated onto one grid, so that every sample counts at its own time.
//
// It fails with a *[NoMatchError], a *[SpanError] or a *[TooFewError].
func (p *Plan) Cut(traces []wave.Trace, onset time.Time) (*Window, error) {
	w := &Window{Onset: onset, Channels: make([]Channel, len(p.ids)), Live: make([]bool, len(p.ids))}
	findings := p.cut(w.Channels, traces, onset, estimator.Samples, 0)
	for i, f := range findings {
		if w.Live[i] = f.code == ""; !w.Live[i] {
			w.Warnings = append(w.Warnings, field.Warning{Sensor: p.ids[i], Code: f.code, Detail: f.detail})
		}
	}
	if len(p.ids)-len(w.Warnings) < p.MinLive() {
		return nil, p.refuse(traces, w)
	}
	return w, nil
}

// locator says which samples to cut: [estimator.Samples] or [estimator.Window].
type locator func(r *recipe.Recipe, t0S, rateHz float64) (first, length float64)

// cut fills the channels of the sound sensors and returns what it found of each.
// The window is shiftS later than the recipe's.
func (p *Plan) cut(channels []Channel, traces []wave.Trace, onset time.Time, locate locator, shiftS float64) []finding {
	findings := make([]finding, len(p.ids))
	for i := range findings {
		findings[i] = finding{code: Missing, detail: "no trace has this id"}
	}
	for len(traces) > 0 {
		chain := seam.First(traces)
		traces = traces[len(chain):]
		i, ok := p.places[chain[0].ID]
		if !ok || findings[i].code == "" {
			continue
		}
		channel, f := p.cutChain(chain, onset, p.delaysS[i], shiftS, locate)
		// Of a sensor's traces, the one that holds the window has most to say.
		if f.code != Gap || findings[i].code == Missing {
			if gain := p.sensors[i].Gain; gain != 0 {
				channel.Scale /= gain
			}
			channels[i], findings[i] = channel, f
		}
	}
	compareSensors(channels, findings)
	for i, f := range findings {
		if f.code != "" {
			channels[i] = Channel{}
		}
	}
	return findings
}

// cutTrace cuts the located samples of the window that starts t0S after the trace does.
func (p *Plan) cutTrace(trace *wave.Trace, t0S, first, length float64) (Channel, finding) {
	rate := trace.SampleRateHz
	if f := p.checkCover(rate, first, length, 0, float64(len(trace.Samples))); f.code != "" {
		return Channel{}, f
	}

	from, to := int(first), int(first+length)
	s := stretch{all: trace.Samples, from: max(from, 0), to: min(to, len(trace.Samples))}
	f := s.inspect()
	channel := Channel{Samples: s.window(), Mean: s.mean, Scale: 1, RateHz: rate, OffsetS: first/rate - t0S}
	if len(channel.Samples) < to-from {
		channel.Samples = make([]float64, to-from)
		floats.AddConst(s.mean, channel.Samples)
		copy(channel.Samples[s.from-from:], s.window())
	}
	f.timeS = channel.OffsetS + float64(f.index-from)/rate
	return channel, f
}

// checkCover checks that a window can be had from data that reach between two indices.
func (p *Plan) checkCover(rateHz, first, length, from, to float64) finding {
	spare := 0.0
	if length >= minPadded {
		spare = 1
	}
	if first < from-spare || first+length > to+spare {
		return uncovered
	}
	return p.checkRate(rateHz, length)
}

func (p *Plan) checkRate(rateHz, length float64) finding {
	fewest := float64(estimator.FewestSamples(&p.recipe))
	switch top := p.hz[len(p.hz)-1]; {
	case top >= rateHz/2*(1-1e-12):
		return found(Nyquist, "the band at %g Hz is at or over its Nyquist frequency of %g Hz; lower the recipe's max_hz", top, rateHz/2)
	case !(length >= fewest):
		return found(BadRate, "at %g Hz the window holds %g samples, but the recipe needs %g; lengthen window_s", rateHz, length, fewest)
	case length > estimator.MaxSamples:
		return found(BadRate, "at %g Hz the window holds %.0f samples, over the limit of %d; decimate, or shorten window_s", rateHz, length, estimator.MaxSamples)
	}
	return finding{}
}

// refuse returns the error that best explains why w has too few live sensors.
func (p *Plan) refuse(traces []wave.Trace, w *Window) error {
	var sent wave.Span
	var strangers []string
	matched := false
	for _, trace := range traces {
		if _, ok := p.places[trace.ID]; !ok {
			strangers = append(strangers, trace.ID)
			continue
		}
		span := trace.Span()
		if !matched || span.From.Before(sent.From) {
			sent.From = span.From
		}
		if !matched || span.To.After(sent.To) {
			sent.To = span.To
		}
		matched = true
	}
	if !matched {
		slices.Sort(strangers)
		return &NoMatchError{Sent: slices.Compact(strangers), Needed: p.ids}
	}
	needed := p.Span(w.Onset)
	gapped := slices.ContainsFunc(w.Warnings, func(w field.Warning) bool { return w.Code == Gap })
	if gapped && (needed.From.Before(sent.From) || needed.To.After(sent.To)) {
		return &SpanError{Sent: sent, Needed: needed}
	}
	return &TooFewError{Live: len(p.ids) - len(w.Warnings), Needed: p.MinLive(), Warnings: w.Warnings}
}

// finding is what the checks made of one sensor's window.
type finding struct {
	code   field.Code // empty if it is sound
	detail string
	spread float64 // largest less smallest sample

	// Fill or clipping is doubtful if it could be the silence of a signal free of noise.
	doubtful bool
	rests    bool    // it has a constant run that could be silence
	index    int     // of a spike, in the trace
	timeS    float64 // of a spike, from t0

	abrupt bool      // its largest step is far beyond the mean one
	stepAt int       // in the window, of the sample after that step
	before []float64 // up to a window's length of the samples before the window
}

var uncovered = finding{code: Gap, detail: "its data do not cover the whole window"}

func found(code field.Code, format string, args ...any) finding {
	return finding{code: code, detail: fmt.Sprintf(format, args...)}
}
