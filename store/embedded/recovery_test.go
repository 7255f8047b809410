//go:build unix

package embedded

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
)

func TestCtrlCLetsTheServiceDrain(t *testing.T) {
	t.Parallel()
	f := seeded(t)
	s := startService(t, f, nil)
	s.url(t)
	s.interrupt(t)
	if exists(f.path(dataDir, pidFile)) {
		t.Error("the server did not shut down with the service")
	}
}

func TestKilledServiceLeavesNoOrphan(t *testing.T) {
	t.Parallel()
	f := seeded(t)
	s := startService(t, f, nil)
	url := s.url(t)
	writeRow(t, url)
	s.kill()
	awaitNoPostgres(t, f)
	if exists(f.path(dataDir, pidFile)) {
		t.Error("the server did not shut down cleanly")
	}

	// Again, without waiting for the old server to go.
	s = startService(t, f, nil)
	s.url(t)
	s.kill()
	server := mustStart(t, f)
	wantRow(t, url)
	must(t, server.Stop())
}

func TestOrphanIsReplaced(t *testing.T) {
	t.Parallel()
	f := seeded(t)
	s := startService(t, f, nil)
	url := s.url(t)
	orphan := serverPid(f)
	s.killWatchdog(t)
	s.kill()
	writeRow(t, url)

	server := mustStart(t, f)
	wantRow(t, url)
	if serverPid(f) == orphan {
		t.Error("the orphan still runs")
	}
	must(t, server.Stop())
}

func TestStalePidFiles(t *testing.T) {
	t.Parallel()
	f := seeded(t)
	s := startService(t, f, nil)
	url := s.url(t)
	writeRow(t, url)
	s.killWatchdog(t)
	s.kill()
	must(t, syscall.Kill(serverPid(f), syscall.SIGKILL))
	awaitNoPostgres(t, f)

	// As after a reboot, the server's id now belongs to another process of its user.
	as, err := accountFor(f)
	must(t, err)
	bystander, err := startProcess(exec.Command("sleep", "600"), as)
	must(t, err)
	defer func() { _ = bystander.cmd.Process.Kill(); <-bystander.exited }()
	for _, path := range []string{f.path(familyFile), f.path(dataDir, pidFile), f.path(homeDir, socketName+".lock")} {
		text, err := os.ReadFile(path)
		must(t, err)
		_, rest, _ := bytes.Cut(text, []byte("\n"))
		must(t, os.WriteFile(path, fmt.Appendf(nil, "%d\n%s", bystander.cmd.Process.Pid, rest), 0o600))
	}
	server := mustStart(t, f)
	wantRow(t, url)
	must(t, server.Stop())
	select {
	case <-bystander.exited:
		t.Error("the process that took the id was signalled")
	default:
	}

	// A power cut can leave the file empty.
	must(t, os.WriteFile(f.path(dataDir, pidFile), nil, 0o644))
	must(t, mustStart(t, f).Stop())
}

func TestDeadServerIsStartedAgain(t *testing.T) {
	t.Parallel()
	f := seeded(t)
	url := mustStart(t, f).URL()
	writeRow(t, url)
	for _, signal := range []syscall.Signal{syscall.SIGKILL, syscall.SIGTERM} {
		old := serverPid(f)
		must(t, syscall.Kill(old, signal))
		eventually(t, "a new server answers", func() bool {
			pid := serverPid(f)
			return pid != old && pid != 0 && ping(t.Context(), url) == nil
		})
		wantRow(t, url)
	}
}

func TestInterruptedInitdb(t *testing.T) {
	t.Parallel()
	f := folder(filepath.Join(newDir(t, 0o711), "data"))
	underWay := func() bool { return exists(f.path(stagingDir, "PG_VERSION")) }

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	opts := quick(realBinaries(t).dir)
	result := make(chan error, 1)
	go func() {
		_, err := Start(ctx, string(f), opts)
		result <- err
	}()
	eventually(t, "initdb is under way", underWay)
	cancel()
	if err := <-result; !errors.Is(err, context.Canceled) {
		t.Fatalf("a cancelled Start gave %v", err)
	}

	must(t, os.RemoveAll(f.path(stagingDir))) // so that underWay sees the next run
	// Without its watchdog, initdb outlives the service and leaves its work behind.
	s := startService(t, f, nil)
	eventually(t, "initdb is under way", underWay)
	s.killWatchdog(t)
	s.kill()

	server := mustStart(t, f)
	writeRow(t, server.URL())
	if exists(f.path(stagingDir)) {
		t.Error("the unfinished cluster is still there")
	}
	must(t, server.Stop())
}
