package apitest

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
)

var binaryDir string

var buildBinary = sync.OnceValues(func() (path string, err error) {
	if binaryDir, err = os.MkdirTemp("", "matchfield-test-"); err != nil {
		return "", err
	}
	path = filepath.Join(binaryDir, "matchfield")
	build := exec.CommandContext(context.Background(), "go", "build", "-o", path, "github.com/matchfield/matchfield/cmd/matchfield")
	if out, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("go build: %w\n%s", err, out)
	}
	return path, nil
})

func removeBinary() { _ = os.RemoveAll(binaryDir) } // temporary in any case

// Command returns the matchfield command, built once for the test binary, clear of the user's MATCHFIELD_* variables.
func Command(t testing.TB, args ...string) *exec.Cmd {
	t.Helper()
	path, err := buildBinary()
	must(t, err)
	cmd := exec.CommandContext(context.WithoutCancel(t.Context()), path, args...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "MATCHFIELD_") })
	return cmd
}

// Process is a matchfield process. It is stopped, at the latest, when the test ends.
type Process struct {
	*Client // set by Serve

	t      testing.TB
	cmd    *exec.Cmd
	exited chan struct{}
	mu     sync.Mutex
	output bytes.Buffer
}

// Start starts a command from Command.
func Start(t testing.TB, cmd *exec.Cmd) *Process {
	t.Helper()
	p := &Process{t: t, cmd: cmd, exited: make(chan struct{})}
	cmd.Stdout, cmd.Stderr = (*output)(p), (*output)(p)
	must(t, cmd.Start())
	go func() {
		defer close(p.exited)
		_ = cmd.Wait() // Stop reads the exit code
	}()
	t.Cleanup(func() {
		if p.Stop(); strings.Contains(p.Output(), "DATA RACE") {
			_, report, _ := strings.Cut(p.Output(), "DATA RACE")
			t.Errorf("%s has a data race:%.4000s", cmd, report)
		}
		if t.Failed() {
			text := p.Output()
			t.Logf("%s ended with:\n%s", cmd, text[max(0, len(text)-4000):])
		}
	})
	return p
}

// Serve runs "matchfield serve" on a free loopback port with the given flags, and waits until it listens.
func Serve(t testing.TB, flags ...string) *Process {
	t.Helper()
	p := Start(t, Command(t, append([]string{"serve", "--listen", "127.0.0.1:0"}, flags...)...))
	p.Client = NewClient(t, p.Await(`msg=listening url=(\S+)`))
	return p
}

// Await waits for the output to match a pattern, and returns its last group.
func (p *Process) Await(pattern string) string {
	p.t.Helper()
	re := regexp.MustCompile(pattern)
	Eventually(p.t, pattern, func() bool { return p.hasExited() || re.MatchString(p.Output()) })
	groups := re.FindStringSubmatch(p.Output())
	if groups == nil {
		p.t.Fatalf("the process ended without printing %s", pattern)
	}
	return groups[len(groups)-1]
}

func (p *Process) hasExited() bool {
	select {
	case <-p.exited:
		return true
	default:
		return false
	}
}

// PID returns the process's id.
func (p *Process) PID() int { return p.cmd.Process.Pid }

// Kill ends the process as kill -9 does.
func (p *Process) Kill() { p.signal(os.Kill) }

// Stop asks the process to end, and returns its exit code.
func (p *Process) Stop() int {
	p.signal(syscall.SIGTERM)
	return p.cmd.ProcessState.ExitCode()
}

func (p *Process) signal(s os.Signal) {
	_ = p.cmd.Process.Signal(s) // it may have ended already
	<-p.exited
}

// Output returns all that the process has printed.
func (p *Process) Output() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.output.String()
}

type output Process

func (o *output) Write(b []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.output.Write(b)
}
