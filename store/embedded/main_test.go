//go:build unix

package embedded

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"go.uber.org/goleak"
)

// With these set, the test binary plays a service that runs a server.
const (
	serviceDirVariable = "EMBEDDED_TEST_SERVICE_DIR"
	serviceBinVariable = "EMBEDDED_TEST_SERVICE_BIN"
)

const patience = time.Minute

// scratch holds what the tests share. Any user may pass through it.
var scratch string

func TestMain(m *testing.M) {
	if dir := os.Getenv(serviceDirVariable); dir != "" {
		if err := playService(dir); err != nil {
			fmt.Fprintln(os.Stderr, err)
			os.Exit(1)
		}
		return
	}
	var err error
	if scratch, err = os.MkdirTemp("/tmp", "emb"); err == nil {
		err = os.Chmod(scratch, 0o711)
	}
	if err != nil {
		panic(err)
	}
	goleak.VerifyTestMain(m, goleak.Cleanup(func(code int) {
		_ = os.RemoveAll(scratch)
		os.Exit(code)
	}))
}

// playService prints the URL, waits for Ctrl-C, and then drains: it uses a
// session that it opened beforehand, and fails if that has been ended.
func playService(dir string) error {
	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt)
	ctx := context.Background()
	server, err := Start(ctx, dir, quick(os.Getenv(serviceBinVariable)))
	if err != nil {
		return err
	}
	conn, err := connect(ctx, server.URL())
	if err != nil {
		return err
	}
	fmt.Println(server.URL())
	<-interrupts
	return errors.Join(conn.Exec(ctx, "SELECT pg_sleep(0.3)").Close(), conn.Close(ctx), server.Stop())
}

func quick(binDir string) Options {
	return Options{BinDir: binDir, Settings: map[string]string{"fsync": "off", "shared_buffers": "4MB"}}
}

var findBinaries = sync.OnceValues(func() (binaries, error) {
	as, err := accountFor(folder(scratch))
	if err != nil {
		return binaries{}, err
	}
	return systemFinder().find(context.Background(), 0, as, Options{Logger: slog.Default()})
})

func realBinaries(t *testing.T) binaries {
	t.Helper()
	b, err := findBinaries()
	must(t, err)
	return b
}

// makeSeed initialises the one folder that most tests copy, initdb being slow.
var makeSeed = sync.OnceValue(func() error {
	b, err := findBinaries()
	if err != nil {
		return err
	}
	server, err := Start(context.Background(), filepath.Join(scratch, "seed"), quick(b.dir))
	if err != nil {
		return err
	}
	return server.Stop()
})

// newDir returns a new, empty folder with a short path and the given mode.
func newDir(t *testing.T, mode os.FileMode) string {
	t.Helper()
	dir, err := os.MkdirTemp(scratch, "") //nolint:usetesting // t.TempDir is private, and too long for a socket
	must(t, err)
	must(t, os.Chmod(dir, mode))
	t.Cleanup(func() { must(t, os.RemoveAll(dir)) })
	return dir
}

// seeded returns an initialised data folder. Under root the copy is root's, as
// after a restore from a backup.
func seeded(t *testing.T) folder {
	t.Helper()
	return seededAt(t, filepath.Join(newDir(t, 0o711), "data"))
}

func seededAt(t *testing.T, dir string) folder {
	t.Helper()
	must(t, makeSeed())
	must(t, os.MkdirAll(filepath.Dir(dir), 0o711))
	if out, err := exec.Command("cp", "-R", filepath.Join(scratch, "seed"), dir).CombinedOutput(); err != nil {
		t.Fatalf("cp: %v: %s", err, out)
	}
	must(t, os.Chmod(dir, 0o711)) // whatever the umask
	return folder(dir)
}

func tryStart(t *testing.T, f folder) (*Server, error) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	server, err := Start(ctx, string(f), quick(realBinaries(t).dir))
	if err == nil {
		t.Cleanup(func() { must(t, server.Stop()) })
	}
	return server, err
}

func mustStart(t *testing.T, f folder) *Server {
	t.Helper()
	server, err := tryStart(t, f)
	must(t, err)
	return server
}

// service is a second process that runs a server, in a process group of its
// own as a shell would start it.
type service struct {
	*exec.Cmd
	output *bufio.Reader
}

func startService(t *testing.T, f folder, as *account) service {
	t.Helper()
	program, err := os.Executable()
	must(t, err)
	attr := &syscall.SysProcAttr{Setpgid: true}
	if as != nil {
		content, err := os.ReadFile(program)
		must(t, err)
		program = filepath.Join(newDir(t, 0o755), "service")
		writeProgram(t, program, content)
		attr.Credential = detached(as).Credential
	}
	cmd := exec.Command(program)
	cmd.Dir, cmd.Stderr, cmd.SysProcAttr = "/", os.Stderr, attr
	cmd.Env = []string{"PATH=" + os.Getenv("PATH"), serviceDirVariable + "=" + string(f), serviceBinVariable + "=" + realBinaries(t).dir}
	output, err := cmd.StdoutPipe()
	must(t, err)
	must(t, cmd.Start())
	s := service{cmd, bufio.NewReader(output)}
	t.Cleanup(func() {
		s.kill()
		awaitNoPostgres(t, f)
	})
	return s
}

// writeProgram holds off forks, whose copy of the open file would make it too busy to run.
func writeProgram(t *testing.T, path string, content []byte) {
	t.Helper()
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	must(t, os.WriteFile(path, content, 0o700))
	must(t, os.Chmod(path, 0o755))
}

func (s service) url(t *testing.T) string {
	t.Helper()
	line, err := s.output.ReadString('\n')
	if err != nil {
		t.Fatalf("the service printed no URL: %v", err)
	}
	return strings.TrimSpace(line)
}

func (s service) kill() {
	_ = s.Process.Kill()
	_ = s.Wait()
}

// interrupt does what Ctrl-C does, and waits for a clean exit.
func (s service) interrupt(t *testing.T) {
	t.Helper()
	must(t, syscall.Kill(-s.Process.Pid, syscall.SIGINT))
	must(t, s.Wait())
}

// killWatchdog kills the shell among the service's own children.
func (s service) killWatchdog(t *testing.T) {
	t.Helper()
	out, err := exec.Command("ps", "-A", "-o", "pid=", "-o", "ppid=", "-o", "args=").Output()
	must(t, err)
	for line := range strings.Lines(string(out)) {
		var pid, parent int
		if _, err := fmt.Sscan(line, &pid, &parent); err == nil && parent == s.Process.Pid && strings.Contains(line, "/bin/sh -c trap") {
			must(t, syscall.Kill(pid, syscall.SIGKILL))
			return
		}
	}
	t.Fatal("the service has no watchdog")
}

func serverPid(f folder) int { return readPid(f.path(dataDir, pidFile)) }

func awaitNoPostgres(t *testing.T, f folder) {
	t.Helper()
	file, err := os.Open(f.path(familyFile))
	must(t, err)
	defer file.Close()
	eventually(t, "every Postgres process has exited", func() bool {
		free, err := tryLock(file, false)
		return free && err == nil
	})
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	ctx, cancel := context.WithTimeout(context.WithoutCancel(t.Context()), patience)
	defer cancel()
	if poll(ctx, func() (bool, error) { return holds(), nil }) != nil {
		t.Fatalf("gave up waiting until %s", what)
	}
}

// query runs SQL and returns the first value of its last result, if there is one.
func query(t *testing.T, url, sql string) string {
	t.Helper()
	conn, err := connect(t.Context(), url)
	must(t, err)
	defer conn.Close(t.Context())
	results, err := conn.Exec(t.Context(), sql).ReadAll()
	must(t, err)
	if rows := results[len(results)-1].Rows; len(rows) > 0 {
		return string(rows[0][0])
	}
	return ""
}

func writeRow(t *testing.T, url string) {
	t.Helper()
	query(t, url, "CREATE TABLE kept AS SELECT 'Kværna' AS word")
}

func wantRow(t *testing.T, url string) {
	t.Helper()
	if got := query(t, url, "TABLE kept"); got != "Kværna" {
		t.Errorf("the row that was written reads %q", got)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, phrases ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("got no error, want one with %q", phrases)
	}
	for _, phrase := range phrases {
		if !strings.Contains(err.Error(), phrase) {
			t.Errorf("the error lacks %q: %v", phrase, err)
		}
	}
}
