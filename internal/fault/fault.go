// Package fault marks the errors that a client caused or can act on.
// Any other error is the service's own, and its text stays in the log.
package fault

import (
	"errors"
	"fmt"
)

// Kind is the class of a fault. It decides the HTTP status.
type Kind int

// The kinds of fault.
const (
	Malformed       Kind = iota + 1 // the request cannot be parsed
	Invalid                         // it parses, but cannot be acted on
	NotFound                        // it names something that does not exist
	Conflict                        // the registry's state forbids it
	Stale                           // it rests on a revision that has been replaced
	TooLarge                        // it is over a size limit
	Busy                            // too much is in flight; a retry may pass
	Unavailable                     // the database is out of reach; a retry may pass
	Unauthenticated                 // it has no valid token
	Forbidden                       // its token, origin or host may not do this
)

// Error is a fault. Code is stable, for programs; Detail names the cause and the remedy.
type Error struct {
	Kind   Kind
	Code   string
	Detail string
}

func (e *Error) Error() string { return e.Detail }

// New returns a fault whose detail is formatted as by fmt.Sprintf.
func (k Kind) New(code, format string, args ...any) error {
	return &Error{Kind: k, Code: code, Detail: fmt.Sprintf(format, args...)}
}

// Is reports whether err is a fault of kind k.
func (k Kind) Is(err error) bool {
	f, ok := errors.AsType[*Error](err)
	return ok && f.Kind == k
}
