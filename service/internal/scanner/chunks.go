package scanner

import (
	"context"
	"time"

	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/store"
)

const (
	maxChunks = 100_000 // the most parts that a job can have

	// maxWindows is more than maxChunks can hold. It refuses a scan before its chunks are listed.
	maxWindows = 2048 * maxChunks

	// bridgeWindows is a gap too short to leave a chunk without data.
	bridgeWindows = 128
)

// always holds every time that can be stored.
var always = wave.Span{From: time.Date(1699, 1, 1, 0, 0, 0, 0, time.UTC), To: time.Date(2252, 1, 1, 0, 0, 0, 0, time.UTC)}

// Divide sets the scan's Chunks, Start and End, so that they cover its data between
// two times, either of which may be zero. Time without data gets no chunk.
func (s *Scanner) Divide(ctx context.Context, q store.Queries, data registry.Contents, from, to time.Time) error {
	bounds := Between(always, from, to)
	reach := s.Detector.Needs(bounds) // with delays, a trigger's data lie at other times than its own
	stretches, err := q.UploadedSpans(ctx, s.Uploads, s.SensorIDs(), reach, wave.Seconds(bridgeWindows*s.Settings.WindowS), maxChunks+1)
	if err != nil {
		return err
	}
	var covered wave.Span
	var windows float64
	for _, stretch := range stretches {
		stretch = intersect(stretch, reach)
		if windows += seconds(stretch) / s.Settings.WindowS; windows > maxWindows || len(stretches) > maxChunks {
			return errTooLong()
		}
		covered = covered.Union(intersect(stretch, Between(always, from, to)))
		for _, chunk := range s.Detector.Chunks(stretch, data.MaxRateHz) {
			if chunk = intersect(chunk, bounds); !chunk.IsZero() {
				s.Chunks, bounds.From = append(s.Chunks, chunk), chunk.To // two stretches may ask for the same chunk
			}
		}
	}
	if len(s.Chunks) > maxChunks {
		return errTooLong()
	}
	if covered.IsZero() {
		return fault.Invalid.New("no_data", "there are no data of the recipe's sensors to scan; the uploads reach from %s to %s, so check from and to",
			data.Span.From.Format(time.RFC3339Nano), data.Span.To.Format(time.RFC3339Nano))
	}
	s.Start, s.End = covered.From, covered.To
	return nil
}

func errTooLong() error {
	return fault.Invalid.New("work_limit", "the scan would have over %d chunks; divide it with from and to", maxChunks)
}

// Within returns the parts of the scan's chunks that lie in span.
func (s *Scanner) Within(span wave.Span) (pieces []wave.Span) {
	for _, chunk := range s.Chunks {
		if piece := intersect(chunk, span); !piece.IsZero() {
			pieces = append(pieces, piece)
		}
	}
	return pieces
}

// Samples estimates from above how many samples of some data Waveform returns for a chunk.
func (s *Scanner) Samples(data registry.Contents, chunk wave.Span) float64 {
	return min(float64(data.Samples), float64(len(s.SensorIDs()))*data.MaxRateHz*seconds(s.Detector.Needs(chunk)))
}

// Between returns span with its ends replaced by those of from and to that are not zero.
func Between(span wave.Span, from, to time.Time) wave.Span {
	if !from.IsZero() {
		span.From = from
	}
	if !to.IsZero() {
		span.To = to
	}
	return span
}

// intersect returns the time that two spans share, or the zero span.
func intersect(a, b wave.Span) wave.Span {
	if b.From.After(a.From) {
		a.From = b.From
	}
	if b.To.Before(a.To) {
		a.To = b.To
	}
	if !a.From.Before(a.To) {
		return wave.Span{}
	}
	return a
}

func seconds(s wave.Span) float64 { return s.To.Sub(s.From).Seconds() }
