package embedded

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"time"

	embeddedpostgres "github.com/fergusstrange/embedded-postgres/v2"
)

const (
	// downloadMajor is the version fetched for a new data folder.
	downloadMajor   = 17
	downloadTimeout = 10 * time.Minute
)

// releases are those whose SHA-256 the library pins.
var releases = map[int]embeddedpostgres.PostgresVersion{
	15: embeddedpostgres.V15,
	16: embeddedpostgres.V16,
	17: embeddedpostgres.V17,
	18: embeddedpostgres.V18,
}

// downloader fetches, verifies and caches binaries. Only that part of
// embedded-postgres is used: its server needs a second downloaded program.
type downloader struct {
	cacheDir string // "" if this user has none
	baseURL  string // "" for the library's own addresses
}

func systemDownloader() downloader {
	// Root's own cache is in its home, where the server's account may not go.
	base := "/var/cache"
	switch {
	case os.Geteuid() != 0:
		var err error
		if base, err = os.UserCacheDir(); err != nil {
			return downloader{}
		}
	case runtime.GOOS == "darwin":
		base = "/Library/Caches"
	}
	return downloader{cacheDir: filepath.Join(base, "matchfield", "postgres")}
}

// fetch returns the folder of a release's programs, using the network only if
// the release is not in the cache. A major of 0 means downloadMajor.
func (d downloader) fetch(ctx context.Context, major int, as *account, log *slog.Logger) (string, error) {
	release, ok := releases[cmp.Or(major, downloadMajor)]
	if !ok {
		return "", fmt.Errorf("no release of version %d is pinned", major)
	}
	if d.cacheDir == "" {
		return "", fmt.Errorf("there is no cache folder for release %s: set HOME", release)
	}
	if err := os.MkdirAll(d.cacheDir, 0o755); err != nil {
		return "", err
	}
	request := embeddedpostgres.BinaryRequest{Version: release, GOOS: runtime.GOOS, GOARCH: runtime.GOARCH}
	provider := embeddedpostgres.DownloadProvider{
		CacheDir: d.cacheDir, BaseURL: d.baseURL, Client: &http.Client{Timeout: downloadTimeout}, Offline: true,
	}
	installation, err := provider.Acquire(ctx, request)
	if err != nil {
		log.InfoContext(ctx, "no suitable Postgres is installed; downloading one", "release", string(release), "cache", d.cacheDir)
		provider.Offline = false
		if installation, err = provider.Acquire(ctx, request); err != nil {
			return "", err
		}
	}
	// The lease only guards against the library's pruning, which never runs on this cache.
	if err := installation.Release(); err != nil {
		return "", err
	}
	if as != nil {
		if err := d.share(installation.Dir); err != nil {
			return "", err
		}
	}
	return filepath.Join(installation.Dir, "bin"), nil
}

// share lets the server's account read a release that root has unpacked. The
// library makes the release's own folder private, and a umask may do the rest.
func (d downloader) share(release string) error {
	for _, dir := range []string{filepath.Dir(d.cacheDir), d.cacheDir} {
		if err := os.Chmod(dir, 0o755); err != nil {
			return err
		}
	}
	return filepath.WalkDir(filepath.Dir(release), func(path string, entry os.DirEntry, err error) error {
		if err != nil || entry.Type()&os.ModeSymlink != 0 {
			return err
		}
		info, err := entry.Info()
		if err != nil {
			return err
		}
		readExecute := info.Mode().Perm() & 0o500
		return os.Chmod(path, info.Mode().Perm()|readExecute>>3|readExecute>>6)
	})
}
