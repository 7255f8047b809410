// Package pgfault tells a database that is out of reach from a query that is wrong.
package pgfault

import (
	"errors"
	"fmt"
	"io"
	"net"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/matchfield/matchfield/internal/fault"
)

// Translate turns an error from pgx that reports a lost or refused connection
// into a fault.Unavailable that also wraps it. It returns others unchanged.
func Translate(err error) error {
	if _, isFault := errors.AsType[*fault.Error](err); isFault || !unreachable(err) {
		return err
	}
	return fmt.Errorf("%w: %w",
		fault.Unavailable.New("database_unavailable", "the database is out of reach; try again shortly"), err)
}

// Violates reports whether err is a violation of the named constraint.
func Violates(err error, constraint string) bool {
	pg, ok := errors.AsType[*pgconn.PgError](err)
	return ok && pg.ConstraintName == constraint
}

func unreachable(err error) bool {
	if _, ok := errors.AsType[*pgconn.ConnectError](err); ok {
		return true
	}
	if pg, ok := errors.AsType[*pgconn.PgError](err); ok {
		// Class 08 is "connection exception"; the 57P codes are shutdown and start-up.
		return strings.HasPrefix(pg.Code, "08") || strings.HasPrefix(pg.Code, "57P")
	}
	_, network := errors.AsType[*net.OpError](err)
	return network || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, pgconn.ErrConnClosed)
}
