// Package pgfault tells a database that cannot serve for now from a query that is wrong.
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

// Translate turns an error from pgx that reports a lost or refused connection, or a server
// in no state to do the work, into a fault.Unavailable that also wraps it. It returns others unchanged.
func Translate(err error) error {
	detail := trouble(err)
	if _, isFault := errors.AsType[*fault.Error](err); isFault || detail == "" {
		return err
	}
	return fmt.Errorf("%w: %w", fault.Unavailable.New("database_unavailable", "the database %s", detail), err)
}

// trouble says what ails the database and what to do about it, or nothing if err does not show that.
func trouble(err error) string {
	if unreachable(err) {
		return "is out of reach; try again shortly"
	}
	pg, ok := errors.AsType[*pgconn.PgError](err)
	if !ok {
		return ""
	}
	switch pg.Code {
	case "53100": // disk_full
		return "has run out of disk space; its operator must make room"
	case "53000", "53200": // insufficient_resources, out_of_memory
		return "has run out of memory; try again shortly"
	case "25006": // read_only_sql_transaction, as after a failover
		return "takes no writes at present; try again shortly"
	case "57014", "55P03", "25P03", "25P04": // statement_timeout, lock_timeout and the limits on a transaction
		return "stopped the work, at one of its time limits or at its operator's word; try again, or ask for less"
	}
	return ""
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
