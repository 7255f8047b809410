package spectral

import (
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/matchfield/matchfield/compute/internal/seam"
	"github.com/matchfield/matchfield/compute/wave"
)

// cutChain cuts a sensor's window, on the grid of the trace that holds its middle.
func (p *Plan) cutChain(chain seam.Chain, onset time.Time, delayS, shiftS float64, locate locator) (Channel, finding) {
	trace := &chain[0]
	if len(chain) > 1 {
		trace = &chain[chain.Find(onset.Add(wave.Seconds(delayS+shiftS-p.recipe.LeadS+p.recipe.WindowS/2)))]
	}
	t0S, rate := onset.Sub(trace.Start).Seconds()-p.recipe.LeadS+delayS+shiftS, trace.SampleRateHz
	first, length := locate(&p.recipe, t0S, rate)
	crosses := first < 0 && trace != &chain[0] || first+length > float64(len(trace.Samples)) && trace != &chain[len(chain)-1]
	if !crosses {
		return p.cutTrace(trace, t0S, first, length)
	}

	held := chain.Span()
	position := func(t time.Time) float64 { return t.Sub(trace.Start).Seconds() * rate }
	if f := p.checkCover(rate, first, length, position(held.From)-0.5, position(held.To)+0.5); f.code != "" {
		return Channel{}, f
	}
	window := wave.Trace{Start: trace.TimeAt(int(first)), SampleRateHz: rate, Samples: make([]float64, int(length))}
	f := stitch(window, chain)
	channel := Channel{Samples: window.Samples, Mean: stat.Mean(window.Samples, nil), Scale: 1, RateHz: rate, OffsetS: first/rate - t0S}
	f.timeS += channel.OffsetS
	return channel, f
}

// stitch fills a window from a chain. It checks the samples as recorded, since interpolation
// would blur a defect, and uses no others. The finding's time counts from the window's start.
func stitch(window wave.Trace, chain seam.Chain) finding {
	n, half := len(window.Samples), wave.Seconds(0.5/window.SampleRateHz)
	from, to := window.Start.Add(-half), window.TimeAt(n).Add(-half)
	own := chain.Cut(wave.Span{From: from, To: to})
	if len(own) == 0 {
		return uncovered
	}
	own.Resample(window)

	before := chain.Cut(wave.Span{From: window.TimeAt(-n - neighbours), To: from}).Samples()
	after := chain.Cut(wave.Span{From: to, To: window.TimeAt(n + 2*neighbours)}).Samples()
	s := stretch{all: slices.Concat(before, own.Samples(), after), from: len(before), to: len(before) + own.Len()}
	f := s.inspect()
	if f.code == Spike {
		f.timeS = own.Clock()(f.index - s.from).Sub(window.Start).Seconds()
	}
	return f
}
