package guard

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/rs/cors"

	"github.com/matchfield/matchfield/internal/fault"
)

const preflightMaxAgeS = 600

// origins is the web origins that may call the service.
type origins struct {
	listed     map[string]bool
	all        bool
	protection *http.CrossOriginProtection
}

func parseOrigins(list []string) (*origins, error) {
	o := &origins{listed: map[string]bool{}, protection: http.NewCrossOriginProtection()}
	for _, s := range list {
		if s == "*" {
			o.all = true
			continue
		}
		origin, ok := canonicalOrigin(s)
		if !ok || o.protection.AddTrustedOrigin(origin) != nil {
			return nil, fmt.Errorf("--cors-origin %q is not an origin; write it like https://example.org:8443, with no path, or as *", s)
		}
		o.listed[origin] = true
	}
	return o, nil
}

// canonicalOrigin spells an origin as a browser does.
func canonicalOrigin(s string) (string, bool) {
	s = strings.TrimSuffix(strings.ToLower(s), "/")
	u, err := url.Parse(s)
	if err != nil || u.Host == "" || s != u.Scheme+"://"+u.Host || strings.Contains(s, "*") {
		return "", false
	}
	defaultPort := map[string]string{"http": ":80", "https": ":443"}[u.Scheme]
	return strings.TrimSuffix(s, defaultPort), true
}

// cors answers preflights and marks responses for the origins. While the service
// is open "*" counts for nothing, or any page on the web could act as its admin.
func (o *origins) cors(open func() bool, next http.Handler) http.Handler {
	if !o.all && len(o.listed) == 0 {
		return next
	}
	return cors.New(cors.Options{
		AllowOriginFunc: func(origin string) bool { return o.listed[origin] || o.all && !open() },
		AllowedMethods: []string{
			http.MethodGet, http.MethodHead, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete,
		},
		AllowedHeaders: []string{
			"Accept", "Authorization", "Content-Encoding", "Content-Type", "If-Match", "If-None-Match", "Last-Event-ID",
		},
		ExposedHeaders: []string{"Content-Disposition", "ETag", "Location", "Retry-After"},
		MaxAge:         preflightMaxAgeS,
	}).Handler(next)
}

// checkWrite refuses a write that a browser makes for a page of another origin.
func (o *origins) checkWrite(r *http.Request, open bool) error {
	if o.all && !open || o.protection.Check(r) == nil {
		return nil
	}
	return fault.Forbidden.New("cross_site_request",
		"a page at %q may not write to this service; to let it, start the service with --cors-origin and that origin", r.Header.Get("Origin"))
}
