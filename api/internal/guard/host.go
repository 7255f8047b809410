package guard

import (
	"fmt"
	"net"
	"net/netip"
	"regexp"
	"strings"

	"github.com/matchfield/matchfield/internal/fault"
)

// checkHost refuses a request addressed to a name that is not ours. A page can
// point its own name at this machine (DNS rebinding), and the browser then treats
// an open service as that page's own; only the Host header gives it away.
func (g *guard) checkHost(header string) error {
	name := hostName(header)
	if name == "localhost" || g.hosts[name] {
		return nil
	}
	// An address cannot be rebound, and beyond loopback ours may be any that is forwarded here.
	if ip, err := netip.ParseAddr(name); err == nil && (ip.IsLoopback() || !g.loopback) {
		return nil
	}
	return fault.Forbidden.New("foreign_host",
		"the service has no tokens, and does not answer to the host %q; use localhost, name the host with --allowed-host, or create a token", name)
}

// hostName returns the host of a Host header in lower case, without its port, brackets or final dot.
func hostName(header string) string {
	host, _, err := net.SplitHostPort(header)
	if err != nil {
		host = strings.Trim(header, "[]")
	}
	return strings.TrimSuffix(strings.ToLower(host), ".")
}

var hostPattern = regexp.MustCompile(`^[a-z0-9_.:-]+$`)

func parseHosts(hosts []string) (map[string]bool, error) {
	names := map[string]bool{}
	for _, h := range hosts {
		name := hostName(h)
		if !hostPattern.MatchString(name) || strings.Contains(h, "/") {
			return nil, fmt.Errorf("--allowed-host %q is not a host name; write it like matchfield.example.org", h)
		}
		names[name] = true
	}
	return names, nil
}
