package store

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"github.com/golang-migrate/migrate/v4"
	"github.com/golang-migrate/migrate/v4/database"
	migratepgx "github.com/golang-migrate/migrate/v4/database/pgx/v5"
	"github.com/golang-migrate/migrate/v4/source"
	"github.com/golang-migrate/migrate/v4/source/iofs"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/jackc/pgx/v5/stdlib"

	"github.com/matchfield/matchfield/migrations"
	"github.com/matchfield/matchfield/store/queue"
)

// migrateSchema applies the migrations that the database lacks, ours and then
// River's, under a lock that makes instances that start together take turns.
func migrateSchema(ctx context.Context, pool *pgxpool.Pool) error {
	lock, err := pgx.ConnectConfig(ctx, pool.Config().ConnConfig)
	if err != nil {
		return fmt.Errorf("connect to the database: %w", err)
	}
	defer func() { _ = lock.Close(context.WithoutCancel(ctx)) }() // closing releases the lock
	if _, err := lock.Exec(ctx, `SELECT pg_advisory_lock(hashtextextended('matchfield schema', 0))`); err != nil {
		return fmt.Errorf("lock the schema: %w", err)
	}
	if err := migrateRegistry(pool.Config().ConnConfig); err != nil {
		return fmt.Errorf("migrate the database: %w", err)
	}
	return queue.Migrate(ctx, pool)
}

func migrateRegistry(config *pgx.ConnConfig) error {
	files, err := iofs.New(migrations.FS, ".")
	if err != nil {
		return err
	}
	db := stdlib.OpenDB(*config)
	defer func() { _ = db.Close() }()
	driver, err := migratepgx.WithInstance(db, &migratepgx.Config{})
	if err != nil {
		return err
	}
	defer func() { _ = driver.Close() }()
	if err := reconcile(driver, files); err != nil {
		return err
	}
	m, err := migrate.NewWithInstance("iofs", files, "pgx5", atomicDriver{driver})
	if err != nil {
		return err
	}
	if err := m.Up(); !errors.Is(err, migrate.ErrNoChange) {
		return err
	}
	return nil
}

// reconcile refuses a schema from a later release, and takes back the mark of an interrupted migration.
func reconcile(driver database.Driver, files source.Driver) error {
	version, dirty, err := driver.Version()
	if err != nil || version == database.NilVersion {
		return err
	}
	file, _, err := files.ReadUp(uint(version))
	if err != nil {
		return fmt.Errorf("the schema is at version %d, which is newer than this binary: upgrade matchfield", version)
	}
	if err := file.Close(); err != nil || !dirty {
		return err
	}
	previous, err := files.Prev(uint(version))
	if errors.Is(err, fs.ErrNotExist) {
		return driver.SetVersion(database.NilVersion, false)
	} else if err != nil {
		return err
	}
	return driver.SetVersion(int(previous), false)
}

// atomicDriver clears the dirty mark in the migration's own transaction. A mark
// found at start-up then means "rolled back", and needs no operator to judge it.
type atomicDriver struct{ database.Driver }

func (d atomicDriver) Run(migration io.Reader) error {
	return d.Driver.Run(io.MultiReader(migration, strings.NewReader("\n;UPDATE schema_migrations SET dirty = false")))
}
