// Package store keeps the registry in Postgres. It holds the SQL, a file to a
// table; the rules of what may be written are the service's.
//
// It is part of the service, not a library: its methods take and return internal types.
package store

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"golang.org/x/sync/semaphore"

	"github.com/matchfield/matchfield/internal/redact"
)

const connectTimeout = 5 * time.Second

// Store is a connection pool to a database whose schema is current.
// Its own Queries each run in a transaction of their own.
type Store struct {
	Queries
	pool    *pgxpool.Pool
	writers *semaphore.Weighted
}

// Open connects to the database at url, with room for at least conns
// connections, and brings its schema up to date.
func Open(ctx context.Context, url string, conns int) (*Store, error) {
	config, err := pgxpool.ParseConfig(url)
	if err != nil {
		return nil, fmt.Errorf("read the database URL: %w", redact.Error(err, url))
	}
	config.MaxConns = max(config.MaxConns, int32(conns))
	if config.ConnConfig.ConnectTimeout == 0 {
		config.ConnConfig.ConnectTimeout = connectTimeout
	}
	config.AfterConnect = planEachTime
	pool, err := pgxpool.NewWithConfig(ctx, config)
	if err != nil {
		return nil, redact.Error(err, url)
	}
	if err := migrateSchema(ctx, pool); err != nil {
		pool.Close()
		return nil, redact.Error(err, url)
	}
	writers := semaphore.NewWeighted(max(int64(config.MaxConns)*2/3, 1))
	return &Store{Queries: Queries{pool}, pool: pool, writers: writers}, nil
}

// planEachTime keeps a session from settling on one plan for a statement. Such a plan cannot use an index for
// a filter that is optional, and one made while a table was small, even a foreign key's, outlasts its growth.
// Compiling a plan takes longer than running any of ours.
func planEachTime(ctx context.Context, conn *pgx.Conn) error {
	_, err := conn.Exec(ctx, `SET plan_cache_mode = force_custom_plan; SET jit = off`)
	return err
}

// Close waits for the connections in use and closes them all.
func (s *Store) Close() { s.pool.Close() }

// Pool returns the pool, for the packages below store.
func (s *Store) Pool() *pgxpool.Pool { return s.pool }

// Ping reports whether the database answers.
func (s *Store) Ping(ctx context.Context) error { return translate(s.pool.Ping(ctx)) }

// Write runs work in one transaction, which commits if work returns nil. Work must not call Write.
//
// Writers may wait long for a lock or for leave to compute, so they get only two thirds of the
// connections: reads, readiness checks and the reloading of tokens and templates need the rest.
func (s *Store) Write(ctx context.Context, work func(Queries) error) error {
	if err := s.writers.Acquire(ctx, 1); err != nil {
		return err
	}
	defer s.writers.Release(1)
	return s.transact(ctx, pgx.TxOptions{}, work)
}

// Read runs work on one unchanging snapshot of the database.
func (s *Store) Read(ctx context.Context, work func(Queries) error) error {
	return s.transact(ctx, pgx.TxOptions{IsoLevel: pgx.RepeatableRead, AccessMode: pgx.ReadOnly}, work)
}

// transact returns work's error as it is, since an end of file or a broken pipe there need not be the database's.
func (s *Store) transact(ctx context.Context, options pgx.TxOptions, work func(Queries) error) error {
	var workErr error
	err := pgx.BeginTxFunc(ctx, s.pool, options, func(tx pgx.Tx) error {
		workErr = work(Queries{tx})
		return workErr
	})
	return cmp.Or(workErr, translate(err))
}
