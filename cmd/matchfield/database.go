package main

import (
	"context"
	"errors"
	"log/slog"

	"github.com/spf13/pflag"

	"github.com/matchfield/matchfield/store"
	"github.com/matchfield/matchfield/store/embedded"
)

// databaseFlags choose between an external Postgres and the embedded one.
type databaseFlags struct {
	url, dir, binDir string
	set              *pflag.FlagSet
	dirSuffix        string // of the default folder
}

func (f *databaseFlags) flags() *pflag.FlagSet {
	f.set = pflag.NewFlagSet("database", pflag.ContinueOnError)
	f.set.StringVar(&f.url, "database-url", "", "`URL` of an external Postgres database")
	f.set.StringVar(&f.dir, "data-dir", "", "`folder` of the embedded Postgres, used without --database-url (default: one for this user)")
	f.set.StringVar(&f.binDir, "postgres-bin-dir", "", "`folder` of the binaries for the embedded Postgres (default: searched for)")
	return withVariables(f.set)
}

// resolve settles on a URL or a folder. A flag overrides the other's variable.
func (f *databaseFlags) resolve() (err error) {
	switch urlGiven, dirGiven := f.set.Changed("database-url"), f.set.Changed("data-dir"); {
	case f.url != "" && f.dir != "" && urlGiven == dirGiven:
		return errors.New("give --database-url or --data-dir, not both")
	case dirGiven && f.dir != "":
		f.url = ""
	case f.url == "" && f.dir == "":
		f.dir, err = embedded.DefaultDir()
		f.dir += f.dirSuffix
	}
	return err
}

// Ways to come by the embedded server.
type embedding int

const (
	own    embedding = iota // start it, and fail if another process has
	join                    // use the one that runs, and fail if none does
	either                  // use the one that runs, or start it
)

// open returns the store, and a function that closes it and stops any server that was started for it.
func (f *databaseFlags) open(ctx context.Context, how embedding, conns int, log *slog.Logger) (*store.Store, func() error, error) {
	url, stop, err := f.connect(ctx, how, log)
	if err != nil {
		return nil, nil, err
	}
	st, err := store.Open(ctx, url, conns)
	if err != nil {
		return nil, nil, errors.Join(err, stop())
	}
	return st, func() error { st.Close(); return stop() }, nil
}

func (f *databaseFlags) connect(ctx context.Context, how embedding, log *slog.Logger) (url string, stop func() error, err error) {
	stop = func() error { return nil }
	if err := f.resolve(); err != nil || f.url != "" {
		return f.url, stop, err
	}
	if how != own {
		if url, err = embedded.RunningURL(ctx, f.dir); how == join || !errors.Is(err, embedded.ErrNotRunning) {
			return url, stop, err
		}
	}
	server, err := embedded.Start(ctx, f.dir, embedded.Options{Logger: log, BinDir: f.binDir})
	if err != nil {
		return "", stop, err
	}
	return server.URL(), server.Stop, nil
}
