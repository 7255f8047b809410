package api_test

import (
	"bufio"
	"io"
	"net/http"
	"testing"
	"time"

	"github.com/matchfield/matchfield/internal/apitest"
)

func TestARefusalReachesAClientThatSendsOn(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	const length = 32 << 20
	conn := announce(t, s, "/v1/arrays/absent/uploads", length)
	if _, err := conn.Write(make([]byte, length)); err != nil { // all of it before it reads, as Python's clients do
		t.Fatal(err)
	}
	wantRefusal(t, conn)
}

func TestARefusalDoesNotWaitForEverOnABody(t *testing.T) {
	t.Parallel()
	conn := announce(t, apitest.New(t), "/v1/arrays/absent/uploads", 100)
	check(t, conn.SetReadDeadline(time.Now().Add(45*time.Second)))
	wantRefusal(t, conn)
}

func wantRefusal(t *testing.T, conn io.Reader) {
	t.Helper()
	response, err := http.ReadResponse(bufio.NewReader(conn), nil)
	check(t, err)
	defer response.Body.Close()
	if body, err := io.ReadAll(response.Body); err != nil || response.StatusCode != http.StatusNotFound {
		t.Errorf("got %s %s, %v", response.Status, body, err)
	}
}
