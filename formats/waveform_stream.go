package formats

import (
	"math"
	"slices"

	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats/mseed"
)

const (
	pieceSamples  = 1 << 16
	maxStreamHeld = 20_000_000

	// streamTolerance, in samples, is how well a record must continue a piece to become
	// part of it. It is half of wave.Join's, to whose error it adds.
	streamTolerance = 0.01
)

// streamer passes samples on as they are read, consecutive records as one piece.
type streamer struct {
	reader  *waveformReader
	emit    func(wave.Trace) error
	pending wave.Trace // its samples are a buffer that is reused
}

func (s *streamer) addRecord(record *mseed.Record, _ bool, file string) error {
	if record.Count > max(pieceSamples, cap(s.pending.Samples)) {
		if err := s.reader.mayHold(record.Count); err != nil {
			return err
		}
	}
	p := &s.pending
	if record.ID != p.ID || record.SampleRateHz != p.SampleRateHz || len(p.Samples)+record.Count > pieceSamples ||
		math.Abs(record.Start.Sub(p.Span().To).Seconds())*p.SampleRateHz > streamTolerance {
		if err := s.flush(); err != nil {
			return err
		}
	}
	if len(p.Samples) == 0 {
		p.ID, p.Start, p.SampleRateHz = record.ID, record.Start, record.SampleRateHz
	}
	var err error
	if p.Samples, err = record.AppendSamples(p.Samples); err != nil {
		return s.reader.damaged(file, err)
	}
	return nil
}

func (s *streamer) addPiece(piece wave.Trace) error {
	if err := s.flush(); err != nil {
		return err
	}
	if len(piece.Samples) <= pieceSamples {
		return s.emit(piece)
	}
	return s.emitCopies(piece)
}

func (s *streamer) expect(int) error { return nil }

func (s *streamer) flush() error {
	piece := s.pending
	s.pending.Samples = s.pending.Samples[:0]
	return s.emitCopies(piece)
}

// emitCopies emits t in pieces that share no memory with it.
func (s *streamer) emitCopies(t wave.Trace) error {
	for from := 0; from < len(t.Samples); from += pieceSamples {
		piece := t
		piece.Start, piece.Samples = t.TimeAt(from), slices.Clone(t.Samples[from:min(from+pieceSamples, len(t.Samples))])
		if err := s.emit(piece); err != nil {
			return err
		}
	}
	return nil
}
