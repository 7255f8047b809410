package tokens_test

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"
	"go.uber.org/goleak"

	"github.com/matchfield/matchfield/internal/access"
	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/pgtest"
	"github.com/matchfield/matchfield/migrations"
	"github.com/matchfield/matchfield/store/tokens"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(pgtest.Wrap(m)) }

func ok(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t *testing.T, url string) (*tokens.Store, *pgxpool.Pool) {
	t.Helper()
	pool, err := pgxpool.New(t.Context(), url)
	ok(t, err)
	t.Cleanup(pool.Close)
	schema, err := migrations.FS.ReadFile("0003_tokens.up.sql")
	ok(t, err)
	_, err = pool.Exec(t.Context(), string(schema))
	ok(t, err)
	return tokens.New(pool), pool
}

func TestLifeOfAToken(t *testing.T) {
	t.Parallel()
	s, pool := open(t, pgtest.URL(t))
	ctx := t.Context()
	_, old, err := s.Create(ctx, "pipeline", access.Classify)
	ok(t, err)
	if _, _, err := s.Create(ctx, "pipeline", access.Admin); !fault.Conflict.Is(err) {
		t.Errorf("a second live token of the name: %v, want Conflict", err)
	}
	ok(t, s.Revoke(ctx, "pipeline"))
	if err := s.Revoke(ctx, "pipeline"); !fault.NotFound.Is(err) {
		t.Errorf("revoking again: %v, want NotFound", err)
	}
	_, secret, err := s.Create(ctx, "pipeline", access.Curate)
	ok(t, err)

	var keys access.Keyring
	ok(t, s.Load(ctx, &keys))
	if p, _ := keys.Lookup(secret); p != (access.Principal{Name: "pipeline", Role: access.Curate}) {
		t.Errorf("the live token is %+v", p)
	}
	if _, known := keys.Lookup(old); known {
		t.Error("the revoked token is known")
	}
	list, err := s.List(ctx)
	if err != nil || len(list) != 2 || list[0].RevokedAt == nil || list[1].RevokedAt != nil || list[1].Role != access.Curate {
		t.Errorf("List = %+v, %v", list, err)
	}

	var stored string
	ok(t, pool.QueryRow(ctx, `SELECT t::text FROM tokens t WHERE sha256 = sha256($1)`, []byte(secret)).Scan(&stored))
	random, prefixed := strings.CutPrefix(secret, "mft_")
	if !prefixed || len(random) != 64 || strings.Contains(stored, random) {
		t.Errorf("the secret %s is stored as %s", secret, stored)
	}
}

func TestBadNamesAndRoles(t *testing.T) {
	t.Parallel()
	s, _ := open(t, pgtest.URL(t))
	secret := access.NewSecret()
	for _, name := range []string{"", "two words", "-x", "a\n", "a\x00", strings.Repeat("a", 65), "Anonymous", secret} {
		_, _, created := s.Create(t.Context(), name, access.Admin)
		for _, err := range []error{created, s.Revoke(t.Context(), name)} {
			if !fault.Invalid.Is(err) || strings.Contains(err.Error(), secret) {
				t.Errorf("name %q: %v", name, err)
			}
		}
	}
	if _, _, err := s.Create(t.Context(), "x", 0); !fault.Invalid.Is(err) {
		t.Errorf("no role: %v", err)
	}
}

func TestChangesAreAnnounced(t *testing.T) {
	t.Parallel()
	s, pool := open(t, pgtest.URL(t))
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	conn, err := pool.Acquire(ctx)
	ok(t, err)
	defer conn.Release()
	_, err = conn.Exec(ctx, `LISTEN matchfield`)
	ok(t, err)
	_, _, err = s.Create(ctx, "x", access.Admin)
	ok(t, err)
	ok(t, s.Revoke(ctx, "x"))
	for range 2 {
		if n, err := conn.Conn().WaitForNotification(ctx); err != nil || n.Payload != `{"kind":"tokens"}` {
			t.Fatalf("notification %+v, %v", n, err)
		}
	}
}

func TestKeyringOutlastsTheDatabase(t *testing.T) {
	t.Parallel()
	server := pgtest.NewServer(t)
	s, _ := open(t, server.URL())
	_, secret, err := s.Create(t.Context(), "x", access.Admin)
	ok(t, err)
	var keys access.Keyring
	ok(t, s.Load(t.Context(), &keys))
	server.Stop()
	if err := s.Load(t.Context(), &keys); !fault.Unavailable.Is(err) {
		t.Errorf("Load: %v, want Unavailable", err)
	}
	if _, known := keys.Lookup(secret); !known || keys.Empty() {
		t.Error("a failed Load changed the keyring")
	}
}
