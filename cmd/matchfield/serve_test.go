package main

import (
	"io"
	"net"
	"net/http"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/internal/apitest"
	"github.com/matchfield/matchfield/internal/pgtest"
)

func TestTheEmbeddedServerSurvivesKill(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(t.TempDir(), "data")
	first := apitest.Serve(t, "--data-dir", dir)
	scene := first.LoadKola(2, 3)
	blast := scene.Blast(scene.Sources[0], 7)
	before := first.ClassifyBlast(scene, blast, "")
	if out, ok := run(t, "serve", "--listen", "127.0.0.1:0", "--data-dir", dir); ok || !strings.Contains(out, "in use") {
		t.Errorf("a second service on the folder printed: %s", out)
	}
	first.Kill()

	second := apitest.Serve(t, "--data-dir", dir)
	after := second.ClassifyBlast(scene, blast, "")
	arrivals := apitest.As[client.ArrivalPage](second.Do("GET /v1/arrays/kola/arrivals", nil)).Items
	if len(arrivals) != 6 || after.Candidates[0].Score != before.Candidates[0].Score || len(after.Candidates) != 2 {
		t.Errorf("%d arrivals and %+v after the kill; before it, 6 and %+v", len(arrivals), after.Candidates, before.Candidates)
	}
}

func TestShutdownFinishesRequestsInFlight(t *testing.T) {
	t.Parallel()
	p := apitest.Serve(t, "--database-url", pgtest.URL(t))
	body, send := io.Pipe()
	answered := make(chan int)
	go func() {
		r, err := p.Try("PUT /v1/sources/late", body)
		if err != nil {
			t.Error(err)
			r = new(apitest.Response)
		}
		answered <- r.Status
	}()
	_, _ = io.WriteString(send, "{")
	apitest.Eventually(t, "the request to arrive", func() bool {
		return !strings.Contains(string(p.Do("GET /metrics", nil).Body), "matchfield_admitted_memory_bytes 0\n")
	})
	exited := make(chan int)
	go func() { exited <- p.Stop() }()
	apitest.Eventually(t, "the listener to close", func() bool {
		conn, err := net.Dial("tcp", strings.TrimPrefix(p.URL, "http://"))
		if err == nil {
			conn.Close()
		}
		return err != nil
	})
	_, _ = io.WriteString(send, "}")
	send.Close()
	if status, code := <-answered, <-exited; status != http.StatusCreated || code != 0 {
		t.Errorf("status %d and exit code %d, want 201 and 0", status, code)
	}
}

func TestVariablesStandInForFlags(t *testing.T) {
	t.Parallel()
	cmd := apitest.Command(t, "serve", "--listen", "127.0.0.1:0", "--max-sensors", "3")
	cmd.Env = append(cmd.Env, "MATCHFIELD_DATABASE_URL="+pgtest.URL(t), "MATCHFIELD_LOG_FORMAT=json", "MATCHFIELD_MAX_SENSORS=9")
	c := apitest.NewClient(t, apitest.Start(t, cmd).Await(`"msg":"listening","url":"([^"]+)"`))
	c.Do("PUT /v1/arrays/a", `{"sensors": []}`).WantProblem(http.StatusUnprocessableEntity, "sensor_count", "to 3 ")
}

func TestBadFlagsAreExplained(t *testing.T) {
	t.Parallel()
	url := pgtest.URL(t)
	for flag, want := range map[string]string{
		"--data-dir=" + t.TempDir(): "not both",
		"--max-sensors=257":         "not raised",
		"--max-samples=0":           "positive",
		"--log-level=loud":          "debug, info",
		"--tls-cert=cert.pem":       "--tls-key",
		"--cors-origin=example.org": "example.org",
	} {
		if out, ok := run(t, "serve", "--listen", "127.0.0.1:0", "--database-url", url, flag); ok || !strings.Contains(out, want) {
			t.Errorf("%s: printed %q, want a failure that mentions %q", flag, out, want)
		}
	}
}

func TestDemo(t *testing.T) {
	if testing.Short() {
		t.Skip("loads the whole simulated experiment twice")
	}
	t.Parallel()
	flags := []string{"demo", "--listen", "127.0.0.1:0", "--data-dir", filepath.Join(t.TempDir(), "data"), "--workers", "0"}
	out, ok := run(t, append(flags, "--exit")...)
	right := 0
	for _, row := range regexp.MustCompile(`(?m)^(\S+) +attributed +(\S+)`).FindAllStringSubmatch(out, -1) {
		if right++; row[1] != row[2] {
			t.Errorf("%s was attributed to %s", row[1], row[2])
		}
	}
	if !ok || right < 8 || !strings.Contains(out, "SIMULATED") {
		t.Fatalf("the first run printed:\n%s", out)
	}

	// The second finds its work done, and must cope with a token having been made since.
	token := createToken(t, "reader", "classify", flags[3:5]...)
	again := apitest.Start(t, apitest.Command(t, flags...))
	url, path, _ := strings.Cut(again.Await(`curl .* '(\S+)'`), "/v1/")
	c := apitest.NewClient(t, url).With("Authorization", "Bearer "+token)
	got := apitest.As[client.Classification](c.Do("POST /v1/"+path, readFile(t, again.Await(`--data-binary @(\S+)`))))
	if got.Candidates[0].Source != again.Await(`blast of (\S+)`) || got.Candidates[0].Version != 2 || !strings.HasPrefix(again.Output(), out) {
		t.Errorf("the curl line gave %+v, after:\n%s", got.Candidates, again.Output())
	}
}
