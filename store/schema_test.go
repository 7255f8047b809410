package store

import (
	"io/fs"
	"strings"
	"sync"
	"testing"

	"github.com/golang-migrate/migrate/v4/database"
	migratepgx "github.com/golang-migrate/migrate/v4/database/pgx/v5"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"

	"github.com/matchfield/matchfield/internal/pgtest"
	"github.com/matchfield/matchfield/migrations"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// upMigrations returns the SQL of each migration. The first is version 1.
func upMigrations(t *testing.T) (scripts []string) {
	names, err := fs.Glob(migrations.FS, "*.up.sql")
	must(t, err)
	for _, name := range names {
		text, err := fs.ReadFile(migrations.FS, name)
		must(t, err)
		scripts = append(scripts, string(text))
	}
	return scripts
}

// driverOf returns the driver that migrations run on, so that a test can stop between their steps.
func driverOf(t *testing.T, url string) database.Driver {
	config, err := pgx.ParseConfig(url)
	must(t, err)
	driver, err := migratepgx.WithInstance(stdlib.OpenDB(*config), &migratepgx.Config{})
	must(t, err)
	t.Cleanup(func() { _ = driver.Close() })
	return atomicDriver{driver}
}

func wantVersion(t *testing.T, driver database.Driver, want int, wantDirty bool) {
	t.Helper()
	if version, dirty, err := driver.Version(); err != nil || version != want || dirty != wantDirty {
		t.Fatalf("the schema is at version %d, dirty %t (%v); want %d, dirty %t", version, dirty, err, want, wantDirty)
	}
}

func TestInterruptedMigrationRecovers(t *testing.T) {
	t.Parallel()
	scripts := upMigrations(t)
	for name, test := range map[string]struct {
		version   int
		committed bool
	}{
		"within the first": {1, false},
		"within the last":  {len(scripts), false},
		"after a commit":   {2, true}, // and before golang-migrate would clear the mark
	} {
		t.Run(name, func(t *testing.T) {
			url := pgtest.URL(t)
			driver := driverOf(t, url)
			for i, script := range scripts[:test.version] {
				must(t, driver.SetVersion(i+1, true))
				if i+1 < test.version || test.committed {
					must(t, driver.Run(strings.NewReader(script)))
				} else if driver.Run(strings.NewReader(script+"\n;SELECT 1/0")) == nil {
					t.Fatal("the migration was not interrupted")
				}
			}
			wantVersion(t, driver, test.version, !test.committed)

			s, err := Open(t.Context(), url, 1)
			must(t, err)
			defer s.Close()
			wantVersion(t, driver, len(scripts), false)
			_, err = s.CreateSource(t.Context(), "kirovsk")
			must(t, err)
		})
	}
}

func TestInstancesTakeTurnsToMigrate(t *testing.T) {
	t.Parallel()
	url := pgtest.URL(t)
	var instances sync.WaitGroup
	for range 6 {
		instances.Go(func() {
			s, err := Open(t.Context(), url, 1)
			if err != nil {
				t.Error(err)
				return
			}
			defer s.Close()
			if err := s.exec(t.Context(), `SELECT FROM arrays, tokens, river_job`); err != nil {
				t.Errorf("an instance started before the schema was whole: %v", err)
			}
		})
	}
	instances.Wait()
	wantVersion(t, driverOf(t, url), len(upMigrations(t)), false)
}

func TestNewerSchemaIsRefusedUntouched(t *testing.T) {
	t.Parallel()
	url, newer := pgtest.URL(t), len(upMigrations(t))+1
	driver := driverOf(t, url)
	for _, dirty := range []bool{false, true} {
		must(t, driver.SetVersion(newer, dirty))
		if _, err := Open(t.Context(), url, 1); err == nil || !strings.Contains(err.Error(), "newer than this binary: upgrade matchfield") {
			t.Errorf("dirty %t: %v", dirty, err)
		}
		wantVersion(t, driver, newer, dirty)
	}
}
