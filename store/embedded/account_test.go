//go:build unix

package embedded

import (
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/matchfield/matchfield/internal/testdata"
)

// needRoot returns an ordinary account for root to act as. Without root, every
// other test already runs as an ordinary user.
func needRoot(t *testing.T) *account {
	t.Helper()
	if os.Geteuid() != 0 {
		testdata.Missing(t, "needs root")
	}
	const nobody = 65534
	return &account{nobody, nobody}
}

func TestRootUnderAPrivateFolder(t *testing.T) {
	t.Parallel()
	needRoot(t)
	private := newDir(t, 0o700)
	f := folder(filepath.Join(private, "data"))
	server, err := tryStart(t, f)
	if runtime.GOOS != "linux" {
		wantError(t, err, "may not enter", private)
		return
	}
	must(t, err)
	writeRow(t, server.URL())
	// Unlike most of the server's work, reading its configuration goes by absolute path.
	if n := query(t, server.URL(), "SELECT count(*) FROM pg_file_settings WHERE error IS NULL"); n == "0" {
		t.Error("the server cannot read its configuration")
	}

	info, err := os.Stat(private)
	must(t, err)
	if uid, _ := owner(info); uid != 0 || info.Mode().Perm() != 0o700 {
		t.Errorf("the private folder now has owner %d and mode %v", uid, info.Mode())
	}
	info, err = os.Stat(f.path(dataDir, pidFile))
	must(t, err)
	if uid, _ := owner(info); uid == 0 {
		t.Error("the server runs as root")
	}
}

func TestOrdinaryUserAndThenSudo(t *testing.T) {
	t.Parallel()
	user := needRoot(t)
	home := newDir(t, 0o700)
	must(t, os.Chown(home, user.uid, user.gid))
	f := folder(filepath.Join(home, "data"))

	s := startService(t, f, user)
	url := s.url(t)
	writeRow(t, url)
	s.interrupt(t)

	must(t, os.Remove(f.path(familyFile))) // so that root has a file to make
	server := mustStart(t, f)
	wantRow(t, url)
	must(t, server.Stop())
	must(t, filepath.Walk(home, func(path string, info fs.FileInfo, err error) error {
		if err != nil {
			return err
		}
		if uid, _ := owner(info); uid != user.uid {
			t.Errorf("after a run as root, %s belongs to user %d", path, uid)
		}
		return nil
	}))
}

func TestRootPassesOverBinariesOutOfReach(t *testing.T) {
	t.Parallel()
	user := needRoot(t)
	private, err := filepath.EvalSymlinks(newDir(t, 0o700))
	must(t, err)
	hidden := fakeInstallation(t, filepath.Join(private, "bin"), "17.2")
	_, err = finder{path: []string{hidden}}.find(t.Context(), 0, user, quiet)
	wantError(t, err, private+", which the server's account may not enter")
}
