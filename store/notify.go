package store

import (
	"context"
	"encoding/json"
	"errors"
	"time"

	"github.com/jackc/pgx/v5"
)

// quietTime is how long a listener hears nothing before it checks that its connection lives.
const quietTime = 5 * time.Second

// Notice tells every instance that something it may hold in memory has changed.
type Notice struct {
	Kind     string `json:"kind"`
	Array    string `json:"array,omitempty"`
	Template string `json:"template,omitempty"` // empty if anything of the array may have changed
}

// The kinds of notice.
const (
	BankNotice   = "bank"
	TokensNotice = "tokens"
)

// Notify sends a notice when the transaction commits.
func (q Queries) Notify(ctx context.Context, n Notice) error {
	return q.exec(ctx, `SELECT pg_notify('matchfield', $1::jsonb::text)`, n)
}

// Listen calls begun once notices can no longer be missed, and then heard with
// each. It returns when either fails, the connection is lost or ctx ends.
func (s *Store) Listen(ctx context.Context, begun func() error, heard func(Notice) error) error {
	conn, err := pgx.ConnectConfig(ctx, s.pool.Config().ConnConfig)
	if err != nil {
		return translate(err)
	}
	defer func() { _ = conn.Close(ctx) }()
	if _, err := conn.Exec(ctx, `LISTEN matchfield`); err != nil {
		return translate(err)
	}
	for err = begun(); err == nil; {
		var n Notice
		if n, err = awaitNotice(ctx, conn); err == nil && n.Kind != "" {
			err = heard(n)
		}
	}
	return translate(err)
}

// awaitNotice returns the next notice, or the zero notice after a quiet time on a live connection.
func awaitNotice(ctx context.Context, conn *pgx.Conn) (n Notice, err error) {
	wait, cancel := context.WithTimeout(ctx, quietTime)
	defer cancel()
	message, err := conn.WaitForNotification(wait)
	switch {
	case err == nil:
		err = json.Unmarshal([]byte(message.Payload), &n)
	case errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil:
		ping, cancel := context.WithTimeout(ctx, quietTime)
		defer cancel()
		err = conn.Ping(ping)
	}
	return n, err
}
