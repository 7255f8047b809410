package embedded

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"time"
)

// The layout of a data folder.
const (
	claimFile  = "matchfield.lock" // locked by the process that called Start; marks the folder as ours
	familyFile = "postgres.lock"   // locked while any Postgres process lives; holds the server's pid
	logFile    = "postgres.log"
	homeDir    = "postgres"      // private to the server's account; holds the socket
	dataDir    = "postgres/data" // PGDATA
	stagingDir = "postgres/data.new"
)

// claimPatience covers a holder that has been killed but is not yet gone, and
// the instant for which RunningURL tests the lock.
const claimPatience = 500 * time.Millisecond

// DefaultDir returns the data folder to use when none is named:
// /var/lib/matchfield for root, and otherwise matchfield in $XDG_DATA_HOME or
// ~/.local/share. On macOS it is in Library/Application Support.
func DefaultDir() (string, error) {
	home, _ := os.UserHomeDir() // not every case needs one
	return defaultDir(runtime.GOOS, os.Geteuid() == 0, home, os.Getenv("XDG_DATA_HOME"))
}

func defaultDir(goos string, root bool, home, xdgDataHome string) (string, error) {
	switch {
	case root && goos == "darwin":
		return "/Library/Application Support/matchfield", nil
	case root:
		return "/var/lib/matchfield", nil
	case filepath.IsAbs(xdgDataHome):
		return filepath.Join(xdgDataHome, "matchfield"), nil
	case home == "":
		return "", errors.New("there is no default data folder because HOME is not set: name one with --data-dir")
	case goos == "darwin":
		return filepath.Join(home, "Library", "Application Support", "matchfield"), nil
	}
	return filepath.Join(home, ".local", "share", "matchfield"), nil
}

// folder is the absolute path of a data folder.
type folder string

func newFolder(dir string) (folder, error) {
	if !supported {
		return "", fmt.Errorf("embedded Postgres on %s: %w: install PostgreSQL and pass --database-url", runtime.GOOS, errors.ErrUnsupported)
	}
	if dir == "" {
		return "", errors.New("the data folder's name is empty")
	}
	abs, err := filepath.Abs(dir)
	return folder(abs), err
}

func (f folder) path(elem ...string) string {
	return filepath.Join(string(f), filepath.Join(elem...))
}

// claim creates the folder if need be and locks it until the file is closed.
// The kernel drops the lock when the process dies, so it cannot go stale.
func (f folder) claim(ctx context.Context) (*os.File, error) {
	// Others may pass through but not list: under root the server is one of them.
	if err := os.MkdirAll(string(f), 0o711); err != nil {
		return nil, fmt.Errorf("create the data folder: %w", err)
	}
	if err := f.refuseForeign(); err != nil {
		return nil, err
	}
	file, err := f.open(claimFile, os.O_RDWR)
	if err != nil {
		return nil, err
	}
	inUse := fmt.Errorf("%w: another process runs Postgres in %s; stop it, or choose another --data-dir", ErrInUse, f)
	ctx, cancel := context.WithTimeoutCause(ctx, claimPatience, inUse)
	defer cancel()
	if err := poll(ctx, func() (bool, error) { return tryLock(file, true) }); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return file, nil
}

// claimed reports whether a live process holds the folder. It creates nothing.
func (f folder) claimed() (bool, error) {
	file, err := os.Open(f.path(claimFile))
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	if err != nil {
		return false, explainPermission(err)
	}
	defer file.Close()
	free, err := tryLock(file, false)
	return !free, err
}

// refuseForeign fails unless the folder is empty or was made by this package.
func (f folder) refuseForeign() error {
	entries, err := os.ReadDir(string(f))
	if err != nil {
		return explainPermission(err)
	}
	// A backup may leave lock files out, so the layout identifies a folder too.
	if exists(f.path(claimFile)) || exists(f.path(logFile)) && exists(f.path(dataDir, "PG_VERSION")) {
		return nil
	}
	if exists(f.path("PG_VERSION")) {
		return fmt.Errorf("%s holds a Postgres cluster that Matchfield did not make: start that server and pass --database-url, or choose another --data-dir", f)
	}
	for _, e := range entries {
		if name := e.Name(); name != "lost+found" && name != ".DS_Store" {
			return fmt.Errorf("%s is not a Matchfield data folder and is not empty (it holds %q): choose a new or empty --data-dir", f, name)
		}
	}
	return nil
}

// open opens or creates one of the folder's own files. Root gives it to the
// folder's owner, so that one run under sudo does not lock that user out.
func (f folder) open(name string, flag int) (*os.File, error) {
	file, err := os.OpenFile(f.path(name), flag|os.O_CREATE|noFollow, 0o600)
	if err != nil {
		return nil, explainPermission(err)
	}
	if os.Geteuid() != 0 {
		return file, nil
	}
	info, err := os.Stat(string(f))
	if err == nil {
		err = file.Chown(owner(info))
	}
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return file, nil
}

// major returns the Postgres major version of the data, or 0 if there is none yet.
func (f folder) major() (int, error) {
	entries, err := os.ReadDir(f.path(dataDir))
	if errors.Is(err, fs.ErrNotExist) || err == nil && len(entries) == 0 {
		return 0, nil
	}
	text, err := os.ReadFile(f.path(dataDir, "PG_VERSION"))
	if errors.Is(err, fs.ErrPermission) {
		return 0, explainPermission(err)
	}
	major, _ := strconv.Atoi(strings.TrimSpace(string(text)))
	if major <= 0 {
		return 0, fmt.Errorf("%s is missing or damaged; nothing was changed: restore the folder from a backup, or choose another --data-dir", f.path(dataDir, "PG_VERSION"))
	}
	return major, nil
}

func explainPermission(err error) error {
	if errors.Is(err, fs.ErrPermission) {
		return fmt.Errorf("%w: run as the user who owns the data folder, or choose another --data-dir", err)
	}
	return err
}
