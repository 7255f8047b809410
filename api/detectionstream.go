package api

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"
	"time"

	"github.com/matchfield/matchfield/api/internal/rest"
	"github.com/matchfield/matchfield/internal/access"
	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/service"
)

const (
	streamPoll = 250 * time.Millisecond
	// streamHeartbeat keeps proxies from closing a quiet stream, and shows when its client has gone.
	streamHeartbeat = 15 * time.Second
)

func (s *server) StreamDetections(ctx context.Context, req rest.StreamDetectionsRequestObject) (rest.StreamDetectionsResponseObject, error) {
	p := req.Params
	filter, err := detectionFilter(rest.ListDetectionsParams{
		Scan: p.Scan, Source: p.Source, Template: p.Template, Verdict: p.Verdict, Screened: p.Screened, MinStatistic: p.MinStatistic, From: p.From, To: p.To,
	})
	if err != nil {
		return nil, err
	}
	seq, err := strconv.ParseUint(cmp.Or(value(p.LastEventID), "0"), 10, 63)
	if err != nil {
		return nil, fault.Malformed.New("invalid_parameter", "Last-Event-ID is %q; give the id of an event of this stream, which is a whole number", *p.LastEventID)
	}
	feed, err := s.svc.FollowDetections(req.Array, filter, int64(seq))
	return detectionStream{ctx: ctx, feed: feed, scan: filter.Scan, stopping: s.stopping}, err
}

// detectionStream sends a feed as server-sent events.
type detectionStream struct {
	ctx      context.Context
	feed     *service.DetectionFeed
	scan     string
	stopping <-chan struct{}
}

func (d detectionStream) VisitStreamDetectionsResponse(w http.ResponseWriter) error {
	defer d.feed.Close()
	news, err := d.feed.Next(d.ctx)
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "text/event-stream")
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("X-Accel-Buffering", "no") // for nginx
	var written time.Time
	for err == nil {
		text, encodeErr := d.events(news)
		if encodeErr != nil {
			return encodeErr
		}
		if len(text) == 0 && time.Since(written) >= streamHeartbeat {
			text = []byte(": waiting\n\n")
		}
		if len(text) > 0 {
			if written = time.Now(); !send(w, text) {
				return nil
			}
		}
		if news.Ended != "" || !d.pause(news.More) {
			return nil
		}
		news, err = d.feed.Next(d.ctx)
	}
	if d.ctx.Err() != nil || fault.NotFound.Is(err) { // its client, or what it followed, has gone
		return nil
	}
	return err
}

func (d detectionStream) events(news service.News) (text []byte, err error) {
	for _, found := range news.Detections {
		data, err := json.Marshal(detection(found))
		if err != nil {
			return nil, err
		}
		text = fmt.Appendf(text, "id: %d\nevent: detection\ndata: %s\n\n", found.Seq, data)
	}
	if news.Ended == "" {
		return text, nil
	}
	data, err := json.Marshal(map[string]string{"scan": d.scan, "state": string(news.Ended)})
	return fmt.Appendf(text, "event: end\ndata: %s\n\n", data), err
}

// send reports whether the client is still there.
func send(w http.ResponseWriter, text []byte) bool {
	_, err := w.Write(text)
	return err == nil && http.NewResponseController(w).Flush() == nil
}

// pause waits until it is time to look for news again, and reports whether the stream goes on.
func (d detectionStream) pause(more bool) bool {
	wait := streamPoll
	if more {
		wait = time.Millisecond
	}
	select {
	case <-d.ctx.Done():
	case <-d.stopping:
	case <-time.After(wait):
		return !access.Lapsed(d.ctx)
	}
	return false
}
