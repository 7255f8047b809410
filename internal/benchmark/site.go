package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/internal/simulate"
	"github.com/matchfield/matchfield/store"
	"github.com/matchfield/matchfield/store/embedded"
)

// site is a built binary and a durable Postgres of its own, in a temporary folder.
type site struct {
	dir, binary, databaseURL string
}

// withSite sets a site up for use, and removes it afterwards.
func withSite(ctx context.Context, use func(*site) error) (err error) {
	s := new(site)
	if s.dir, err = os.MkdirTemp("", "matchfield-benchmark-"); err != nil {
		return err
	}
	defer os.RemoveAll(s.dir)
	s.binary = filepath.Join(s.dir, "matchfield")
	if out, err := exec.CommandContext(ctx, "go", "build", "-o", s.binary, "github.com/matchfield/matchfield/cmd/matchfield").CombinedOutput(); err != nil {
		return fmt.Errorf("go build: %w: %s", err, out)
	}
	postgres, err := embedded.Start(ctx, filepath.Join(s.dir, "data"), embedded.Options{Logger: slog.New(slog.DiscardHandler)})
	if err != nil {
		return err
	}
	s.databaseURL = postgres.URL()
	return errors.Join(use(s), postgres.Stop())
}

// stock gives the workload's array so many templates, each under a source of its own.
// They repeat the mines' and are written to the store, since building each would take minutes.
func (s *site) stock(ctx context.Context, w *workload, count int) error {
	mines := w.scene.Sources
	err := s.serve(ctx, 0, func(c *caller) error {
		c.setUp(array, w.scene.Sensors, w.recipe)
		for _, mine := range mines {
			c.learn(array, w.scene, mine, 5)
		}
		return nil
	})
	if err != nil {
		return err
	}
	st, err := store.Open(ctx, s.databaseURL, 1)
	if err != nil {
		return err
	}
	defer st.Close()
	for first, mine := range mines {
		if err := st.Write(ctx, func(q store.Queries) error { return clone(ctx, q, mine, first+len(mines), count, len(mines)) }); err != nil {
			return err
		}
	}
	return nil
}

// clone stores a mine's template again under the numbers from first up to end, unless it has been.
func clone(ctx context.Context, q store.Queries, mine simulate.Source, first, end, step int) error {
	v, err := q.Version(ctx, array, mine.Name, 1)
	if err != nil {
		return err
	}
	learnt, err := q.Learnt(ctx, array, mine.Name, 1)
	for n := first; n < end && err == nil; n += step {
		v.Source = fmt.Sprint("copy-", n)
		var created bool
		if created, err = q.CreateSource(ctx, v.Source); created {
			err = errors.Join(q.PutTemplate(ctx, array, v.Source, registry.Active, 1), q.CreateVersion(ctx, array, v.Source, v, learnt))
		}
	}
	return err
}
