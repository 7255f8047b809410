package detect

import (
	"context"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/matchfield/matchfield/compute/bank"
	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/internal/parallel"
	"github.com/matchfield/matchfield/compute/wave"
)

// maxColumns is the most columns that evidence can have.
const maxColumns = 10000

// Evidence shows what a scan saw of one template, in columns that divide Span
// evenly. A column keeps the extreme of all that falls in it, so no peak is lost
// however long the span. It is NaN where too few sensors were live.
type Evidence struct {
	Span          wave.Span
	FrequenciesHz []float64

	P, S             [][]float32 // [column][band]: the largest, at the time where P+ starts
	Statistic        []float32   // the largest
	Threshold        []float32   // the one that held at that largest value
	BeamMin, BeamMax []float32   // the steered beam, in the samples' units over the sensors' gains

	detector *Detector // of this template alone
	template *field.Template
	mu       sync.Mutex // guards the columns while Add runs
}

// NewEvidence returns empty evidence for the named template, in up to 10,000
// columns, to be filled by Add. The error is an *OptionError.
func (d *Detector) NewEvidence(template string, span wave.Span, columns int) (*Evidence, error) {
	m := d.bank.Member(template)
	switch {
	case m == nil:
		return nil, optionError("template", "is %q, which this scan did not use; name one that it did", template)
	case !span.From.Before(span.To):
		return nil, optionError("to", "is %s; it must be later than from, %s", span.To.Format(time.RFC3339Nano), span.From.Format(time.RFC3339Nano))
	case columns < 1 || columns > maxColumns:
		return nil, optionError("columns", "is %d; it must be from 1 to %d", columns, maxColumns)
	}
	alone, vectors := *d, d.bank.Template(m)
	var err error
	if alone.bank, err = bank.New(d.plan).With(bank.Entry{Name: m.Name, Source: m.Source, Template: vectors}); err != nil {
		return nil, err
	}
	empty := func(n int) []float32 { return slices.Repeat([]float32{float32(math.NaN())}, n) }
	hz := slices.Clone(d.plan.Frequencies())
	return &Evidence{
		Span: span, FrequenciesHz: hz, detector: &alone, template: vectors,
		P:         slices.Collect(slices.Chunk(empty(columns*len(hz)), len(hz))),
		S:         slices.Collect(slices.Chunk(empty(columns*len(hz)), len(hz))),
		Statistic: empty(columns), Threshold: empty(columns), BeamMin: empty(columns), BeamMax: empty(columns),
	}, nil
}

// Add fills in the part of the evidence that lies in piece, from the traces of
// the detector's Needs(piece). Pieces may come in any order; Chunks gives suitable ones.
func (e *Evidence) Add(ctx context.Context, piece wave.Span, traces []wave.Trace) error {
	g := e.detector.grid
	shown := g.hops(wave.Span{From: e.Span.From.Add(1 - g.hop), To: e.Span.To}) // with the hop that holds the span's start
	own := g.hops(piece).clip(shown)
	if own.count() == 0 {
		return ctx.Err()
	}
	s, err := e.detector.sweep(ctx, own, traces)
	if err != nil {
		return err
	}
	blocks := g.blocks(own).split(g.block())
	return parallel.Each(ctx, len(blocks), func(ctx context.Context, i int) error {
		thresholds := s.thresholds(blocks[i])
		for _, tile := range blocks[i].split(g.tile) {
			if own.clip(tile).count() == 0 {
				continue
			}
			for _, part := range s.coverage.stretches(tile, s.plan.MinLive()) {
				if err := e.addStretch(ctx, s, thresholds, part, own.clip(part.hops)); err != nil {
					return err
				}
			}
		}
		return nil
	})
}

// addStretch computes all of part, so that no value depends on the pieces, and draws its own hops.
func (e *Evidence) addStretch(ctx context.Context, s *sweep, thresholds *thresholds, part stretch, own hops) error {
	g, bands := s.grid, len(e.FrequenciesHz)
	windows := hops{part.hops.from - g.lag, part.hops.to}
	power := make([]float32, windows.count()*bands)
	if err := s.bank.Pseudospectrogram(ctx, power, s.slide(windows, part)); err != nil {
		return err
	}
	span := g.span(part.hops)
	beam := s.steering(e.template, s.trim(part)).beam(wave.Span{From: span.From.Add(-g.window), To: span.To.Add(g.window)})

	e.mu.Lock()
	defer e.mu.Unlock()
	for hop := own.from; hop < own.to; hop++ {
		row := int(hop - part.hops.from)
		before, after := power[row*bands:][:bands], power[(row+int(g.lag))*bands:][:bands]
		e.drawHop(g.span(hops{hop, hop + 1}), before, after, s.row(hop)[0], thresholds.at(hop)[0])
	}
	for _, t := range wave.Cut([]wave.Trace{beam}, g.span(own)) {
		e.drawBeam(t)
	}
	return nil
}

func (e *Evidence) drawHop(at wave.Span, before, after []float32, statistic, threshold float32) {
	first, end := e.columns(at)
	for c := first; c < end; c++ {
		for band, p := range after {
			raise(&e.P[c][band], p)
			raise(&e.S[c][band], (p-before[band])*p)
		}
		if raise(&e.Statistic[c], statistic) {
			e.Threshold[c] = threshold
		}
	}
}

func (e *Evidence) drawBeam(t wave.Trace) {
	from := t.Start
	for i, sample := range t.Samples {
		to, v := t.TimeAt(i+1), float32(min(max(sample, -math.MaxFloat32), math.MaxFloat32))
		first, end := e.columns(wave.Span{From: from, To: to})
		for c := first; c < end; c++ {
			raise(&e.BeamMax[c], v)
			lower(&e.BeamMin[c], v)
		}
		from = to
	}
}

// columns returns those that a value lasting for at is drawn in: the one where
// it starts and, where columns are finer than values, all that end within it.
func (e *Evidence) columns(at wave.Span) (first, end int) {
	if !at.Overlaps(e.Span) {
		return 0, 0
	}
	n := len(e.Statistic)
	column := func(t time.Time) int {
		return int(float64(clampTime(t, e.Span).Sub(e.Span.From)) * float64(n) / float64(e.Span.To.Sub(e.Span.From)))
	}
	first = min(column(at.From), n-1)
	return first, min(max(column(at.To), first+1), n)
}

// raise makes *cell the larger of itself and v, where NaN is empty, and reports whether it changed.
func raise(cell *float32, v float32) bool {
	if *cell >= v {
		return false
	}
	*cell = v
	return true
}

func lower(cell *float32, v float32) {
	if *cell <= v {
		return
	}
	*cell = v
}
