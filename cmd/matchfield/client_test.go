package main

import (
	"bytes"
	"net/http"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/internal/apitest"
	"github.com/matchfield/matchfield/internal/testdata"
)

// clientCommand returns a command that finds its server in the environment.
func clientCommand(t *testing.T, server string, args ...string) *exec.Cmd {
	cmd := apitest.Command(t, args...)
	cmd.Env = append(cmd.Env, "MATCHFIELD_SERVER="+server)
	return cmd
}

func TestFromRutfordToAnAttributionInFiveCommands(t *testing.T) {
	t.Parallel()
	dir := testdata.Path(t, "rutford")
	// The event to attribute must not be among those learnt.
	picks, _, _ := bytes.Cut(testdata.Read(t, "rutford", "arrivals.csv"), []byte("2020-01-01T01:15:00.574Z"))
	early := t.TempDir() + "/early.csv"
	if err := os.WriteFile(early, picks, 0o600); err != nil {
		t.Fatal(err)
	}

	server := apitest.Serve(t, "--data-dir", t.TempDir()+"/data")
	for _, step := range []struct {
		args []string
		want string
	}{
		{[]string{"array", "create", "rutford", dir + "/sensors.csv", "--recipe", dir + "/recipe.json"}, "10 sensors"},
		{[]string{"import", "rutford", early, dir}, "170 new arrivals"},
		{[]string{"build", "rutford"}, "22 templates built"},
		{[]string{"classify", "rutford", dir, "--onset", "2020-01-01T01:15:00.574Z"}, "Verdict: attributed to f03"},
	} {
		out, err := clientCommand(t, server.URL, step.args...).CombinedOutput()
		if err != nil || !strings.Contains(string(out), step.want) || bytes.ContainsAny(out, "\r\x1b") {
			t.Fatalf("%s: %v; want %q, and no progress bar, in:\n%s", step.args, err, step.want, out)
		}
	}
}

func TestAnInterruptCancelsTheJob(t *testing.T) {
	t.Parallel()
	s := apitest.New(t, func(c *apitest.Config) { c.Service.Workers = 0 })
	s.LoadKola(2, 2)
	cmd := clientCommand(t, s.URL, "evaluate", "kola")
	var notes strings.Builder
	cmd.Stderr = &notes
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	defer cmd.Process.Kill() //nolint:errcheck // it has ended, unless the test failed
	var jobs []client.Job
	apitest.Eventually(t, "the job", func() bool {
		jobs = apitest.As[client.JobPage](s.Do("GET /v1/jobs", nil)).Items
		return len(jobs) > 0
	})
	if err := cmd.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != 130 || !strings.Contains(notes.String(), jobs[0].ID+" is cancelled") {
		t.Errorf("%v: %s", err, &notes)
	}
	if job := apitest.As[client.Job](s.Do("GET /v1/jobs/"+jobs[0].ID, nil)); job.State != client.JobStateCancelled {
		t.Errorf("the job is %s", job.State)
	}
}

func TestTheTokenComesFromTheEnvironment(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	token, err := apitest.Command(t, "token", "create", "--name", "reader", "--database-url", s.DatabaseURL).Output()
	if err != nil {
		t.Fatal(err)
	}
	apitest.Eventually(t, "the service to close", func() bool { return s.Do("GET /v1/arrays", nil).Status == http.StatusUnauthorized })
	const denied = 6
	for _, c := range []struct {
		token, line string
		code        int
	}{{"", "source list", denied}, {string(token), "source list", 0}, {string(token), "source set mine", denied}} {
		cmd := clientCommand(t, s.URL, strings.Fields(c.line)...)
		cmd.Env = append(cmd.Env, "MATCHFIELD_TOKEN="+c.token)
		out, _ := cmd.CombinedOutput()
		if code := cmd.ProcessState.ExitCode(); code != c.code || code == denied && !bytes.Contains(out, []byte("MATCHFIELD_TOKEN")) {
			t.Errorf("%s: exit code %d, want %d: %s", c.line, code, c.code, out)
		}
	}
}
