// Package apitest runs the service for tests, on real Postgres, and calls it
// over HTTP. Every response is checked against openapi.yaml.
//
// A package that uses it calls Main from its TestMain.
package apitest

import (
	"context"
	"log/slog"
	"net/http/httptest"
	"os"
	"testing"
	"time"

	"github.com/matchfield/matchfield/api"
	"github.com/matchfield/matchfield/internal/pgtest"
	"github.com/matchfield/matchfield/service"
	"github.com/matchfield/matchfield/store"
)

// Main runs a package's tests and exits.
func Main(m *testing.M) { os.Exit(Wrap(m).Run()) }

// Wrap returns m with the clean-up of Main, for goleak.VerifyTestMain.
func Wrap(m *testing.M) interface{ Run() int } { return runner{m} }

type runner struct{ m *testing.M }

func (r runner) Run() int {
	defer removeBinary()
	return pgtest.Wrap(r.m).Run()
}

// Config configures an instance. An option changes it from the defaults.
type Config struct {
	DatabaseURL string // a new, empty database by default
	Service     service.Config
	API         api.Config
}

// Server is an instance in the test's own process, with a client of it.
type Server struct {
	*Client
	DatabaseURL string
}

// New starts an instance that stops when the test ends.
func New(t testing.TB, options ...func(*Config)) *Server {
	t.Helper()
	log := slog.New(slog.NewTextHandler(t.Output(), &slog.HandlerOptions{Level: slog.LevelWarn}))
	config := Config{
		Service: service.Config{Workers: 2, Limits: service.DefaultLimits(), Logger: log},
		API:     api.Config{Timeout: time.Minute, Logger: log, Stopping: t.Context().Done()},
	}
	for _, option := range options {
		option(&config)
	}
	if config.DatabaseURL == "" {
		config.DatabaseURL = pgtest.URL(t)
	}

	st, err := store.Open(t.Context(), config.DatabaseURL, 8)
	must(t, err)
	t.Cleanup(st.Close)
	svc, err := service.New(t.Context(), st, config.Service)
	must(t, err)
	ctx, stop := context.WithCancel(context.WithoutCancel(t.Context()))
	stopped := make(chan error)
	go func() { stopped <- svc.Run(ctx) }()
	t.Cleanup(func() { stop(); must(t, <-stopped) })

	server := httptest.NewUnstartedServer(nil)
	t.Cleanup(server.Close)
	config.API.Addr = server.Listener.Addr()
	server.Config.Handler, err = api.New(svc, config.API)
	must(t, err)
	server.Start()
	return &Server{Client: NewClient(t, server.URL), DatabaseURL: config.DatabaseURL}
}

// On is the option that puts an instance on an existing database.
func On(databaseURL string) func(*Config) {
	return func(c *Config) { c.DatabaseURL = databaseURL }
}

// Eventually fails the test unless done comes true within a generous time.
func Eventually(t testing.TB, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !done(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
