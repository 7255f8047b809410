package main

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/matchfield/matchfield"
	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/internal/apitest"
	"github.com/matchfield/matchfield/internal/pgtest"
)

func createToken(t *testing.T, name, role string, database ...string) string {
	t.Helper()
	out, ok := run(t, append([]string{"token", "create", "--name", name, "--role", role}, database...)...)
	if !ok {
		t.Fatal(out)
	}
	return strings.TrimSpace(out)
}

func readFile(t *testing.T, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestTokensAndRoles(t *testing.T) {
	t.Parallel()
	database := []string{"--database-url", pgtest.URL(t)}
	p := apitest.Serve(t, append(database, "--log-level", "debug")...)
	secrets, callers := map[string]string{}, map[string]*apitest.Client{}
	for _, role := range []string{"classify", "curate", "admin"} {
		secrets[role] = createToken(t, role+"-holder", role, database...)
		callers[role] = p.With("Authorization", "Bearer "+secrets[role])
	}
	apitest.Eventually(t, "the tokens to be known", func() bool {
		r := callers["admin"].Do("GET /v1/identity", nil)
		return r.Status == http.StatusOK && apitest.As[client.Identity](r).Name == "admin-holder"
	})

	doc, err := openapi3.NewLoader().LoadFromData([]byte(matchfield.OpenAPI()))
	if err != nil {
		t.Fatal(err)
	}
	readOnly := regexp.MustCompile(`^GET |/(classify|fk|decode|associations)$`)
	for path, item := range doc.Paths.Map() {
		for method := range item.Operations() {
			request := method + " " + regexp.MustCompile(`\{\w+\}`).ReplaceAllString(path, "1")
			if r := p.Do(request, nil); r.Status != http.StatusUnauthorized || r.Header.Get("WWW-Authenticate") == "" {
				t.Errorf("%s without a token: %d", request, r.Status)
			}
			if r := callers["classify"].Do(request, nil); (r.Status == http.StatusForbidden) == readOnly.MatchString(request) {
				t.Errorf("%s in the role classify: %d", request, r.Status)
			}
		}
	}
	p.Do("GET /readyz", nil).Want(http.StatusOK)
	p.Do("GET /metrics?access_token="+secrets["admin"], nil).Want(http.StatusUnauthorized)
	callers["curate"].Do("DELETE /v1/arrays/a", nil).Want(http.StatusForbidden)
	callers["admin"].Do("DELETE /v1/arrays/a", nil).Want(http.StatusNotFound)
	callers["curate"].Do("PUT /v1/sources/s", nil).Want(http.StatusCreated)
	if got := apitest.As[client.ChangePage](callers["classify"].Do("GET /v1/history", nil)).Items[0].Actor; got != "curate-holder" {
		t.Errorf("the history names %q", got)
	}

	callers["curate"].Do("PUT /v1/arrays/a", "id,east_km,north_km\nA,0,0\nB,1,0\n").Want(http.StatusCreated)
	request, _ := http.NewRequestWithContext(t.Context(), http.MethodGet, p.URL+"/v1/arrays/a/detections/stream", nil)
	request.Header.Set("Authorization", "Bearer "+secrets["curate"])
	stream, err := (&http.Client{Timeout: 2 * time.Minute}).Do(request)
	if err != nil || stream.StatusCode != http.StatusOK {
		t.Fatal(stream, err)
	}
	defer stream.Body.Close()

	run(t, append([]string{"token", "revoke", "curate-holder"}, database...)...)
	apitest.Eventually(t, "the revocation", func() bool { return callers["curate"].Do("GET /v1/sources", nil).Status == http.StatusUnauthorized })
	if _, err := io.Copy(io.Discard, stream.Body); err != nil {
		t.Errorf("the revoked token's stream did not end by itself: %v", err)
	}
	list, _ := run(t, append([]string{"token", "list"}, database...)...)
	for role, secret := range secrets {
		if strings.Contains(p.Output()+list, secret) || !strings.Contains(list, role+"-holder") {
			t.Errorf("the %s token's secret was shown, or its name was not:\n%s", role, list)
		}
	}
}

func TestAnOpenServiceStillGuardsItself(t *testing.T) {
	t.Parallel()
	const frontEnd = "https://front.example.org"
	p := apitest.Serve(t, "--database-url", pgtest.URL(t), "--cors-origin", frontEnd, "--allowed-host", "matchfield.example.org")
	from := func(origin string) *apitest.Client {
		return p.With("Origin", origin).With("Sec-Fetch-Site", "cross-site")
	}

	from("https://other.example.org").Do("PUT /v1/sources/s", nil).Want(http.StatusForbidden)
	p.With("Host", "other.example.org").Do("GET /v1/sources", nil).Want(http.StatusForbidden)
	p.With("Host", "matchfield.example.org").Do("GET /v1/sources", nil).Want(http.StatusOK)
	if r := from(frontEnd).Do("PUT /v1/sources/s", nil).Want(http.StatusCreated); r.Header.Get("Access-Control-Allow-Origin") != frontEnd {
		t.Errorf("the front-end got the headers %v", r.Header)
	}
}

func TestThePasswordStaysOutOfErrors(t *testing.T) {
	t.Parallel()
	for _, url := range []string{"postgres://u:hunter2@/db?host=" + t.TempDir(), "postgres://u:hunter2@[/db"} {
		if out, ok := run(t, "serve", "--listen", "127.0.0.1:0", "--database-url", url); ok || strings.Contains(out, "hunter2") || !strings.Contains(out, "database") {
			t.Errorf("printed %q", out)
		}
	}
}

func TestTLS(t *testing.T) {
	t.Parallel()
	public, private, _ := ed25519.GenerateKey(nil)
	template := &x509.Certificate{IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, NotAfter: time.Now().Add(time.Hour)}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	if err != nil {
		t.Fatal(err)
	}
	key, _ := x509.MarshalPKCS8PrivateKey(private)
	file := filepath.Join(t.TempDir(), "both.pem")
	both := append(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate}), pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})...)
	if err := os.WriteFile(file, both, 0o600); err != nil {
		t.Fatal(err)
	}

	p := apitest.Serve(t, "--database-url", pgtest.URL(t), "--tls-cert", file, "--tls-key", file)
	roots := x509.NewCertPool()
	roots.AppendCertsFromPEM(both)
	p.HTTP.Transport = &http.Transport{TLSClientConfig: &tls.Config{RootCAs: roots}, ForceAttemptHTTP2: true}
	if p.Do("PUT /v1/sources/s", "{}").Want(http.StatusCreated); !strings.HasPrefix(p.URL, "https://") {
		t.Errorf("it listens at %s", p.URL)
	}
}
