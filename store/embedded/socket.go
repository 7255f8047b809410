package embedded

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

const (
	superuser = "matchfield"
	database  = "matchfield"

	port       = "5432" // only names the socket
	socketName = ".s.PGSQL." + port
	// maxSocketPath is the limit on macOS and the BSDs; Linux allows 107 bytes.
	maxSocketPath = 103

	connectTimeout = 10 * time.Second
)

// plainPath matches paths that need no escaping in a URL. Clients disagree
// about spaces, and take a comma to separate hosts even when it is escaped.
var plainPath = regexp.MustCompile(`^[A-Za-z0-9/._-]+$`)

// connectionURL spells out what PGPORT, PGUSER or PGSSLMODE would otherwise decide.
func connectionURL(socketDir, database string) string {
	return fmt.Sprintf("postgres:///%s?host=%s&port=%s&user=%s&sslmode=disable", database, socketDir, port, superuser)
}

// socketDir returns a path by which clients reach the socket's folder: its
// own where that is short and plain, or else a symbolic link, made if missing.
func (f folder) socketDir() (string, error) {
	home := f.path(homeDir)
	if len(filepath.Join(home, socketName)) <= maxSocketPath && plainPath.MatchString(home) {
		return home, nil
	}
	link := f.socketLink()
	if err := makePrivateDir(filepath.Dir(link)); err != nil {
		return "", fmt.Errorf("the data folder's path does not suit a socket, and a link to it cannot be made: %w", err)
	}
	if err := os.Symlink(home, link); err != nil && !errors.Is(err, fs.ErrExist) {
		return "", err
	}
	return link, nil
}

// socketLink ignores TMPDIR, which may itself be long and differs between
// processes that must agree on the URL.
func (f folder) socketLink() string {
	sum := sha256.Sum256([]byte(f))
	return fmt.Sprintf("/tmp/matchfield-%d/%x", os.Geteuid(), sum[:12])
}

func (f folder) removeSocketLink() {
	link := f.socketLink()
	if checkPrivateDir(filepath.Dir(link)) == nil {
		_ = os.Remove(link) // most folders need none
	}
}

func makePrivateDir(dir string) error {
	if err := os.Mkdir(dir, 0o700); err != nil && !errors.Is(err, fs.ErrExist) {
		return err
	}
	return checkPrivateDir(dir)
}

// checkPrivateDir fails if another user could have put something in dir.
func checkPrivateDir(dir string) error {
	info, err := os.Lstat(dir)
	if err != nil {
		return err
	}
	if uid, _ := owner(info); !info.IsDir() || uid != os.Geteuid() || info.Mode().Perm()&0o077 != 0 {
		return fmt.Errorf("%s is not a folder private to this user: remove it, or choose a short --data-dir without spaces", dir)
	}
	return nil
}

func connect(ctx context.Context, url string) (*pgconn.PgConn, error) {
	ctx, cancel := context.WithTimeout(ctx, connectTimeout)
	defer cancel()
	return pgconn.Connect(ctx, url)
}

func ping(ctx context.Context, url string) error {
	conn, err := connect(ctx, url)
	if err != nil {
		return err
	}
	return conn.Close(ctx)
}
