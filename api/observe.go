package api

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"log/slog"
	"math/rand/v2"
	"net/http"
	"runtime/debug"
	"strconv"
	"time"

	"github.com/go-chi/chi/v5"
	"github.com/prometheus/client_golang/prometheus"

	"github.com/matchfield/matchfield/service"
)

// stallTimeout is how long a client may neither send its body nor take the response.
const stallTimeout = 30 * time.Second

// lingerTimeout is how long a client that has been refused may go on sending.
const lingerTimeout = 10 * time.Second

// exchange is the response to one request, and what the log is to say of it.
type exchange struct {
	http.ResponseWriter
	id     string
	actor  string
	status int // zero until the header is sent
	err    error
}

type exchangeKey struct{}

func exchangeOf(ctx context.Context) *exchange { return ctx.Value(exchangeKey{}).(*exchange) }

func (x *exchange) WriteHeader(status int) {
	x.status = status
	x.extendDeadline()
	x.ResponseWriter.WriteHeader(status)
}

// Write sends b in pieces, so that a slow client has time and a stalled one does not.
func (x *exchange) Write(b []byte) (written int, err error) {
	const piece = 256 << 10
	x.status = cmp.Or(x.status, http.StatusOK)
	for written < len(b) && err == nil {
		var n int
		x.extendDeadline()
		n, err = x.ResponseWriter.Write(b[written:min(written+piece, len(b))])
		written += n
	}
	return written, err
}

// Flush sends what has been written.
func (x *exchange) Flush() { _ = http.NewResponseController(x.ResponseWriter).Flush() } // the next Write reports a failure

// Unwrap lets http.ResponseController reach the connection.
func (x *exchange) Unwrap() http.ResponseWriter { return x.ResponseWriter }

func (x *exchange) extendDeadline() {
	_ = http.NewResponseController(x.ResponseWriter).SetWriteDeadline(time.Now().Add(stallTimeout)) // not every writer has deadlines
}

// linger sends a refusal and then drops, for a time, what is still to come of the request's body.
// Closing a connection with data unread would reset it, and the client could lose the refusal.
func (x *exchange) linger(body io.Reader) {
	control := http.NewResponseController(x.ResponseWriter)
	if x.status >= http.StatusBadRequest && control.SetReadDeadline(time.Now().Add(lingerTimeout)) == nil && control.Flush() == nil {
		_, _ = io.Copy(io.Discard, body) // it ends with the body, the connection or the time
	}
}

// observer logs and counts requests.
type observer struct {
	log       *slog.Logger
	durations *prometheus.HistogramVec
	metrics   http.Handler
}

func newObserver(svc *service.Service, log *slog.Logger) *observer {
	durations := prometheus.NewHistogramVec(prometheus.HistogramOpts{
		Name:    "matchfield_http_request_duration_seconds",
		Help:    "Time taken to answer requests.",
		Buckets: prometheus.ExponentialBuckets(0.00025, 2.5, 14),
	}, []string{"route", "status"})
	return &observer{log: log, durations: durations, metrics: metricsHandler(svc, durations)}
}

func (o *observer) observe(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		began := time.Now()
		x := &exchange{ResponseWriter: w, id: strconv.FormatUint(rand.Uint64(), 36)}
		w.Header().Set("X-Request-Id", x.id)
		w.Header().Set("X-Content-Type-Options", "nosniff")
		r = r.WithContext(context.WithValue(r.Context(), exchangeKey{}, x))
		if r.ProtoMajor == 1 && r.ContentLength != 0 {
			// net/http waits for a body that the handler leaves unread, and would do so for ever.
			_ = http.NewResponseController(w).SetReadDeadline(began.Add(stallTimeout))
			defer x.linger(r.Body)
		}
		defer func() { o.report(r, x, time.Since(began)) }()
		defer func() {
			if cause := recover(); cause == http.ErrAbortHandler { //nolint:errorlint // a panic's value, compared as net/http does
				panic(cause)
			} else if cause != nil {
				writeProblem(x, r, fmt.Errorf("panic: %v\n%s", cause, debug.Stack()))
			}
		}()
		next.ServeHTTP(x, r)
	})
}

// report logs neither the query nor the headers, where a client may have put a secret.
func (o *observer) report(r *http.Request, x *exchange, took time.Duration) {
	route, status := "other", cmp.Or(x.status, http.StatusOK)
	pattern := chi.RouteContext(r.Context()).RoutePattern()
	if pattern != "" && status != http.StatusMethodNotAllowed {
		route = r.Method + " " + pattern
	}
	o.durations.WithLabelValues(route, strconv.Itoa(status)).Observe(took.Seconds())

	level := slog.LevelInfo
	switch {
	case status == http.StatusInternalServerError:
		level = slog.LevelError
	case pattern == "/healthz" || pattern == "/readyz" || pattern == "/metrics":
		level = slog.LevelDebug
	}
	attrs := []slog.Attr{
		slog.String("request", x.id), slog.String("method", r.Method), slog.String("path", r.URL.Path),
		slog.Int("status", status), slog.Duration("took", took), slog.String("actor", x.actor),
	}
	if x.err != nil {
		attrs = append(attrs, slog.String("error", x.err.Error()))
	}
	o.log.LogAttrs(r.Context(), level, "request", attrs...)
}
