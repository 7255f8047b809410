// Package pgtest gives tests databases on a real Postgres server, with nothing
// started by hand.
//
// A package that calls [URL] should have
//
//	func TestMain(m *testing.M) { pgtest.Main(m) }
package pgtest

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net/url"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

// urlVariable names a server to use in place of a temporary one. Its user must
// be allowed to create databases.
const urlVariable = "MATCHFIELD_TEST_DATABASE_URL"

const statementTimeout = 2 * time.Minute

// shared is the test binary's one server, started by the first call of URL.
var shared struct {
	once   sync.Once
	server *temporary
	err    error
}

// URL returns the URL of a new, empty database, which is dropped when the test
// ends. It is safe to call from parallel tests.
func URL(tb testing.TB) string {
	tb.Helper()
	admin, err := adminURL()
	if err != nil {
		tb.Fatalf("pgtest: %v", err)
	}
	name := "matchfield_test_" + strings.ToLower(rand.Text())
	own, err := withDatabase(admin, name)
	if err != nil {
		tb.Fatalf("pgtest: %v", err)
	}
	if err := execute(admin, "CREATE DATABASE "+name+" TEMPLATE template0"); err != nil {
		tb.Fatalf("pgtest: create a database: %v", err)
	}
	tb.Cleanup(func() {
		if err := execute(admin, "DROP DATABASE "+name+" WITH (FORCE)"); err != nil {
			tb.Errorf("pgtest: drop %s: %v", name, err)
		}
	})
	return own
}

// Main runs the tests, stops the shared server and exits.
func Main(m *testing.M) { os.Exit(Wrap(m).Run()) }

// Runner runs a package's tests, as [testing.M] does.
type Runner interface{ Run() int }

// Wrap returns a Runner that stops the shared server after the tests, for use
// as goleak.VerifyTestMain(pgtest.Wrap(m)).
func Wrap(m Runner) Runner { return stopAfter{m} }

type stopAfter struct{ tests Runner }

func (s stopAfter) Run() int {
	code := s.tests.Run()
	if shared.server == nil {
		return code
	}
	if err := shared.server.remove(); err != nil {
		fmt.Fprintln(os.Stderr, "pgtest:", err)
		return max(code, 1)
	}
	return code
}

func adminURL() (string, error) {
	if external := os.Getenv(urlVariable); external != "" {
		return external, nil
	}
	shared.once.Do(func() { shared.server, shared.err = newTemporary() })
	if shared.err != nil {
		return "", shared.err
	}
	return shared.server.URL(), nil
}

func withDatabase(serverURL, name string) (string, error) {
	u, err := url.Parse(serverURL)
	if err != nil || u.Scheme != "postgres" && u.Scheme != "postgresql" {
		// The parser's error would repeat the password.
		return "", errors.New(urlVariable + " is not a postgres:// URL")
	}
	u.Path = "/" + name
	if query := u.Query(); query.Has("dbname") {
		query.Del("dbname")
		u.RawQuery = query.Encode()
	}
	return u.String(), nil
}

func execute(url, sql string) error {
	ctx, cancel := context.WithTimeout(context.Background(), statementTimeout)
	defer cancel()
	conn, err := pgconn.Connect(ctx, url)
	if err != nil {
		return err
	}
	return errors.Join(conn.Exec(ctx, sql).Close(), conn.Close(ctx))
}
