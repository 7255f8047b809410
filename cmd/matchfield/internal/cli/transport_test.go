package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
)

// scripted returns a user of a server that answers as the service does only when it is in trouble.
func scripted(t *testing.T, handle func(n int, w http.ResponseWriter, r *http.Request)) (_ *user, requests *atomic.Int64) {
	requests = new(atomic.Int64)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { handle(int(requests.Add(1)), w, r) }))
	t.Cleanup(server.Close)
	return newUser(t, server.URL), requests
}

func refuse(w http.ResponseWriter, status int, retryAfter string) {
	w.Header().Set("Retry-After", retryAfter)
	w.WriteHeader(status)
	fmt.Fprintf(w, `{"status": %d, "code": "refused", "detail": "not now"}`, status)
}

func TestABodyIsSentAgainWhole(t *testing.T) {
	t.Parallel()
	var mu sync.Mutex
	var bodies []string
	u, _ := scripted(t, func(n int, w http.ResponseWriter, r *http.Request) {
		if n == 1 { // without reading
			refuse(w, http.StatusTooManyRequests, "0")
			return
		}
		body, _ := io.ReadAll(r.Body)
		mu.Lock()
		defer mu.Unlock()
		if bodies = append(bodies, string(body)); n == 2 {
			refuse(w, http.StatusServiceUnavailable, "Mon, 01 Jan 2001 00:00:00 GMT")
			return
		}
		fmt.Fprint(w, `{"verdict": "unknown"}`)
	})
	u.write("a", make([]byte, 1<<20))
	u.write("b", "second")
	u.run("classify kola @a @b").exits(0, "429", "503").prints("unknown")
	mu.Lock()
	defer mu.Unlock()
	if len(bodies) != 2 || bodies[0] != bodies[1] || len(bodies[1]) < 1<<20 {
		t.Errorf("%d bodies, which differ or are short", len(bodies))
	}
}

func TestARefusalMidwayIsHeard(t *testing.T) {
	t.Parallel()
	const size = 1 << 30
	u, _ := scripted(t, func(_ int, w http.ResponseWriter, r *http.Request) {
		if _, err := io.CopyN(io.Discard, r.Body, 1<<20); err != nil || r.ContentLength != size {
			t.Errorf("a body of %d bytes: %v", r.ContentLength, err)
		}
		refuse(w, http.StatusBadRequest, "")
	})
	u.write("large", "")
	must(t, os.Truncate(u.path("large"), size))
	for range 40 { // it is a race
		u.run("archive import a @large").exits(exitBadInput, "not now")
	}
}

func TestRetriesAreBounded(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		status     int
		retryAfter string
		requests   int64
		code       exitCode
	}{
		{429, "0", 1 + maxRetries, exitUnavailable},
		{503, "3600", 1, exitUnavailable},
		{500, "0", 1, exitFailed},
		{403, "0", 1, exitDenied},
	} {
		u, requests := scripted(t, func(_ int, w http.ResponseWriter, _ *http.Request) { refuse(w, c.status, c.retryAfter) })
		if u.run("array list").exits(c.code, "not now"); requests.Load() != c.requests {
			t.Errorf("status %d: %d requests, want %d", c.status, requests.Load(), c.requests)
		}
	}
}

func TestAnInterruptEndsTheWaitForARetry(t *testing.T) {
	t.Parallel()
	u, requests := scripted(t, func(_ int, w http.ResponseWriter, _ *http.Request) { refuse(w, http.StatusTooManyRequests, "50") })
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	tr, err := newTransport(u.server, "")
	must(t, err)
	var note string
	tr.retries, tr.note = maxRetries, func(format string, args ...any) { note = fmt.Sprintf(format, args...); interrupt() }
	req, err := http.NewRequestWithContext(ctx, http.MethodGet, u.server, nil)
	must(t, err)
	if err := check(tr.Do(req)); !errors.Is(err, context.Canceled) || !strings.Contains(note, "50s") || requests.Load() != 1 {
		t.Errorf("%d requests, the note %q and the error %v", requests.Load(), note, err)
	}
}

func TestNoService(t *testing.T) {
	t.Parallel()
	server := httptest.NewServer(http.RedirectHandler("/elsewhere", http.StatusFound))
	u := newUser(t, strings.Replace(server.URL, "//", "//name:secret@", 1))
	u.run("array list").exits(exitUnavailable, "redirects to /elsewhere")
	server.Close()
	if o := u.run("array list").exits(exitUnavailable, "no service answers", "matchfield serve", serverVariable); strings.Contains(o.notes, "secret") {
		t.Errorf("the password is in %q", o.notes)
	}
}

func TestListsFollowPages(t *testing.T) {
	t.Parallel()
	u, _ := scripted(t, func(_ int, w http.ResponseWriter, r *http.Request) {
		page, _ := strconv.Atoi(r.FormValue("cursor"))
		next := map[bool]string{true: fmt.Sprintf(`"%d"`, page+1), false: "null"}[page < 2]
		fmt.Fprintf(w, `{"items": [{"name": "s%d", "novel": 1}], "next_cursor": %s}`, page, next)
	})
	type item struct {
		Name  string
		Novel int // which this program does not know
	}
	if got := decoded[[]item](u.ok("source list --json")); !slices.Equal(got, []item{{"s0", 1}, {"s1", 1}, {"s2", 1}}) {
		t.Errorf("listed %v", got)
	}
}

func TestFilesAreWholeOrUntouched(t *testing.T) {
	t.Parallel()
	var u *user
	u, requests := scripted(t, func(_ int, w http.ResponseWriter, r *http.Request) {
		switch {
		case strings.Contains(r.URL.Path, "absent"):
			refuse(w, http.StatusNotFound, "")
			return
		case strings.Contains(r.URL.Path, "cut"):
			w.Header().Set("Content-Length", "1000")
		case strings.Contains(r.URL.Path, "raced"):
			u.write("raced", "theirs")
		}
		fmt.Fprint(w, "new")
	})
	u.write("kept", "old")
	u.run("archive export a @kept").exits(exitConflict, "--force")
	u.run("archive export a @ --force").exits(exitConflict, "not a plain file")
	u.run("archive export a @no/folder").exits(exitFailed, "cannot write")
	u.write("kept.png", "old")
	u.run("evaluate a --plot @kept.png").exits(exitConflict)
	if requests.Load() != 0 {
		t.Error("work began for a file that could not be written")
	}
	u.run("archive export cut @kept --force").exits(exitUnavailable, "cut off")
	u.run("archive export cut @fresh").exits(exitUnavailable)
	u.run("archive export absent @fresh").exits(exitNotFound)
	u.run("archive export raced @raced").exits(exitConflict)
	entries, err := os.ReadDir(u.dir)
	if must(t, err); len(entries) != 3 || u.read("kept") != "old" || u.read("raced") != "theirs" {
		t.Errorf("the folder holds %v, and the files %q and %q", entries, u.read("kept"), u.read("raced"))
	}
	must(t, os.Symlink("kept", u.path("link")))
	if u.ok("archive export a @link --force"); u.read("kept") != "new" {
		t.Errorf("the link's target holds %q", u.read("kept"))
	}
}
