// Package console serves the analyst's console: static pages that call the
// public API from the browser, and need nothing from any other host.
//
// The files under static are served as they are written. There is no build
// step; "npm ci && npm run check" in this folder type-checks and lints them.
package console

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"fmt"
	"net/http"
	"path"
	"strings"
	"time"
)

//go:embed static
var static embed.FS

// policy lets a page run only the console's own files and talk only to its own
// service. Trusted Types with no policy makes the browser refuse to parse any
// string as HTML. Heat maps are images in data URLs.
const policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'"

// contentTypes stands in for package mime, whose answers depend on the system's
// own tables. A browser refuses a module of the wrong type.
var contentTypes = map[string]string{
	".css":  "text/css; charset=utf-8",
	".html": "text/html; charset=utf-8",
	".js":   "text/javascript; charset=utf-8",
	".svg":  "image/svg+xml",
}

// Handler serves the page at "/" and its assets under "/console/". They hold no
// data and need no token. Other paths go to notFound.
func Handler(notFound http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		name, ok := fileName(r.URL.Path)
		content, err := static.ReadFile(name)
		if !ok || err != nil {
			notFound.ServeHTTP(w, r)
			return
		}
		sum := sha256.Sum256(content)
		h := w.Header()
		h.Set("Content-Type", contentTypes[path.Ext(name)])
		h.Set("Content-Security-Policy", policy)
		h.Set("X-Content-Type-Options", "nosniff")
		h.Set("Referrer-Policy", "no-referrer")
		// A browser asks each time, so that an upgrade never mixes old modules with new.
		h.Set("Cache-Control", "no-cache")
		h.Set("ETag", fmt.Sprintf(`"%x"`, sum[:12]))
		http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(content))
	})
}

// fileName returns the embedded file that a URL's path stands for. The page's
// links are relative, so it is served at the root alone.
func fileName(urlPath string) (name string, ok bool) {
	if urlPath == "/" {
		return "static/index.html", true
	}
	name, ok = strings.CutPrefix(urlPath, "/console/")
	return "static/" + name, ok && name != "index.html"
}
