// Package tokens keeps bearer tokens in Postgres, as digests.
//
// Every change notifies the channel "matchfield" with {"kind":"tokens"}, for
// each instance to Load its keyring again.
package tokens

import (
	"context"
	"regexp"
	"strings"
	"sync"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/matchfield/matchfield/internal/access"
	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/store/internal/pgfault"
)

// Token describes a token. Its secret cannot be had again.
type Token struct {
	Name      string
	Role      access.Role
	CreatedAt time.Time
	RevokedAt *time.Time // nil while it is live
}

// Store reads and writes tokens. It is safe for concurrent use.
type Store struct {
	pool    *pgxpool.Pool
	loading sync.Mutex // so that an older reading never replaces a newer
}

// New returns the store of tokens in a migrated database.
func New(pool *pgxpool.Pool) *Store { return &Store{pool: pool} }

var namePattern = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._@-]{0,63}$`)

func checkName(name string) error {
	switch {
	case strings.Contains(name, access.SecretPrefix): // and must not be repeated in the message
		return fault.Invalid.New("invalid_token_name", "that looks like a token's secret; give its name")
	case !namePattern.MatchString(name):
		return fault.Invalid.New("invalid_token_name",
			"%q cannot name a token; use 1 to 64 letters, digits and . _ @ -, starting with a letter or digit", name)
	case strings.EqualFold(name, access.AnonymousName):
		return fault.Invalid.New("invalid_token_name", "%q is kept for callers without a token; choose another name", name)
	}
	return nil
}

// Create makes a token, and returns its secret for the only time.
func (s *Store) Create(ctx context.Context, name string, role access.Role) (token Token, secret string, err error) {
	if err := checkName(name); err != nil {
		return Token{}, "", err
	}
	if _, err := access.ParseRole(role.String()); err != nil {
		return Token{}, "", err
	}
	secret = access.NewSecret()
	digest := access.DigestOf(secret)
	err = s.change(ctx, func(tx pgx.Tx) (err error) {
		rows, _ := tx.Query(ctx, `INSERT INTO tokens (name, role, sha256) VALUES ($1, $2, $3) RETURNING `+columns,
			name, role.String(), digest[:])
		token, err = pgx.CollectOneRow(rows, scanToken)
		return err
	})
	if pgfault.Violates(err, "tokens_live_name_unique") {
		err = fault.Conflict.New("token_exists", "there is already a token named %q; revoke it or choose another name", name)
	}
	if err != nil {
		return Token{}, "", err
	}
	return token, secret, nil
}

// Revoke ends the live token with the given name, which is then free for another.
func (s *Store) Revoke(ctx context.Context, name string) error {
	if err := checkName(name); err != nil {
		return err
	}
	return s.change(ctx, func(tx pgx.Tx) error {
		tag, err := tx.Exec(ctx, `UPDATE tokens SET revoked_at = now() WHERE name = $1 AND revoked_at IS NULL`, name)
		if err == nil && tag.RowsAffected() == 0 {
			return fault.NotFound.New("token_not_found", "there is no live token named %q", name)
		}
		return err
	})
}

// List returns every token, revoked ones too, oldest first.
func (s *Store) List(ctx context.Context) ([]Token, error) {
	rows, _ := s.pool.Query(ctx, `SELECT `+columns+` FROM tokens ORDER BY id`)
	list, err := pgx.CollectRows(rows, scanToken)
	return list, pgfault.Translate(err)
}

// Load replaces the contents of keys with the live tokens. On an error keys is unchanged.
func (s *Store) Load(ctx context.Context, keys *access.Keyring) error {
	s.loading.Lock()
	defer s.loading.Unlock()

	live := map[access.Digest]access.Principal{}
	var name, roleName string
	var digest []byte
	rows, _ := s.pool.Query(ctx, `SELECT name, role, sha256 FROM tokens WHERE revoked_at IS NULL`)
	_, err := pgx.ForEachRow(rows, []any{&name, &roleName, &digest}, func() error {
		role, err := access.ParseRole(roleName)
		live[access.Digest(digest)] = access.Principal{Name: name, Role: role}
		return err
	})
	if err != nil {
		return pgfault.Translate(err)
	}
	keys.Replace(live)
	return nil
}

// change runs write in a transaction that also announces it.
func (s *Store) change(ctx context.Context, write func(pgx.Tx) error) error {
	return pgfault.Translate(pgx.BeginFunc(ctx, s.pool, func(tx pgx.Tx) error {
		if err := write(tx); err != nil {
			return err
		}
		_, err := tx.Exec(ctx, `SELECT pg_notify('matchfield', '{"kind":"tokens"}')`)
		return err
	}))
}

const columns = `name, role, created_at AT TIME ZONE 'UTC', revoked_at AT TIME ZONE 'UTC'`

func scanToken(row pgx.CollectableRow) (t Token, err error) {
	var role string
	if err := row.Scan(&t.Name, &role, &t.CreatedAt, &t.RevokedAt); err != nil {
		return t, err
	}
	t.Role, err = access.ParseRole(role)
	return t, err
}
