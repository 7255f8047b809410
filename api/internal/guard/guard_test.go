package guard_test

import (
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"strings"
	"testing"

	"github.com/matchfield/matchfield/api/internal/guard"
	"github.com/matchfield/matchfield/internal/access"
	"github.com/matchfield/matchfield/internal/fault"
)

// The addresses only describe a listener: requests are handed to the handler directly.
var (
	loopback = net.TCPAddrFromAddrPort(netip.MustParseAddrPort("127.0.0.1:8080"))
	public   = net.TCPAddrFromAddrPort(netip.MustParseAddrPort("[::]:8080"))
	secret   = access.NewSecret()
	oneToken = map[access.Digest]access.Principal{access.DigestOf(secret): {Name: "analyst", Role: access.Curate}}
)

func keyring(tokens map[access.Digest]access.Principal) *access.Keyring {
	keys := new(access.Keyring)
	keys.Replace(tokens)
	return keys
}

// service answers with the caller's name, or the code of the fault that refused it.
type service struct {
	*testing.T
	handler http.Handler
}

func serve(t *testing.T, cfg guard.Config) service {
	t.Helper()
	cfg.WriteError = func(w http.ResponseWriter, _ *http.Request, err error) {
		f, _ := errors.AsType[*fault.Error](err)
		if strings.Contains(f.Detail, access.SecretPrefix) {
			t.Errorf("a secret is in %q", f.Detail)
		}
		fmt.Fprint(w, f.Code)
	}
	wrap, err := guard.New(cfg)
	if err != nil {
		t.Fatal(err)
	}
	return service{t, wrap(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if err := access.Require(r.Context(), access.Curate); err != nil {
			cfg.WriteError(w, r, err)
			return
		}
		p, _ := access.From(r.Context())
		fmt.Fprint(w, p.Name)
	}))}
}

// want checks the answer to a request, whose headers are written "Name: value".
func (s service) want(answer, method string, headers ...string) http.Header {
	s.Helper()
	r := httptest.NewRequestWithContext(s.Context(), method, "http://localhost:8080/", nil)
	for _, h := range headers {
		if name, value, _ := strings.Cut(h, ": "); name == "Host" {
			r.Host = value
		} else {
			r.Header.Set(name, value)
		}
	}
	w := httptest.NewRecorder()
	s.handler.ServeHTTP(w, r)
	if got := w.Body.String(); got != answer {
		s.Errorf("%s %q: got %q, want %q", method, headers, got, answer)
	}
	return w.Header()
}

func TestTokens(t *testing.T) {
	s := serve(t, guard.Config{Keys: keyring(oneToken), Addr: public})
	s.want("analyst", "POST", "Authorization: Bearer "+secret, "Host: any.example")
	s.want("analyst", "GET", "Authorization: bearer  "+secret)
	s.want("token_required", "GET")
	s.want("token_required", "GET", "Authorization: Basic "+secret)
	s.want("invalid_token", "GET", "Authorization: Bearer")
	s.want("invalid_token", "GET", "Authorization: Bearer "+access.NewSecret())
}

func TestOpenMode(t *testing.T) {
	for name, c := range map[string]struct {
		cfg          guard.Config
		afterRevoked string
	}{
		"loopback":        {guard.Config{Addr: loopback}, "anonymous"},
		"allow anonymous": {guard.Config{Addr: public, AllowAnonymous: true}, "token_required"},
	} {
		t.Run(name, func(t *testing.T) {
			c.cfg.Keys = keyring(nil)
			s := serve(t, c.cfg)
			s.want("anonymous", "POST")
			s.want("anonymous", "POST", "Authorization: Bearer stale")
			c.cfg.Keys.Replace(oneToken)
			s.want("token_required", "GET")
			c.cfg.Keys.Replace(nil)
			s.want(c.afterRevoked, "GET")
		})
	}
}

func TestStaysClosed(t *testing.T) {
	if _, err := guard.New(guard.Config{Keys: keyring(nil), Addr: public}); err == nil || !strings.Contains(err.Error(), "without a token") {
		t.Errorf("New on a public address with no token: %v", err)
	}
	keys := keyring(oneToken)
	s := serve(t, guard.Config{Keys: keys, Addr: public})
	keys.Replace(nil)
	s.want("token_required", "GET")
	s.want("invalid_token", "GET", "Authorization: Bearer "+secret)
	serve(t, guard.Config{Keys: new(access.Keyring), Addr: loopback}).want("token_required", "GET")
}

func TestHosts(t *testing.T) {
	s := serve(t, guard.Config{Keys: keyring(nil), Addr: loopback, AllowedHosts: []string{"Lab.example:443"}})
	for _, host := range []string{"localhost", "LOCALHOST.:1", "127.0.0.1:8080", "[::1]:8080", "[::1]", "lab.example:8080"} {
		s.want("anonymous", "GET", "Host: "+host)
	}
	for _, host := range []string{"", "other.example", "localhost.other.example", "127.0.0.1.other.example", "192.0.2.1:8080"} {
		s.want("foreign_host", "GET", "Host: "+host)
	}
	s = serve(t, guard.Config{Keys: keyring(nil), Addr: public, AllowAnonymous: true})
	s.want("anonymous", "GET", "Host: 192.0.2.1:8080")
	s.want("foreign_host", "GET", "Host: other.example")
}

func TestCrossSiteWrites(t *testing.T) {
	s := serve(t, guard.Config{Keys: keyring(nil), Addr: loopback})
	for _, method := range []string{"POST", "PUT", "PATCH", "DELETE"} {
		s.want("cross_site_request", method, "Sec-Fetch-Site: cross-site")
		s.want("cross_site_request", method, "Sec-Fetch-Site: same-site", "Origin: http://localhost:3000")
		s.want("cross_site_request", method, "Origin: null")
		s.want("anonymous", method, "Sec-Fetch-Site: same-origin")
		s.want("anonymous", method, "Origin: http://localhost:8080")
	}
	if h := s.want("anonymous", "GET", "Origin: https://other.example"); h.Get("Access-Control-Allow-Origin") != "" {
		t.Error("another site may read the answer")
	}
}

func TestCORS(t *testing.T) {
	const app, other, allow = "Origin: https://app.example", "Origin: https://other.example", "Access-Control-Allow-Origin"
	keys := keyring(nil)
	s := serve(t, guard.Config{Keys: keys, Addr: loopback, CORSOrigins: []string{"https://App.example:443/", "*"}})
	h := s.want("anonymous", "POST", app, "Sec-Fetch-Site: cross-site")
	if h.Get(allow) != "https://app.example" || !strings.HasSuffix(h.Get("Access-Control-Expose-Headers"), "Etag, Location, Retry-After") {
		t.Errorf("response headers %v", h)
	}
	if s.want("cross_site_request", "POST", other).Get(allow) != "" {
		t.Error("* counts while the service is open")
	}

	keys.Replace(oneToken)
	for name, h := range map[string]http.Header{
		"preflight": s.want("", "OPTIONS", app, "Access-Control-Request-Method: PATCH",
			"Access-Control-Request-Headers: authorization,content-encoding,content-type,if-match,last-event-id"),
		"refusal": s.want("invalid_token", "GET", app, "Authorization: Bearer x"),
		"any":     s.want("analyst", "POST", other, "Authorization: Bearer "+secret),
	} {
		if h.Get(allow) == "" {
			t.Errorf("%s: the page may not read it: %v", name, h)
		}
	}
}

func TestBadConfiguration(t *testing.T) {
	for _, origin := range []string{"", "app.example", "https://app.example/path", "https://*.example", "null", "https://u@app.example"} {
		if _, err := guard.New(guard.Config{Keys: keyring(nil), Addr: loopback, CORSOrigins: []string{origin}}); err == nil {
			t.Errorf("accepted the origin %q", origin)
		}
	}
	for _, host := range []string{"", "*", "http://lab.example"} {
		if _, err := guard.New(guard.Config{Keys: keyring(nil), Addr: loopback, AllowedHosts: []string{host}}); err == nil {
			t.Errorf("accepted the host %q", host)
		}
	}
}
