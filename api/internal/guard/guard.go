// Package guard is the middleware that decides who is calling, and keeps web
// pages from using a visitor's browser against the service.
//
// It puts the caller's principal in the request's context. A request without a
// token passes with none, and each operation that is not public refuses it with
// access.Require.
package guard

import (
	"fmt"
	"net"
	"net/http"
	"strings"

	"github.com/matchfield/matchfield/internal/access"
	"github.com/matchfield/matchfield/internal/fault"
)

// Config configures the guard of one listener.
type Config struct {
	// Keys holds the live tokens. It must have been loaded.
	Keys *access.Keyring
	// Addr is the address that the listener is bound to.
	Addr net.Addr
	// AllowAnonymous lets a listener that is not on loopback be open while there are no tokens.
	AllowAnonymous bool
	// CORSOrigins are the web origins that may call the service. "*" stands for all,
	// except while the service is open.
	CORSOrigins []string
	// AllowedHosts are further names by which an open service may be addressed.
	AllowedHosts []string
	// WriteError answers a refused request.
	WriteError func(http.ResponseWriter, *http.Request, error)
}

type guard struct {
	Config
	loopback bool
	hosts    map[string]bool
	origins  *origins
}

// New returns the middleware. It fails if the listener would be reachable from
// other machines with no token to protect it, unless cfg.AllowAnonymous is set.
func New(cfg Config) (func(http.Handler) http.Handler, error) {
	tcp, isTCP := cfg.Addr.(*net.TCPAddr)
	g := &guard{Config: cfg, loopback: isTCP && tcp.IP.IsLoopback()}
	if !g.loopback && !cfg.AllowAnonymous && cfg.Keys.Empty() {
		return nil, fmt.Errorf("will not listen on %s without a token, as anyone who can reach it could change or delete everything: "+
			"run \"matchfield token create --name NAME --role admin\" first, listen on 127.0.0.1, or pass --allow-anonymous", cfg.Addr)
	}
	var err error
	if g.hosts, err = parseHosts(cfg.AllowedHosts); err != nil {
		return nil, err
	}
	if g.origins, err = parseOrigins(cfg.CORSOrigins); err != nil {
		return nil, err
	}
	return g.wrap, nil
}

// open reports whether callers need no token. Beyond loopback, the first token
// closes the service until it is restarted, so that no revocation can open it.
func (g *guard) open() bool {
	return g.Keys.Empty() && (g.loopback || g.AllowAnonymous && !g.Keys.Used())
}

func (g *guard) wrap(next http.Handler) http.Handler {
	// CORS goes outside, so that a page may read why it was refused.
	return g.origins.cors(g.open, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		p, known, err := g.check(r)
		if err != nil {
			g.WriteError(w, r, err)
			return
		}
		ctx := r.Context()
		if known {
			ctx = access.WithRecheck(access.With(ctx, p), func() bool {
				now, _, err := g.check(r)
				return err == nil && now == p
			})
		}
		next.ServeHTTP(w, r.WithContext(ctx))
	}))
}

func (g *guard) check(r *http.Request) (p access.Principal, known bool, err error) {
	open := g.open()
	if err := g.origins.checkWrite(r, open); err != nil {
		return p, false, err
	}
	if open {
		return access.Principal{Name: access.AnonymousName, Role: access.Admin}, true, g.checkHost(r.Host)
	}
	scheme, secret, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return p, false, nil
	}
	if p, known = g.Keys.Lookup(strings.TrimSpace(secret)); !known {
		return p, false, fault.Unauthenticated.New("invalid_token", "the token is unknown or has been revoked")
	}
	return p, true, nil
}
