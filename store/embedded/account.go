package embedded

import (
	"errors"
	"fmt"
	"os"
	"os/user"
	"path/filepath"
	"strconv"
)

// account is the unprivileged user that runs Postgres on behalf of root, as
// which Postgres refuses to run. A nil *account is the calling user.
type account struct{ uid, gid int }

// accountFor prefers whoever owns the data already, then the folder's owner,
// then the system's account for Postgres, and last nobody.
func accountFor(f folder) (*account, error) {
	if os.Geteuid() != 0 {
		return nil, nil
	}
	for _, dir := range []string{f.path(homeDir), string(f)} {
		if info, err := os.Stat(dir); err == nil {
			if uid, gid := owner(info); uid != 0 {
				return &account{uid, gid}, nil
			}
		}
	}
	for _, name := range []string{"postgres", "_postgres", "nobody"} {
		u, err := user.Lookup(name)
		if err != nil {
			continue
		}
		uid, uidErr := strconv.Atoi(u.Uid)
		gid, gidErr := strconv.Atoi(u.Gid)
		if uidErr == nil && gidErr == nil && uid != 0 {
			return &account{uid, gid}, nil
		}
	}
	return nil, errors.New("root may not run Postgres, and there is no account named postgres or nobody to run it: create one, or run as an ordinary user")
}

// makeHome creates the server's private folder and hands it to the account,
// with any data that root has copied or restored into it.
func (a *account) makeHome(home string) error {
	if err := os.MkdirAll(home, 0o700); err != nil {
		return explainPermission(err)
	}
	if info, err := os.Lstat(home); err == nil && !info.IsDir() {
		// Root would otherwise change the mode of whatever the link names.
		return fmt.Errorf("%s is a link: put the folder back, and move or link the whole data folder instead", home)
	}
	// The mode is all that guards the socket, and a copy may have widened it.
	if err := os.Chmod(home, 0o700); err != nil {
		return explainPermission(err)
	}
	if a == nil {
		return nil
	}
	if err := a.adopt(home); err != nil {
		return fmt.Errorf("give the data to the server's account: %w", err)
	}
	return nil
}

// adopt gives the account a folder that is still root's, and all in it. The
// folder changes hands last, so the account cannot swap an entry for a link
// meanwhile, and an interrupted adoption is taken up again.
func (a *account) adopt(path string) error {
	info, err := os.Lstat(path)
	if err != nil {
		return err
	}
	if uid, _ := owner(info); uid == 0 && info.IsDir() {
		entries, err := os.ReadDir(path)
		if err != nil {
			return err
		}
		for _, e := range entries {
			if err := a.adopt(filepath.Join(path, e.Name())); err != nil {
				return err
			}
		}
	}
	return os.Lchown(path, a.uid, a.gid)
}

// barrier returns the first folder on the way to dir, or dir itself, that the
// account may not enter, and "" if there is none. It goes by mode bits alone.
func (a *account) barrier(dir string) string {
	if a == nil {
		return ""
	}
	resolved, err := filepath.EvalSymlinks(dir)
	if err != nil {
		return dir
	}
	barrier := ""
	for _, path := range []string{dir, resolved} {
		for ; path != filepath.Dir(path); path = filepath.Dir(path) {
			if !a.mayEnter(path) {
				barrier = path
			}
		}
	}
	return barrier
}

func (a *account) mayEnter(dir string) bool {
	info, err := os.Stat(dir)
	if err != nil {
		return false
	}
	switch uid, gid := owner(info); {
	case uid == a.uid:
		return info.Mode()&0o100 != 0
	case gid == a.gid:
		return info.Mode()&0o010 != 0
	}
	return info.Mode()&0o001 != 0
}
