package pgtest

import (
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"testing"
	"time"

	"github.com/matchfield/matchfield/store/embedded"
)

const startTimeout = 3 * time.Minute

// Server is a Postgres server private to one test, which may stop it and start
// it again. It is never the one that MATCHFIELD_TEST_DATABASE_URL names.
type Server struct {
	tb     testing.TB
	server *temporary
}

// NewServer starts a server with one empty database, and removes it when the test ends.
func NewServer(tb testing.TB) *Server {
	tb.Helper()
	server, err := newTemporary()
	if err != nil {
		tb.Fatalf("pgtest: %v", err)
	}
	tb.Cleanup(func() {
		if err := server.remove(); err != nil {
			tb.Errorf("pgtest: %v", err)
		}
	})
	return &Server{tb, server}
}

// URL returns the database's URL, which a restart does not change.
func (s *Server) URL() string { return s.server.URL() }

// Stop ends every session and shuts the server down. The data stays.
func (s *Server) Stop() {
	s.tb.Helper()
	if err := s.server.Stop(); err != nil {
		s.tb.Fatalf("pgtest: %v", err)
	}
}

// Start starts a stopped server, and returns when it accepts connections.
func (s *Server) Start() {
	s.tb.Helper()
	if err := s.server.start(); err != nil {
		s.tb.Fatalf("pgtest: %v", err)
	}
}

// janitor removes a server's folder once its input ends, so that even a test
// binary that panics or is killed leaves nothing. It lets the server stop first.
const janitor = `trap '' HUP INT TERM
read -r _
n=0
while [ -e "$1/postgres/data/postmaster.pid" ] && [ $((n += 1)) -le 10 ]; do sleep 1; done
rm -rf "$1"`

// temporary is an embedded server in a folder that ends with the process.
type temporary struct {
	*embedded.Server
	dir     string
	janitor *exec.Cmd
	leash   io.Closer
}

func newTemporary() (*temporary, error) {
	dir, err := os.MkdirTemp("", "pgtest-")
	if err != nil {
		return nil, err
	}
	t := &temporary{dir: dir, janitor: exec.Command("/bin/sh", "-c", janitor, "pgtest-janitor", dir)} //nolint:noctx // outlives the process
	if t.leash, err = t.janitor.StdinPipe(); err == nil {
		err = t.janitor.Start()
	}
	if err != nil {
		return nil, errors.Join(err, os.Remove(dir))
	}
	if err := t.start(); err != nil {
		return nil, errors.Join(err, t.remove())
	}
	return t, nil
}

func (t *temporary) start() error {
	ctx, cancel := context.WithTimeout(context.Background(), startTimeout)
	defer cancel()
	server, err := embedded.Start(ctx, t.dir, embedded.Options{Settings: map[string]string{
		// These give up durability only across a crash of the whole machine.
		"fsync":            "off",
		"full_page_writes": "off",
		// Parallel tests each open a pool.
		"max_connections": "300",
		"shared_buffers":  "32MB",
	}})
	if err == nil {
		t.Server = server
	}
	return err
}

func (t *temporary) remove() error {
	var err error
	if t.Server != nil {
		err = t.Stop()
	}
	return errors.Join(err, t.leash.Close(), t.janitor.Wait())
}
