package embedded

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

const (
	pidFile = "postmaster.pid"
	// familyPatience allows a server that is shutting down to write its last checkpoint.
	familyPatience = 2 * time.Minute
)

// lockFamily waits until no Postgres process from an earlier run is left. The
// next one inherits the locked file and passes it to its own children, so the
// lock tells whether any of them lives, which a process id cannot.
func (f folder) lockFamily(ctx context.Context) (*os.File, error) {
	file, err := f.open(familyFile, os.O_RDWR)
	if err != nil {
		return nil, err
	}
	stuck := fmt.Errorf("%w: Postgres processes from an earlier run have not exited; `fuser %s` lists them", ErrInUse, file.Name())
	ctx, cancel := context.WithTimeoutCause(ctx, familyPatience, stuck)
	defer cancel()
	interrupted := false
	err = poll(ctx, func() (bool, error) {
		locked, err := tryLock(file, true)
		if err == nil && !locked && !interrupted {
			interrupted = f.interruptOrphan(ctx)
		}
		return locked, err
	})
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return file, nil
}

// interruptOrphan shuts down a server whose watchdog was killed along with its
// parent. Only while the socket answers is the recorded id surely still the server's.
func (f folder) interruptOrphan(ctx context.Context) bool {
	pid := readPid(f.path(familyFile))
	socketDir, err := f.socketDir()
	if err != nil || pid <= 0 || pid != readPid(f.path(dataDir, pidFile)) {
		return false
	}
	conn, err := new(net.Dialer).DialContext(ctx, "unix", filepath.Join(socketDir, socketName))
	if err != nil {
		return false
	}
	_ = conn.Close()
	orphan, err := os.FindProcess(pid)
	return err == nil && orphan.Signal(os.Interrupt) == nil
}

// removeStalePidFiles removes what a killed server of ours left behind, which
// Postgres would respect if the id had passed to another process, as it does
// after a reboot or in a container. A power cut can also leave the files empty.
// The file of a server started by hand stays. The family lock must be held.
func (f folder) removeStalePidFiles() error {
	ours := readPid(f.path(familyFile))
	for _, path := range []string{f.path(dataDir, pidFile), f.path(homeDir, socketName+".lock")} {
		if pid := readPid(path); pid != 0 && pid != ours {
			continue
		}
		if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

func recordPid(family *os.File, pid int) error {
	_, err := family.WriteAt(fmt.Appendf(nil, "%10d\n", pid), 0)
	return err
}

// readPid returns the number on a file's first line, or 0 if there is none.
func readPid(path string) int {
	text, _ := os.ReadFile(path)
	line, _, _ := strings.Cut(string(text), "\n")
	pid, _ := strconv.Atoi(strings.TrimSpace(line))
	return pid
}
