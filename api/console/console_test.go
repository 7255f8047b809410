package console_test

import (
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"path"
	"strings"
	"testing"

	"github.com/matchfield/matchfield/api/console"
)

func get(t *testing.T, target, etag string) *httptest.ResponseRecorder {
	t.Helper()
	r := httptest.NewRequestWithContext(t.Context(), http.MethodGet, target, http.NoBody)
	r.Header.Set("If-None-Match", etag)
	w := httptest.NewRecorder()
	console.Handler(http.NotFoundHandler()).ServeHTTP(w, r)
	return w
}

func TestEveryFileIsServed(t *testing.T) {
	types := map[string]string{".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
	etags := map[string]string{}
	err := fs.WalkDir(os.DirFS("static"), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		target := "/console/" + name
		if name == "index.html" {
			target = "/"
		}
		w := get(t, target, "")
		h := w.Header()
		if mediaType, _, _ := strings.Cut(h.Get("Content-Type"), ";"); w.Code != http.StatusOK || mediaType == "" || mediaType != types[path.Ext(name)] {
			t.Errorf("%s: status %d and type %q", target, w.Code, mediaType)
		}
		if policy := h.Get("Content-Security-Policy"); !strings.Contains(policy, "default-src 'none'") || strings.Contains(policy, "unsafe") {
			t.Errorf("%s: the policy is %q", target, policy)
		}
		etag := h.Get("ETag")
		if again := get(t, target, etag); again.Code != http.StatusNotModified || h.Get("Cache-Control") != "no-cache" {
			t.Errorf("%s: Cache-Control %q, and status %d when revalidated", target, h.Get("Cache-Control"), again.Code)
		}
		if other, taken := etags[etag]; taken {
			t.Errorf("%s has the ETag of %s", target, other)
		}
		etags[etag] = target
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestNothingElseIsServed(t *testing.T) {
	for _, target := range []string{"/main.js", "/console/", "/console/pages", "/console/index.html", "/console/../console.go", "/console/absent.js"} {
		if w := get(t, target, ""); w.Code != http.StatusNotFound {
			t.Errorf("%s: status %d, want 404", target, w.Code)
		}
	}
}
