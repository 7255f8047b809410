//go:build unix

package embedded

import (
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strings"
	"testing"
)

// mirror returns a finder with nothing installed, which downloads from a server
// on loopback, and the paths that the server is asked for.
func mirror(t *testing.T, status int) (finder, <-chan string) {
	t.Helper()
	requests := make(chan string, 16)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		requests <- r.URL.Path
		w.WriteHeader(status)
		_, _ = io.WriteString(w, "not the pinned archive")
	}))
	t.Cleanup(server.Close)
	cache := filepath.Join(newDir(t, 0o711), "matchfield", "postgres")
	return finder{download: downloader{cacheDir: cache, baseURL: server.URL}}, requests
}

func TestFailedDownloadGivesTheInstallCommand(t *testing.T) {
	t.Parallel()
	for status, cause := range map[int]string{http.StatusNotFound: "HTTP 404", http.StatusOK: "SHA-256 mismatch"} {
		find, requests := mirror(t, status)
		f := folder(newDir(t, 0o711))
		_, err := start(t.Context(), string(f), Options{}, find)
		wantError(t, err, "is not installed", cause, "Install it with `", "--database-url")
		if len(requests) != 1 || !strings.Contains(<-requests, string(releases[downloadMajor])) {
			t.Error("the default release was not asked for exactly once")
		}
		wantUnchanged(t, f, map[string]string{claimFile: ""})
	}
}

func TestEveryReleaseIsPinned(t *testing.T) {
	t.Parallel()
	find, requests := mirror(t, http.StatusNotFound)
	for major, release := range releases {
		_, err := find.find(t.Context(), major, nil, quiet)
		wantError(t, err, "HTTP 404")
		if len(requests) != 1 || !strings.HasPrefix(<-requests, "/"+string(release)+"/") {
			t.Errorf("data of version %d did not ask for %s", major, release)
		}
	}
	_, err := find.find(t.Context(), 12, nil, quiet)
	wantError(t, err, "no release of version 12 is pinned")
}

func TestInstalledBinariesNeedNoNetwork(t *testing.T) {
	t.Parallel()
	find, requests := mirror(t, http.StatusNotFound)
	find.path = []string{realBinaries(t).dir}
	if _, err := find.find(t.Context(), 0, nil, quiet); err != nil || len(requests) > 0 {
		t.Errorf("got %v after %d requests", err, len(requests))
	}
}

// No archive but the real one matches the pinned checksum, so this test lays
// out the cache as a finished download leaves it, under the strictest umask.
func TestCachedReleaseIsUsedOffline(t *testing.T) {
	t.Parallel()
	find, requests := mirror(t, http.StatusNotFound)
	_, err := find.find(t.Context(), 0, nil, quiet)
	wantError(t, err, "HTTP 404")
	archive := path.Base(<-requests)
	name, digest := strings.TrimSuffix(archive, ".tar.gz"), pinnedDigest(t, archive)

	entry := filepath.Join(find.download.cacheDir, name+"-"+digest[:16])
	bin := filepath.Join(entry, name, "bin")
	must(t, os.MkdirAll(bin, 0o700))
	want := fakeInstallation(t, bin, string(releases[downloadMajor]))
	for _, program := range []string{"pg_ctl", "psql", "createdb"} {
		must(t, os.WriteFile(filepath.Join(bin, program), nil, 0o700))
	}
	must(t, os.Chmod(filepath.Join(bin, "postgres"), 0o700))
	must(t, os.WriteFile(filepath.Join(entry, ".complete"), []byte(digest), 0o600))

	as, err := accountFor(folder(scratch))
	must(t, err)
	got, err := find.find(t.Context(), 0, as, quiet)
	if got.dir != want || len(requests) > 0 {
		t.Errorf("found %q, %v after %d requests; want %s", got.dir, err, len(requests), want)
	}
}

func pinnedDigest(t *testing.T, archive string) string {
	t.Helper()
	dir, err := exec.Command("go", "list", "-m", "-f", "{{.Dir}}", "github.com/fergusstrange/embedded-postgres/v2").Output()
	must(t, err)
	text, err := os.ReadFile(filepath.Join(strings.TrimSpace(string(dir)), "internal", "binaries", "manifest.json"))
	must(t, err)
	var manifest map[string]struct{ SHA256 string }
	must(t, json.Unmarshal(text, &manifest))
	return manifest[archive].SHA256
}
