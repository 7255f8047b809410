// Package service holds Matchfield's use cases: the rules of the registry,
// scoring against the templates held in memory, and the jobs.
//
// It is part of the service, not a library: its methods take and return internal types.
package service

import (
	"context"
	"errors"
	"log/slog"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/matchfield/matchfield/internal/access"
	"github.com/matchfield/matchfield/internal/admit"
	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/service/internal/catalog"
	"github.com/matchfield/matchfield/store"
	"github.com/matchfield/matchfield/store/queue"
	"github.com/matchfield/matchfield/store/tokens"
)

// reconnectDelay is the wait between attempts to listen for other instances' writes.
const reconnectDelay = 250 * time.Millisecond

// Config configures a Service.
type Config struct {
	Workers int // jobs worked at once; with none, jobs are left to other processes
	Limits  Limits
	Logger  *slog.Logger
}

// Service is one instance of Matchfield. It is safe for concurrent use.
type Service struct {
	store     *store.Store
	queue     *queue.Queue
	catalog   *catalog.Catalog
	admission *admit.Controller
	limits    Limits
	log       *slog.Logger
	keys      access.Keyring
	scanning  scanning
	following atomic.Bool // the catalog and the keys are known to be current
}

// New loads the templates and tokens of st. Call Run to keep them current.
func New(ctx context.Context, st *store.Store, config Config) (*Service, error) {
	q, err := queue.New(st.Pool(), queue.Config{Workers: config.Workers, Logger: config.Logger})
	if err != nil {
		return nil, err
	}
	s := &Service{
		store:     st,
		queue:     q,
		catalog:   catalog.New(st),
		admission: admit.New(admit.Config{MemoryBytes: config.Limits.MemoryBytes}),
		limits:    config.Limits,
		log:       config.Logger,
	}
	s.registerJobs()
	return s, s.synchronise(ctx)
}

// Run works jobs and follows other instances' writes until ctx ends.
func (s *Service) Run(ctx context.Context) error {
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error { return s.queue.Run(ctx) })
	group.Go(func() error { s.follow(ctx); return nil })
	return group.Wait()
}

// follow applies notices as they come, and resynchronises whenever some may have been missed.
func (s *Service) follow(ctx context.Context) {
	begun := func() error { return s.synchronise(ctx) }
	heard := func(n store.Notice) error { return s.apply(ctx, n) }
	for {
		err := s.store.Listen(ctx, begun, heard)
		if s.following.Swap(false) && ctx.Err() == nil {
			s.log.Warn("lost track of the database; answering from memory until it is back", "error", err)
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(reconnectDelay):
		}
	}
}

func (s *Service) synchronise(ctx context.Context) error {
	if err := errors.Join(s.apply(ctx, store.Notice{Kind: store.TokensNotice}), s.catalog.Sync(ctx)); err != nil {
		return err
	}
	if !s.following.Swap(true) {
		s.log.Info("in step with the database", "templates", s.catalog.Templates())
	}
	return nil
}

func (s *Service) apply(ctx context.Context, n store.Notice) error {
	switch n.Kind {
	case store.BankNotice:
		return s.catalog.Refresh(ctx, n.Array, n.Template)
	case store.TokensNotice:
		return tokens.New(s.store.Pool()).Load(ctx, &s.keys)
	}
	return nil // from a later release
}

// Ready reports why the instance cannot take writes or may answer from old templates, if so.
func (s *Service) Ready(ctx context.Context) error {
	if s.store.Ping(ctx) != nil {
		return fault.Unavailable.New("database_unavailable", "the database is out of reach; classify and fk go on from memory")
	}
	if !s.following.Load() {
		return fault.Unavailable.New("resynchronising", "the templates in memory are catching up with the database")
	}
	return nil
}

// Keys returns the live tokens.
func (s *Service) Keys() *access.Keyring { return &s.keys }

// Admission returns the controller from which each request takes its lease.
func (s *Service) Admission() *admit.Controller { return s.admission }

// Limits returns the limits in force.
func (s *Service) Limits() Limits { return s.limits }

// ActiveTemplates counts the templates held in memory.
func (s *Service) ActiveTemplates() int { return s.catalog.Templates() }
