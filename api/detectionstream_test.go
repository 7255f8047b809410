package api_test

import (
	"bufio"
	"encoding/json"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/uuid"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/internal/apitest"
	"github.com/matchfield/matchfield/internal/registry"
)

type serverEvent struct{ id, name, data string }

// eventStream reads server-sent events as they come.
type eventStream struct {
	t     testing.TB
	lines *bufio.Scanner
}

func follow(c *apitest.Client, array, query string) eventStream {
	return followAfter(c, array, query, "")
}

func followAfter(c *apitest.Client, array, query, lastID string) eventStream {
	c.T.Helper()
	req, err := http.NewRequestWithContext(c.T.Context(), http.MethodGet, c.URL+"/v1/arrays/"+array+"/detections/stream"+query, http.NoBody)
	if err != nil {
		c.T.Fatal(err)
	}
	req.Header.Set("Last-Event-ID", lastID)
	response, err := c.HTTP.Do(req)
	if err != nil {
		c.T.Fatal(err)
	}
	c.T.Cleanup(func() { _ = response.Body.Close() })
	if response.StatusCode != http.StatusOK || response.Header.Get("Content-Type") != "text/event-stream" {
		c.T.Fatalf("the stream answered %s, %s", response.Status, response.Header.Get("Content-Type"))
	}
	return eventStream{c.T, bufio.NewScanner(response.Body)}
}

// next returns the next event, or the zero event if the stream has ended in good order.
func (s eventStream) next() (e serverEvent) {
	s.t.Helper()
	for s.lines.Scan() {
		switch field, text, _ := strings.Cut(s.lines.Text(), ": "); {
		case field == "id":
			e.id = text
		case field == "event":
			e.name = text
		case field == "data":
			e.data = text
		case s.lines.Text() == "" && e.name != "":
			return e
		}
	}
	if err := s.lines.Err(); err != nil {
		s.t.Fatal(err)
	}
	return serverEvent{}
}

func (s eventStream) untilEnd() (detections []serverEvent) {
	s.t.Helper()
	e := s.next()
	for ; e.name == "detection"; e = s.next() {
		detections = append(detections, e)
	}
	if after := s.next(); e.name != "end" || after.name != "" {
		s.t.Errorf("the stream ended with %+v and %+v", e, after)
	}
	return detections
}

// wantEventsOf checks that events carry each of the detections once.
func wantEventsOf(t *testing.T, events []serverEvent, want []client.Detection) {
	t.Helper()
	got := make([]client.Detection, len(events))
	for i, e := range events {
		if err := json.Unmarshal([]byte(e.data), &got[i]); err != nil {
			t.Fatal(err)
		}
	}
	slices.SortFunc(got, func(a, b client.Detection) int { return a.Onset.Compare(b.Onset) })
	if diff := cmp.Diff(want, got); diff != "" || len(want) == 0 {
		t.Errorf("%d events for %d detections:\n%.2000s", len(got), len(want), diff)
	}
}

func TestDetectionStreamResumes(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	scene, record := loadMines(s.Client, 2)
	live := follow(s.Client, "kola", "")
	found := runScan(s.Client, "kola", "", spaced(record.Traces, 6))

	events := follow(s.Client, "kola", "?scan="+found.id).untilEnd()
	wantEventsOf(t, events, found.detections)
	for _, want := range events {
		if got := live.next(); got != want {
			t.Fatalf("followed live, event %s came in place of %s", got.id, want.id)
		}
	}
	if rest := followAfter(s.Client, "kola", "?scan="+found.id, events[2].id).untilEnd(); !slices.Equal(rest, events[3:]) {
		t.Errorf("resumed after the third of %d events, %d came", len(events), len(rest))
	}
	filter := "&scan=" + found.id + "&source=" + scene.Sources[1].Name
	wantEventsOf(t, follow(s.Client, "kola", "?"+filter).untilEnd(), listDetections(s.Client, "kola", filter))
	s.With("Last-Event-ID", "last").Do("GET /v1/arrays/kola/detections/stream", nil).WantProblem(http.StatusBadRequest, "invalid_parameter", "Last-Event-ID")

	s.Do("DELETE /v1/arrays/kola?cascade=true", nil).Want(http.StatusNoContent)
	if e := live.next(); e.name != "" {
		t.Errorf("after its array has gone, the stream sends %+v", e)
	}
}

// A chunk that has numbered its detections and is slow to commit must not be overtaken, or a stream would pass over them.
func TestDetectionStreamMissesNothingOfASlowChunk(t *testing.T) {
	t.Parallel()
	s := apitest.New(t, idleWorkers)
	_, record := loadMines(s.Client, 1)
	st, id := openStore(t, s), apitest.As[client.Job](s.Do("POST /v1/arrays/kola/scans", record.Traces)).ID
	ids, stored := []string{uuid.NewString(), uuid.NewString(), uuid.NewString()}, make(chan error, 3)
	add := func(ids ...string) {
		var chunk []registry.Detection
		for _, id := range ids {
			chunk = append(chunk, registry.Detection{ID: id, Verdict: "unknown", Onset: recordStart, WindowOnset: recordStart})
		}
		stored <- st.AddDetections(t.Context(), "kola", id, chunk)
	}
	add(ids[0])
	events := follow(s.Client, "kola", "")

	release := holdLock(t, st, `DELETE FROM detections`) // stalls whoever stores that one again
	go add(ids[1], ids[0])
	awaitLockWaiters(t, st, 1)
	go add(ids[2])
	awaitLockWaiters(t, st, 2)
	release()
	for _, want := range ids {
		if err := <-stored; err != nil {
			t.Fatal(err)
		}
		if e := events.next(); !strings.Contains(e.data, want) {
			t.Errorf("got %+v, want detection %s", e, want)
		}
	}
}

func TestDetectionStreamsAreBoundedAndEndAtShutdown(t *testing.T) {
	t.Parallel()
	stopping := make(chan struct{})
	s := apitest.New(t, func(c *apitest.Config) { c.API.Stopping = stopping })
	s.Do("PUT /v1/arrays/pair", "id,east_km,north_km\nXX.A..BHZ,0,0\nXX.B..BHZ,1,0\n").Want(http.StatusCreated)
	var streams []eventStream
	for range 64 {
		streams = append(streams, follow(s.Client, "pair", ""))
	}
	s.Do("GET /v1/arrays/pair/detections/stream", nil).WantProblem(http.StatusTooManyRequests, "too_many_streams")
	close(stopping)
	for _, stream := range streams {
		if e := stream.next(); e.name != "" {
			t.Errorf("event = %+v", e)
		}
	}
	if body := s.Do("GET /v1/arrays/pair/detections/stream", nil).Want(http.StatusOK).Body; !strings.HasPrefix(string(body), ":") {
		t.Errorf("a quiet stream opens with %q, not with a heartbeat", body)
	}
}
