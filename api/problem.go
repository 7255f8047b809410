package api

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"strconv"

	"github.com/matchfield/matchfield/api/internal/rest"
	"github.com/matchfield/matchfield/internal/fault"
)

// statusClientGone is nginx's status for a request that its client abandoned. Only logs and metrics see it.
const statusClientGone = 499

var statusOf = map[fault.Kind]int{
	fault.Malformed:       http.StatusBadRequest,
	fault.Unauthenticated: http.StatusUnauthorized,
	fault.Forbidden:       http.StatusForbidden,
	fault.NotFound:        http.StatusNotFound,
	fault.Conflict:        http.StatusConflict,
	fault.Stale:           http.StatusPreconditionFailed,
	fault.TooLarge:        http.StatusRequestEntityTooLarge,
	fault.Invalid:         http.StatusUnprocessableEntity,
	fault.Busy:            http.StatusTooManyRequests,
	fault.Unavailable:     http.StatusServiceUnavailable,
}

// writeProblem answers with an RFC 9457 problem. The text of an error that is no fault goes only to the log.
func writeProblem(w http.ResponseWriter, r *http.Request, err error) {
	x := exchangeOf(r.Context())
	x.err = err
	if x.status != 0 {
		panic(http.ErrAbortHandler) // too late for a problem; at least the body must not look whole
	}
	f, isFault := errors.AsType[*fault.Error](err)
	switch {
	case errors.Is(r.Context().Err(), context.DeadlineExceeded):
		sendProblem(w, http.StatusServiceUnavailable, "timeout", "the request ran out of time; try again, or ask for less")
	case isFault:
		sendProblem(w, statusOf[f.Kind], f.Code, f.Detail)
	case r.Context().Err() != nil:
		sendProblem(w, statusClientGone, "cancelled", "the client went away")
	default:
		sendProblem(w, http.StatusInternalServerError, "internal", "the service failed; its log has the cause under request "+x.id)
	}
}

// writeMalformed answers for the generated code, when it cannot bind a request.
func writeMalformed(w http.ResponseWriter, r *http.Request, err error) {
	writeProblem(w, r, fault.Malformed.New("invalid_request", "%v", err))
}

func sendProblem(w http.ResponseWriter, status int, code, detail string) {
	h := w.Header()
	h.Set("Content-Type", "application/problem+json")
	switch status {
	case http.StatusUnauthorized:
		h.Set("WWW-Authenticate", "Bearer")
	case http.StatusTooManyRequests, http.StatusServiceUnavailable:
		h.Set("Retry-After", "1")
	}
	// Strings and a number always encode.
	text, _ := json.Marshal(rest.Problem{Type: "about:blank", Title: http.StatusText(status), Status: status, Code: code, Detail: detail})
	h.Set("Content-Length", strconv.Itoa(len(text)+1)) // so that the problem is whole while the connection lingers
	w.WriteHeader(status)
	_, _ = w.Write(append(text, '\n')) // a failure means that the client has gone
}
