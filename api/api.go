// Package api serves the HTTP API that openapi.yaml defines, and the console.
//
// A request passes, in order: observation (log, metrics, recovery), the guard
// (host, origin, token), the contract (role, parameters and JSON body against
// the definition), the generated router, and a handler, which converts it for
// the service. Handlers return errors, and writeProblem alone answers them.
package api

import (
	"context"
	"io"
	"log/slog"
	"net"
	"net/http"
	"strings"
	"time"

	"github.com/go-chi/chi/v5"

	"github.com/matchfield/matchfield"
	"github.com/matchfield/matchfield/api/console"
	"github.com/matchfield/matchfield/api/internal/guard"
	"github.com/matchfield/matchfield/api/internal/rest"
	"github.com/matchfield/matchfield/internal/access"
	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/service"
)

const readyTimeout = 2 * time.Second

// Config configures the handler.
type Config struct {
	Addr           net.Addr // of the listener, which decides whether tokens are needed
	AllowAnonymous bool
	CORSOrigins    []string
	AllowedHosts   []string
	Timeout        time.Duration   // of a request that is not a stream
	Stopping       <-chan struct{} // closed at shutdown, to end the streams that never would
	Logger         *slog.Logger
}

// server implements the operations of openapi.yaml.
type server struct {
	svc      *service.Service
	stopping <-chan struct{}
}

// New returns the handler of every route.
func New(svc *service.Service, config Config) (http.Handler, error) {
	contract, err := newContract(svc, config.Timeout)
	if err != nil {
		return nil, err
	}
	guarded, err := guard.New(guard.Config{
		Keys: svc.Keys(), Addr: config.Addr, AllowAnonymous: config.AllowAnonymous,
		CORSOrigins: config.CORSOrigins, AllowedHosts: config.AllowedHosts, WriteError: writeProblem,
	})
	if err != nil {
		return nil, err
	}
	s := &server{svc: svc, stopping: config.Stopping}
	observer := newObserver(svc, config.Logger)

	r := chi.NewRouter()
	r.Use(observer.observe, guarded)
	r.NotFound(noRoute)
	r.MethodNotAllowed(wrongMethod(r))
	r.Get("/healthz", func(w http.ResponseWriter, _ *http.Request) { writeText(w, "application/json", `{"status":"ok"}`+"\n") })
	r.Get("/readyz", s.ready)
	r.Get("/openapi.yaml", func(w http.ResponseWriter, _ *http.Request) { writeText(w, "application/yaml", matchfield.OpenAPI()) })
	r.Get("/openapi.json", definitionAsJSON)
	pages := console.Handler(http.HandlerFunc(noRoute))
	for _, method := range []string{http.MethodGet, http.MethodHead} {
		r.Method(method, "/", pages)
		r.Method(method, "/console/*", pages)
	}
	r.With(needRole(access.Classify)).Method(http.MethodGet, "/metrics", observer.metrics)

	strict := rest.NewStrictHandlerWithOptions(s, nil, rest.StrictHTTPServerOptions{
		RequestErrorHandlerFunc: writeMalformed, ResponseErrorHandlerFunc: writeProblem,
	})
	rest.HandlerWithOptions(strict, rest.ChiServerOptions{BaseRouter: r.With(contract.enforce), ErrorHandlerFunc: writeMalformed})
	return r, nil
}

func (s *server) ready(w http.ResponseWriter, r *http.Request) {
	ctx, cancel := context.WithTimeout(r.Context(), readyTimeout)
	defer cancel()
	if err := s.svc.Ready(ctx); err != nil {
		writeProblem(w, r, err)
		return
	}
	writeText(w, "application/json", `{"status":"ready"}`+"\n")
}

func definitionAsJSON(w http.ResponseWriter, r *http.Request) {
	var text []byte
	doc, err := definition()
	if err == nil {
		text, err = doc.MarshalJSON()
	}
	if err != nil {
		writeProblem(w, r, err)
		return
	}
	writeText(w, "application/json", string(text))
}

func needRole(role access.Role) func(http.Handler) http.Handler {
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if err := access.Require(r.Context(), role); err != nil {
				writeProblem(w, r, err)
				return
			}
			next.ServeHTTP(w, r)
		})
	}
}

func noRoute(w http.ResponseWriter, r *http.Request) {
	writeProblem(w, r, fault.NotFound.New("no_such_route", "there is no route %s; /openapi.yaml lists them", r.URL.Path))
}

func wrongMethod(routes chi.Routes) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		var allowed []string
		for _, method := range []string{http.MethodGet, http.MethodPut, http.MethodPost, http.MethodPatch, http.MethodDelete} {
			if routes.Match(chi.NewRouteContext(), method, r.URL.Path) {
				allowed = append(allowed, method)
			}
		}
		list := strings.Join(allowed, ", ")
		w.Header().Set("Allow", list)
		sendProblem(w, http.StatusMethodNotAllowed, "method_not_allowed", r.URL.Path+" takes "+list+", not "+r.Method)
	}
}

func writeText(w http.ResponseWriter, contentType, text string) {
	w.Header().Set("Content-Type", contentType)
	_, _ = io.WriteString(w, text) // a failure means that the client has gone
}
