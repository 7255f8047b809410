package pgtest

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(Wrap(m)) }

func TestDatabasesAreSeparateAndDropped(t *testing.T) {
	t.Parallel()
	urls := make([]string, 4)
	t.Cleanup(func() {
		for _, url := range urls {
			if err := execute(url, "SELECT 1"); err == nil || !strings.Contains(err.Error(), "does not exist") {
				t.Errorf("after its test, connecting to %s gave %v", url, err)
			}
		}
	})
	for i := range urls {
		t.Run("", func(t *testing.T) {
			t.Parallel()
			urls[i] = URL(t)
			if err := execute(urls[i], "CREATE TABLE mine ()"); err != nil {
				t.Error(err)
			}
		})
	}
}

func TestServerRestartsAtItsURL(t *testing.T) {
	t.Parallel()
	server := NewServer(t)
	url := server.URL()
	if err := execute(url, "CREATE TABLE kept ()"); err != nil {
		t.Fatal(err)
	}
	server.Stop()
	if execute(url, "SELECT 1") == nil {
		t.Error("a stopped server answered")
	}
	server.Start()
	if err := execute(url, "TABLE kept"); err != nil {
		t.Error(err)
	}
}

func TestExternalServer(t *testing.T) {
	server := NewServer(t)
	t.Setenv(urlVariable, server.URL())
	if err := execute(server.URL(), "CREATE ROLE only_here"); err != nil {
		t.Fatal(err)
	}
	url := URL(t)
	if url == server.URL() {
		t.Error("the test was given the administrative database")
	}
	if err := execute(url, "SET ROLE only_here"); err != nil {
		t.Errorf("the database is not on the named server: %v", err)
	}
}

func TestWithDatabase(t *testing.T) {
	t.Parallel()
	for in, want := range map[string]string{
		"postgres://u:p@localhost:5/old?sslmode=disable": "postgres://u:p@localhost:5/new?sslmode=disable",
		"postgresql://localhost?dbname=old":              "postgresql://localhost/new",
		"host=localhost dbname=old":                      "",
	} {
		if got, err := withDatabase(in, "new"); got != want || (err != nil) != (want == "") {
			t.Errorf("withDatabase(%q) = %q, %v; want %q", in, got, err, want)
		}
	}
}

func TestKilledBinaryLeavesNothing(t *testing.T) {
	const victimVariable = "PGTEST_VICTIM"
	if os.Getenv(victimVariable) != "" {
		fmt.Println(NewServer(t).server.dir)
		_, _ = os.Stdin.Read(make([]byte, 1)) // until killed
		return
	}
	t.Parallel()
	victim := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	victim.Env = append(os.Environ(), victimVariable+"=1")
	_, inErr := victim.StdinPipe()
	out, outErr := victim.StdoutPipe()
	if err := errors.Join(inErr, outErr, victim.Start()); err != nil {
		t.Fatal(err)
	}
	line, _ := bufio.NewReader(out).ReadString('\n')
	dir := strings.TrimSpace(line)
	if _, err := os.Stat(dir); err != nil {
		t.Fatalf("the victim printed %q: %v", line, err)
	}
	_ = victim.Process.Kill()
	_ = victim.Wait()
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		if _, err := os.Stat(dir); errors.Is(err, os.ErrNotExist) {
			return
		}
	}
	t.Errorf("%s is still there", dir)
}
