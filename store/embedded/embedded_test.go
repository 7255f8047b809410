//go:build unix

package embedded

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestDataSurvivesAStop(t *testing.T) {
	t.Parallel()
	f := seeded(t)
	first := mustStart(t, f)
	writeRow(t, first.URL())
	must(t, first.Stop())
	if ping(t.Context(), first.URL()) == nil {
		t.Error("the server answers after Stop")
	}
	mustStart(t, f)
	wantRow(t, first.URL())
}

func TestListensOnlyOnAPrivateSocket(t *testing.T) {
	t.Parallel()
	f := seeded(t)
	must(t, os.Chmod(f.path(homeDir), 0o755))
	opts := quick(realBinaries(t).dir)
	opts.Settings["listen_addresses"] = "127.0.0.1"
	opts.Settings["work_mem"] = "5MB"
	server, err := Start(t.Context(), string(f), opts)
	must(t, err)
	defer func() { must(t, server.Stop()) }()

	for name, want := range map[string]string{"listen_addresses": "", "work_mem": "5MB", "server_encoding": "UTF8"} {
		if got := query(t, server.URL(), "SHOW "+name); got != want {
			t.Errorf("%s = %q, want %q", name, got, want)
		}
	}
	info, err := os.Stat(f.path(homeDir))
	must(t, err)
	if info.Mode().Perm() != 0o700 || !exists(f.path(homeDir, socketName)) {
		t.Errorf("the socket is not in a private folder: mode %v", info.Mode())
	}
}

func TestAwkwardPaths(t *testing.T) {
	t.Parallel()
	for name, path := range map[string]string{
		"long":        strings.Repeat("long-name/", 20) + "data",
		"punctuation": "Kværna's, 1% & ?#",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			f := seededAt(t, filepath.Join(newDir(t, 0o711), path))
			server := mustStart(t, f)
			writeRow(t, server.URL())

			must(t, os.Remove(f.socketLink())) // as a cleaner of /tmp would
			url, err := RunningURL(t.Context(), string(f))
			must(t, err)
			dump, err := exec.Command(filepath.Join(realBinaries(t).dir, "pg_dump"), url).CombinedOutput()
			if err != nil || url != server.URL() || !strings.Contains(string(dump), "Kværna") {
				t.Errorf("pg_dump %s: %v\n%s", url, err, dump)
			}

			must(t, server.Stop())
			if exists(f.socketLink()) {
				t.Error("Stop left the link to the socket")
			}
		})
	}
}

func TestSecondProcess(t *testing.T) {
	t.Parallel()
	f := seeded(t)
	wantNotRunning := func(dir string) {
		t.Helper()
		if url, err := RunningURL(t.Context(), dir); !errors.Is(err, ErrNotRunning) {
			t.Errorf("RunningURL(%s) = %q, %v; want ErrNotRunning", dir, url, err)
		}
	}
	wantNotRunning(string(f))
	wantNotRunning(f.path("absent"))

	s := startService(t, f, nil)
	var found string
	eventually(t, "the service is found", func() bool {
		found, _ = RunningURL(t.Context(), string(f))
		return found != ""
	})
	writeRow(t, found) // at once: RunningURL waits for a server that is starting
	if url := s.url(t); url != found {
		t.Errorf("RunningURL = %s, want %s", found, url)
	}

	pid := serverPid(f)
	if _, err := tryStart(t, f); !errors.Is(err, ErrInUse) {
		t.Errorf("a second Start gave %v, want ErrInUse", err)
	}
	wantRow(t, found)
	if serverPid(f) != pid {
		t.Error("the refused Start disturbed the running server")
	}

	s.kill()
	wantNotRunning(string(f))
}

func TestRefusesAServerStartedByHand(t *testing.T) {
	t.Parallel()
	f := seeded(t)
	first := mustStart(t, f)
	must(t, first.Stop())
	as, err := accountFor(f)
	must(t, err)
	cmd := exec.Command(filepath.Join(realBinaries(t).dir, "postgres"), "-D", f.path(dataDir), "-k", "..", "-h", "", "-F")
	cmd.Dir, cmd.Env = "/", childEnv()
	byHand, err := startProcess(cmd, as)
	must(t, err)
	defer func() { must(t, byHand.stop()) }()
	eventually(t, "it answers", func() bool { return ping(t.Context(), first.URL()) == nil })

	if _, err := tryStart(t, f); !errors.Is(err, ErrInUse) {
		t.Errorf("Start gave %v, want ErrInUse", err)
	}
	if serverPid(f) != cmd.Process.Pid || ping(t.Context(), first.URL()) != nil {
		t.Error("the refused Start disturbed the running server")
	}
}

func TestFailedStartSaysWhyAndFreesTheFolder(t *testing.T) {
	t.Parallel()
	f := seeded(t)
	opts := quick(realBinaries(t).dir)
	opts.Settings["no_such_setting"] = "1"
	_, err := Start(t.Context(), string(f), opts)
	wantError(t, err, `unrecognized configuration parameter "no_such_setting"`, logFile)
	mustStart(t, f)
}

func TestLargeLogIsSetAside(t *testing.T) {
	t.Parallel()
	f := folder(t.TempDir())
	must(t, os.WriteFile(f.path(logFile), nil, 0o600))
	must(t, os.Truncate(f.path(logFile), maxLogBytes+1))
	file, mark, err := f.openLog()
	must(t, err)
	must(t, file.Close())
	if mark.offset != 0 || !exists(f.path(logFile+".old")) {
		t.Errorf("the log goes on at byte %d", mark.offset)
	}
}

func TestSocketLinksNeedAPrivateFolder(t *testing.T) {
	t.Parallel()
	wantError(t, makePrivateDir(newDir(t, 0o777)), "not a folder private to this user")
	link := filepath.Join(t.TempDir(), "link")
	must(t, os.Symlink(newDir(t, 0o700), link))
	wantError(t, makePrivateDir(link), "not a folder private to this user")
}
