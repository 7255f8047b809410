package service

import (
	"context"

	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/store"
)

const (
	maxFeeds  = 64 // of one instance
	feedBatch = 500
)

// DetectionFeed follows an array's detections in the order in which they were stored, missing and repeating none.
type DetectionFeed struct {
	s      *Service
	array  string
	filter registry.DetectionFilter
	seq    int64 // all up to this one have been passed on or over
}

// News is what a feed found since it last looked.
type News struct {
	Detections []registry.Detection
	More       bool     // others are waiting already
	Ended      JobState // the final state of the filter's scan, if these are its last
}

// FollowDetections returns a feed of the detections after the one of a given Seq. The caller closes it.
func (s *Service) FollowDetections(array string, f registry.DetectionFilter, seq int64) (*DetectionFeed, error) {
	if s.scanning.feeds.Add(1) > maxFeeds {
		s.scanning.feeds.Add(-1)
		return nil, fault.Busy.New("too_many_streams", "this instance has its limit of %d streams open; close one, or list the detections instead", maxFeeds)
	}
	return &DetectionFeed{s: s, array: array, filter: f, seq: seq}, nil
}

// Close makes room for another feed.
func (f *DetectionFeed) Close() { f.s.scanning.feeds.Add(-1) }

// Next returns the news, if any, without waiting for some.
func (f *DetectionFeed) Next(ctx context.Context) (News, error) {
	// One snapshot, so that a scan is not seen to have ended without its last detections.
	return within(ctx, f.s, f.array, func(q store.Queries) (news News, err error) {
		var state string
		if f.filter.Scan != "" {
			if state, err = q.ScanState(ctx, f.array, f.filter.Scan); err != nil {
				return news, err
			}
		}
		last, err := q.LastDetectionSeq(ctx, f.array)
		if err == nil && last > f.seq {
			news.Detections, err = q.DetectionsSince(ctx, f.array, f.filter, f.seq, feedBatch)
		}
		if err != nil {
			return news, err
		}
		if news.More = len(news.Detections) == feedBatch; news.More {
			last = news.Detections[feedBatch-1].Seq
		} else if JobState(state).Finished() {
			news.Ended = JobState(state)
		}
		f.seq = max(f.seq, last)
		return news, nil
	})
}
