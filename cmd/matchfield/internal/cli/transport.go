package cli

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"
)

const (
	maxRetries   = 5
	maxRetryWait = time.Minute // a service that asks for more is taken to be away
	dialTimeout  = 10 * time.Second
)

// transport sends the generated client's requests: with the token, again
// after a 429 or 503, and with errors that say what to do.
type transport struct {
	server  *url.URL
	token   string
	http    *http.Client
	retries int
	note    func(format string, args ...any)
}

func newTransport(server, token string) (*transport, error) {
	if !strings.Contains(server, "://") {
		server = "http://" + server
	}
	u, err := url.Parse(server)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Host == "" || u.RawQuery != "" {
		return nil, exitUsage.errorf("--server or %s is not a URL such as %s", serverVariable, defaultServer)
	}
	if token = strings.TrimSpace(token); clean(token) != token {
		return nil, exitDenied.errorf("the token has control characters")
	}
	base := http.DefaultTransport.(*http.Transport).Clone()
	base.DialContext = dial
	// Following a redirect would turn a POST into a GET.
	stay := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return &transport{server: u, token: token, http: &http.Client{Transport: base, CheckRedirect: stay}}, nil
}

// Do implements client.HttpRequestDoer.
func (t *transport) Do(req *http.Request) (*http.Response, error) {
	if t.token != "" {
		req.Header.Set("Authorization", "Bearer "+t.token)
	}
	if body, ok := req.Body.(*fileBody); ok {
		req.GetBody, req.ContentLength = body.again, body.length()
		req.Header.Set("Expect", "100-continue") // so that a refusal comes before gigabytes go
	}
	for retry := 1; ; retry++ {
		response, err := t.http.Do(req)
		if err != nil {
			return nil, t.explain(req.Context(), err)
		}
		if to := response.Header.Get("Location"); response.StatusCode/100 == 3 {
			response.Body.Close()
			return nil, exitUnavailable.errorf("%s redirects to %s; give the service's own address with --server", t.server.Redacted(), to)
		}
		wait, busy := retryAfter(response)
		if !busy || retry > t.retries || wait > maxRetryWait {
			return response, nil
		}
		response.Body.Close()
		t.note("The service answered %s; trying again in %s (%d of %d).", response.Status, wait, retry, t.retries)
		if err := sleep(req.Context(), wait); err != nil {
			return nil, err
		}
		if req = req.Clone(req.Context()); req.GetBody != nil {
			if req.Body, err = req.GetBody(); err != nil {
				return nil, err
			}
		}
	}
}

// retryAfter reports whether a response invites another try, and after how long.
func retryAfter(response *http.Response) (wait time.Duration, busy bool) {
	if response.StatusCode != http.StatusTooManyRequests && response.StatusCode != http.StatusServiceUnavailable {
		return 0, false
	}
	header := response.Header.Get("Retry-After")
	if seconds, err := strconv.ParseUint(header, 10, 32); err == nil {
		return time.Duration(seconds) * time.Second, true
	}
	if at, err := http.ParseTime(header); err == nil {
		return max(0, time.Until(at).Round(time.Second)), true
	}
	return time.Second, true
}

func (t *transport) explain(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if local, ok := errors.AsType[exitError](err); ok { // from reading a file for the body
		return local
	}
	server := t.server.Redacted()
	if e, ok := errors.AsType[*url.Error](err); ok {
		err = e.Err
	}
	if _, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return exitUnavailable.errorf("the certificate of %s is not trusted: %w", server, err)
	}
	if e, ok := errors.AsType[*net.OpError](err); ok && e.Op == "dial" {
		return exitUnavailable.errorf("no service answers at %s (%w)\nStart one with 'matchfield serve', or name another with --server or %s.", server, e.Err, serverVariable)
	}
	return exitError{fmt.Errorf("the connection to %s failed: %w", server, err), exitUnavailable}
}

// patientConn holds back a failed write until the connection is closed, or for a moment. A service that
// refuses a long body midway answers and hangs up, and net/http reports whichever of the two it sees first.
type patientConn struct {
	net.Conn
	open   context.Context
	closed context.CancelFunc
}

func dial(ctx context.Context, network, address string) (net.Conn, error) {
	conn, err := (&net.Dialer{Timeout: dialTimeout}).DialContext(ctx, network, address)
	if err != nil {
		return nil, err
	}
	c := &patientConn{Conn: conn}
	c.open, c.closed = context.WithCancel(context.WithoutCancel(ctx))
	return c, nil
}

func (c *patientConn) Write(p []byte) (int, error) {
	n, err := c.Conn.Write(p)
	if err != nil {
		_ = sleep(c.open, time.Second) // cut short by Close
	}
	return n, err
}

func (c *patientConn) Close() error {
	c.closed()
	return c.Conn.Close()
}

func sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(d):
		return nil
	}
}
