package embedded

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"sync"
	"time"
)

var (
	// ErrInUse reports that another process is running a server in the data folder.
	ErrInUse = errors.New("data folder is in use")
	// ErrNotRunning reports that no server is running in the data folder.
	ErrNotRunning = errors.New("no embedded Postgres is running")
)

// Options adjusts a server. The zero value is ready to use.
type Options struct {
	// Logger receives starts, downloads and restarts; nil discards them. The
	// server's own output goes to postgres.log in the data folder.
	Logger *slog.Logger
	// BinDir is the folder that holds postgres and initdb. If it is set,
	// nothing else is searched and nothing is downloaded.
	BinDir string
	// Settings are Postgres parameters, such as "max_connections". Those that
	// say where the server listens cannot be changed.
	Settings map[string]string
}

// Server is a running Postgres server. Its methods are safe for concurrent use.
type Server struct {
	url  string
	stop func() error
}

// Start runs a server in dir, initialising the folder if it is missing or
// empty, and returns once the server accepts connections. ctx bounds the
// start-up only: the server runs until [Server.Stop] or the end of the process.
func Start(ctx context.Context, dir string, opts Options) (*Server, error) {
	return start(ctx, dir, opts, systemFinder())
}

func start(ctx context.Context, dir string, opts Options, find finder) (_ *Server, err error) {
	if opts.Logger == nil {
		opts.Logger = slog.New(slog.DiscardHandler)
	}
	f, err := newFolder(dir)
	if err != nil {
		return nil, err
	}
	claim, err := f.claim(ctx)
	if err != nil {
		return nil, err
	}
	release := func() error {
		f.removeSocketLink()
		return claim.Close()
	}
	defer func() {
		if err != nil {
			err = errors.Join(fmt.Errorf("embedded Postgres in %s: %w", f, err), release())
		}
	}()

	c, err := newCluster(ctx, f, opts, find)
	if err != nil {
		return nil, err
	}
	p, err := c.launch(ctx)
	if err != nil {
		return nil, err
	}
	opts.Logger.InfoContext(ctx, "embedded Postgres started", "dir", string(f), "binaries", c.binaries.dir, "version", c.binaries.major)

	life, cancel := context.WithCancel(context.WithoutCancel(ctx))
	done := make(chan error, 1)
	go func() { done <- c.supervise(life, p) }()
	return &Server{
		url: connectionURL(c.socketDir, database),
		stop: sync.OnceValue(func() error {
			cancel()
			return errors.Join(<-done, release())
		}),
	}, nil
}

// URL returns the connection URL of the server's one database, in a form that
// pgx and libpq both accept. It holds no secret, and is the same at every start.
func (s *Server) URL() string { return s.url }

// Stop shuts the server down, ending any sessions still open, and frees the
// data folder. Later calls return the first one's result.
func (s *Server) Stop() error { return s.stop() }

// RunningURL returns the URL of the server that another process (or this one)
// runs in dir, waiting while that server starts. If there is none, the error
// wraps [ErrNotRunning]. The caller must be the same user, or root.
func RunningURL(ctx context.Context, dir string) (string, error) {
	f, err := newFolder(dir)
	if err != nil {
		return "", err
	}
	var url string
	err = poll(ctx, func() (bool, error) {
		switch claimed, err := f.claimed(); {
		case err != nil:
			return false, err
		case !claimed:
			return false, fmt.Errorf("%w in %s", ErrNotRunning, f)
		}
		socketDir, err := f.socketDir()
		if err != nil {
			return false, err
		}
		url = connectionURL(socketDir, database)
		return ping(ctx, url) == nil, nil
	})
	if err != nil {
		return "", err
	}
	return url, nil
}

// poll calls check until it reports true or fails, or ctx ends.
func poll(ctx context.Context, check func() (bool, error)) error {
	for pause := 5 * time.Millisecond; ; pause = min(pause*5/4, 250*time.Millisecond) {
		if done, err := check(); done || err != nil {
			return err
		}
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-time.After(pause):
		}
	}
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}
