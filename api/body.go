package api

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net/http"
	"slices"
	"time"

	"github.com/matchfield/matchfield/formats"
	"github.com/matchfield/matchfield/internal/admit"
	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/service"
)

const (
	maxJSONBytes = 1 << 20 // of a body that holds no samples
	// jsonExpansion is how many times its size JSON may take in memory once it is parsed.
	jsonExpansion = 32
)

// requestBody is a request's body. Its errors are faults, and a sender that stalls is cut off.
type requestBody struct {
	io.ReadCloser
	size    int64 // or -1 if unknown
	control *http.ResponseController
	ctx     context.Context
	err     error
}

func newRequestBody(w http.ResponseWriter, r *http.Request) *requestBody {
	b := &requestBody{ReadCloser: r.Body, size: r.ContentLength, control: http.NewResponseController(w), ctx: r.Context()}
	if r.ContentLength == 0 {
		b.err = io.EOF
	}
	return b
}

func (b *requestBody) Read(p []byte) (n int, err error) {
	// net/http lifts the deadline at the end of the body. Setting it again would cancel the request.
	if b.err != nil {
		return 0, b.err
	}
	if b.err = b.ctx.Err(); b.err != nil {
		return 0, b.err
	}
	_ = b.control.SetReadDeadline(time.Now().Add(stallTimeout)) // not every connection has deadlines
	if n, b.err = b.ReadCloser.Read(p); b.err != nil && !errors.Is(b.err, io.EOF) {
		b.err = fault.Malformed.New("incomplete_body", "the body did not arrive whole (%v); send it again", b.err)
	}
	return n, b.err
}

// readAll reads a body of at most limit bytes, reserving its memory first.
func readAll(ctx context.Context, r io.Reader, limit int64) ([]byte, error) {
	tooLarge := func() error {
		return fault.TooLarge.New("too_large", "the body is over the limit of %d bytes; send less at a time", limit)
	}
	var data []byte
	more := int64(32 << 10)
	if b, ok := r.(*requestBody); ok && b.size >= 0 {
		if b.size > limit {
			return nil, tooLarge()
		}
		more = b.size + 1 // room to meet the end
	}
	for {
		if len(data) == cap(data) {
			if err := admit.Grow(ctx, more); err != nil {
				return nil, err
			}
			data = slices.Grow(data, int(more))
			more = max(1, min(int64(cap(data)), limit+1-int64(cap(data))))
		}
		n, err := r.Read(data[len(data):cap(data)])
		switch data = data[:len(data)+n]; {
		case int64(len(data)) > limit:
			return nil, tooLarge()
		case errors.Is(err, io.EOF):
			return data, nil
		case err != nil:
			return nil, err
		}
	}
}

// readFile reads a body whose format the service is to recognise.
func (s *server) readFile(ctx context.Context, r io.Reader, contentType string, skipDamaged *bool) (service.Body, error) {
	data, err := readAll(ctx, r, s.svc.Limits().RequestBytes)
	return service.Body{Data: data, ContentType: contentType, SkipDamaged: value(skipDamaged)}, err
}

// readJSON reads a body that holds no samples, less any gzip, byte-order mark and surrounding space.
func readJSON(ctx context.Context, r io.Reader, limits service.Limits) ([]byte, error) {
	limit := min(maxJSONBytes, limits.RequestBytes)
	data, err := readAll(ctx, r, limit)
	if err != nil {
		return nil, err
	}
	if data, err = formats.Gunzip(data, formats.Limits{Bytes: limit}); errors.Is(err, formats.ErrTooLarge) {
		return nil, fault.TooLarge.New("too_large", "%v", err)
	} else if err != nil {
		return nil, fault.Malformed.New("invalid_json", "%v", err)
	}
	if depth := nesting(data); depth > limits.Nesting {
		return nil, fault.TooLarge.New("too_large", "the JSON is nested %d deep, and the limit is %d", depth, limits.Nesting)
	}
	return bytes.TrimSpace(bytes.TrimPrefix(data, []byte("\ufeff"))), admit.Grow(ctx, jsonExpansion*int64(len(data)))
}

// nesting returns how deep the arrays and objects of JSON text go.
func nesting(text []byte) (deepest int) {
	depth, quoted := 0, false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\\':
			i++
		case c == '"':
			quoted = !quoted
		case !quoted && (c == '[' || c == '{'):
			depth++
			deepest = max(deepest, depth)
		case !quoted && (c == ']' || c == '}'):
			depth--
		}
	}
	return deepest
}
