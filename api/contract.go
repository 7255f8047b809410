package api

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/go-chi/chi/v5"

	"github.com/matchfield/matchfield"
	"github.com/matchfield/matchfield/internal/access"
	"github.com/matchfield/matchfield/internal/admit"
	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/service"
)

var definition = sync.OnceValues(func() (*openapi3.T, error) {
	return openapi3.NewLoader().LoadFromData([]byte(matchfield.OpenAPI()))
})

// contract holds requests to what openapi.yaml says of their operation, so that it is said only there.
type contract struct {
	svc        *service.Service
	timeout    time.Duration
	operations map[string]*operation // by method and path pattern
}

type operation struct {
	role         access.Role
	query        map[string]*openapi3.Parameter
	pathNumbers  []*openapi3.Parameter // a name in the path is the service's to refuse, or not to find
	body         *openapi3.Schema      // of a body that is always JSON; files are checked as they are decoded
	bodyRequired bool
	stream       bool // x-stream: it has no limit on its time or its body's size
}

func newContract(svc *service.Service, timeout time.Duration) (*contract, error) {
	doc, err := definition()
	if err != nil {
		return nil, fmt.Errorf("read openapi.yaml: %w", err)
	}
	c := &contract{svc: svc, timeout: timeout, operations: map[string]*operation{}}
	for path, item := range doc.Paths.Map() {
		for method, op := range item.Operations() {
			if c.operations[method+" "+path], err = newOperation(op, item.Parameters, doc.Security); err != nil {
				return nil, fmt.Errorf("read openapi.yaml: %s %s: %w", method, path, err)
			}
		}
	}
	return c, nil
}

func newOperation(op *openapi3.Operation, shared openapi3.Parameters, security openapi3.SecurityRequirements) (o *operation, err error) {
	o = &operation{query: map[string]*openapi3.Parameter{}, stream: op.Extensions["x-stream"] == true}
	for _, p := range slices.Concat(shared, op.Parameters) {
		if p.Value.In == openapi3.ParameterInQuery {
			o.query[p.Value.Name] = p.Value
		} else if p.Value.In == openapi3.ParameterInPath && !p.Value.Schema.Value.Type.Is(openapi3.TypeString) {
			o.pathNumbers = append(o.pathNumbers, p.Value)
		}
	}
	if op.RequestBody != nil {
		if body := op.RequestBody.Value; len(body.Content) == 1 && body.Content["application/json"] != nil {
			o.body, o.bodyRequired = body.Content["application/json"].Schema.Value, body.Required
		}
	}
	if op.Security != nil {
		security = *op.Security
	}
	o.role, err = access.ParseRole(security[0]["token"][0])
	return o, err
}

// enforce is middleware that runs once a request has been routed.
func (c *contract) enforce(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		ctx := r.Context()
		op := c.operations[r.Method+" "+chi.RouteContext(ctx).RoutePattern()]
		principal, _ := access.From(ctx)
		exchangeOf(ctx).actor = principal.Name
		if !op.stream {
			var cancel context.CancelFunc
			ctx, cancel = context.WithTimeout(ctx, c.timeout)
			defer cancel()
		}
		lease := c.svc.Admission().Lease()
		defer lease.Release()
		r = r.WithContext(admit.With(ctx, lease))
		r.Body = newRequestBody(w, r)
		if err := c.check(op, r); err != nil {
			writeProblem(w, r, err)
			return
		}
		next.ServeHTTP(w, r)
	})
}

func (c *contract) check(op *operation, r *http.Request) error {
	if err := access.Require(r.Context(), op.role); err != nil {
		return err
	}
	if err := op.checkQuery(r.URL.RawQuery); err != nil {
		return err
	}
	for _, p := range op.pathNumbers {
		if err := checkParameter(p.Name, chi.URLParam(r, p.Name), p.Schema.Value); err != nil {
			return err
		}
	}
	if encoding := strings.ToLower(r.Header.Get("Content-Encoding")); !slices.Contains([]string{"", "identity", "gzip", "x-gzip"}, encoding) {
		return fault.Malformed.New("unsupported_encoding", "Content-Encoding %q is not supported; use gzip or none", encoding)
	}
	if op.body == nil {
		return nil
	}
	text, err := readJSON(r.Context(), r.Body, c.svc.Limits())
	if err == nil && (len(text) > 0 || op.bodyRequired) {
		text, err = checkJSON(text, op.body)
	}
	r.Body = io.NopCloser(bytes.NewReader(text))
	return err
}

func (op *operation) checkQuery(raw string) error {
	query, err := url.ParseQuery(raw)
	if err != nil {
		return fault.Malformed.New("invalid_parameter", "the query cannot be read: %v", err)
	}
	for name, values := range query {
		p := op.query[name]
		if p == nil {
			return fault.Malformed.New("unknown_parameter", "there is no query parameter %q; this route takes: %s", name, listOrNone(maps.Keys(op.query)))
		}
		if len(values) > 1 {
			return fault.Malformed.New("invalid_parameter", "%s is given %d times; give it once", name, len(values))
		}
		if err := checkParameter(name, values[0], p.Schema.Value); err != nil {
			return err
		}
	}
	for name, p := range op.query {
		if p.Required && !query.Has(name) {
			return fault.Malformed.New("missing_parameter", "the query parameter %s is required. %s", name, p.Description)
		}
	}
	return nil
}
