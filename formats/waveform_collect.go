package formats

import (
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats/internal/input"
	"github.com/matchfield/matchfield/formats/mseed"
)

const (
	// samplesPerPiece is how many samples take as much memory as keeping track of a piece.
	samplesPerPiece = 64

	sampleBytes = 8

	// reserveStep is how much memory small allocations may take before they are reported together.
	reserveStep = 256 << 10

	maxPooledPieces = 4096
)

// collector gathers a whole waveform. It decodes records last, when their number of
// samples is known to be allowed, and in order, so that joining need not copy them.
type collector struct {
	reader     *waveformReader
	records    []heldRecord
	order      []*heldRecord
	pieces     []wave.Trace
	unreserved int // bytes
}

type heldRecord struct {
	mseed.Record
	file string
}

var collectors = sync.Pool{New: func() any { return new(collector) }}

func newCollector(r *waveformReader) *collector {
	c := collectors.Get().(*collector)
	c.reader = r
	return c
}

func (c *collector) release() {
	if cap(c.records) > maxPooledPieces || cap(c.pieces) > maxPooledPieces {
		return
	}
	clear(c.records)
	clear(c.order)
	clear(c.pieces)
	*c = collector{records: c.records[:0], order: c.order[:0], pieces: c.pieces[:0]}
	collectors.Put(c)
}

func (c *collector) addRecord(record *mseed.Record, stable bool, file string) error {
	held := heldRecord{*record, file}
	if !stable {
		held.Record = record.Clone()
		c.unreserved += record.DataBytes()
	}
	c.records = append(c.records, held)
	return c.checkPieces()
}

func (c *collector) expect(samples int) error {
	return c.reserve(sampleBytes * samples)
}

func (c *collector) reserve(bytes int) error {
	if c.unreserved += bytes; c.unreserved < reserveStep {
		return nil
	}
	bytes, c.unreserved = c.unreserved, 0
	return c.reader.Limits.reserve(bytes)
}

func (c *collector) addPiece(piece wave.Trace) error {
	c.pieces = append(c.pieces, piece)
	return c.checkPieces()
}

// checkPieces keeps tiny pieces from costing more than the limit on samples allows for.
func (c *collector) checkPieces() error {
	if most := max(c.reader.Limits.Traces, c.reader.Limits.Samples/samplesPerPiece); len(c.records)+len(c.pieces) > most {
		return input.TooLarge("there are more records and traces than the limit of %d; send a shorter time or fewer channels", most)
	}
	return c.reserve(sampleBytes * samplesPerPiece)
}

func (c *collector) join() ([]wave.Trace, error) {
	loose := len(c.pieces)
	if err := c.decodeRecords(); err != nil {
		return nil, err
	}
	// Joining copies samples, except for records that follow each other.
	if loose > 0 && len(c.pieces) > len(c.reader.wanted) || anyOverlap(c.pieces[loose:]) {
		if err := c.expect(c.reader.samples); err != nil {
			return nil, err
		}
	}
	traces, conflicts := wave.JoinChecked(c.pieces)
	if most := c.reader.Limits.Traces; len(traces) > most && unbroken(traces) > most {
		return nil, input.TooLarge("gaps split the waveform into %d traces, over the limit of %d; send a shorter time", unbroken(traces), most)
	}
	for i := 0; i < len(conflicts); {
		id, span := conflicts[i].ID, wave.Span{}
		for ; i < len(conflicts) && conflicts[i].ID == id; i++ {
			span = span.Union(conflicts[i].Span)
		}
		c.reader.warnings.add("", "%s has overlapping data that disagree between %s and %s; those that start first are used",
			id, span.From.Format(time.RFC3339Nano), span.To.Format(time.RFC3339Nano))
	}
	return traces, nil
}

// unbroken counts joined traces, those that abut as one. The limit on pieces bounds the rest.
func unbroken(traces []wave.Trace) (n int) {
	for i, t := range traces {
		if i == 0 || !traces[i-1].Abuts(t) {
			n++
		}
	}
	return n
}

// anyOverlap reports whether a piece starts before the last sample of the one before it.
func anyOverlap(sorted []wave.Trace) bool {
	for i := 1; i < len(sorted); i++ {
		if before := sorted[i-1]; before.ID == sorted[i].ID && before.Index(sorted[i].Start) < len(before.Samples) {
			return true
		}
	}
	return false
}

func (c *collector) decodeRecords() error {
	count := 0
	for i := range c.records {
		c.order = append(c.order, &c.records[i])
		count += c.records[i].Count
	}
	slices.SortFunc(c.order, func(a, b *heldRecord) int {
		if a.ID != b.ID {
			return strings.Compare(a.ID, b.ID)
		}
		return a.Start.Compare(b.Start)
	})
	if err := c.expect(count); err != nil {
		return err
	}
	samples := make([]float64, 0, count)
	c.pieces = slices.Grow(c.pieces, len(c.order))
	for _, record := range c.order {
		from := len(samples)
		var err error
		if samples, err = record.AppendSamples(samples); err == nil {
			c.pieces = append(c.pieces, wave.Trace{ID: record.ID, Start: record.Start, SampleRateHz: record.SampleRateHz, Samples: samples[from:]})
		} else if err = c.reader.damaged(record.file, err); err != nil {
			return inFile(record.file, err)
		}
	}
	return nil
}
