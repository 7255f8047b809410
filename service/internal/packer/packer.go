// Package packer turns a stream of records, in any order and multiplexed or not,
// into batches of short pieces that are fit to store.
//
// A record that continues its sensor's last one is put on that one's sample grid,
// by the rule of wave.Join, or else starts a piece with its own time. So a sample's
// time is settled once, and does not depend on which pieces are later read together.
package packer

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/registry"
)

const (
	pieceSamples = 8192 // short enough that reading one window wastes little
	batchSamples = 512 << 10
	batchPieces  = 4096

	// longestPiece keeps a slow channel from lengthening every search for pieces by time.
	longestPiece = time.Hour
	leastRateHz  = 1.0 / 3600
)

// Bytes returns about the most memory that packing the data of so many sensors takes, a batch's encodings included.
func Bytes(sensors int) int64 { return 8 * int64(sensors*pieceSamples+3*batchSamples) }

// Packer packs one stream.
type Packer struct {
	store    func([]wave.Trace) error
	runs     map[string]*run
	batch    []wave.Trace
	batched  int // samples
	contents registry.Contents
}

// run is a sensor's latest unbroken data.
type run struct {
	grid    wave.Trace // without samples
	passed  int        // samples that have gone into batches
	pending []float64
}

// New returns a packer that calls store with each batch, which it may not keep.
func New(store func([]wave.Trace) error) *Packer {
	return &Packer{store: store, runs: map[string]*run{}}
}

// Add takes the next samples of the stream.
func (p *Packer) Add(t wave.Trace) error {
	if len(t.Samples) == 0 {
		return nil
	}
	if err := check(t); err != nil {
		return err
	}
	r := p.runs[t.ID]
	if r == nil || !r.continuedBy(t) {
		if err := p.pass(r); err != nil {
			return err
		}
		r = &run{grid: wave.Trace{ID: t.ID, Start: t.Start, SampleRateHz: t.SampleRateHz}}
		p.runs[t.ID] = r
	}
	size := int(max(1, min(pieceSamples, longestPiece.Seconds()*r.grid.SampleRateHz)))
	for rest := t.Samples; len(rest) > 0; {
		n := min(len(rest), size-len(r.pending))
		if r.pending, rest = append(r.pending, rest[:n]...), rest[n:]; len(r.pending) < size {
			break
		}
		if err := p.pass(r); err != nil {
			return err
		}
	}
	return nil
}

func check(t wave.Trace) error {
	if t.SampleRateHz < leastRateHz {
		return fault.Invalid.New("invalid_waveform", "%s has a sample rate of %g Hz, which is under one sample an hour", t.ID, t.SampleRateHz)
	}
	return cmp.Or(registry.CheckTime("the start of "+t.ID, t.Start), registry.CheckTime("the end of "+t.ID, t.Span().To))
}

// continuedBy reports whether the samples of t fall on the run's next places.
func (r *run) continuedBy(t wave.Trace) bool {
	at, ok := r.grid.Place(t)
	return ok && at == r.passed+len(r.pending)
}

// pass moves what is pending of r, which may be nil, into the batch.
func (p *Packer) pass(r *run) error {
	if r == nil || len(r.pending) == 0 {
		return nil
	}
	piece := r.grid
	piece.Start, piece.Samples = r.grid.TimeAt(r.passed), r.pending
	r.passed, r.pending = r.passed+len(r.pending), nil

	c := &p.contents
	c.Span, c.Samples = c.Span.Union(piece.Span()), c.Samples+int64(len(piece.Samples))
	c.MinRateHz, c.MaxRateHz = min(cmp.Or(c.MinRateHz, piece.SampleRateHz), piece.SampleRateHz), max(c.MaxRateHz, piece.SampleRateHz)
	p.batch, p.batched = append(p.batch, piece), p.batched+len(piece.Samples)
	if p.batched < batchSamples && len(p.batch) < batchPieces {
		return nil
	}
	return p.flush()
}

func (p *Packer) flush() error {
	batch := p.batch
	if p.batch, p.batched = nil, 0; len(batch) == 0 {
		return nil
	}
	return p.store(batch)
}

// Close stores what is left, and sums up the stream.
func (p *Packer) Close() (registry.Contents, error) {
	p.contents.SensorIDs = slices.Sorted(maps.Keys(p.runs))
	for _, id := range p.contents.SensorIDs {
		if err := p.pass(p.runs[id]); err != nil {
			return p.contents, err
		}
	}
	return p.contents, p.flush()
}
