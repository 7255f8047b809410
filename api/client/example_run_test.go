package client_test

import (
	"os"
	"regexp"
	"testing"

	"github.com/matchfield/matchfield/formats/mseed"
	"github.com/matchfield/matchfield/internal/apitest"
)

func TestMain(m *testing.M) { apitest.Main(m) }

// The example needs a service, so it has no output comment and is run from here.
func TestExample(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	s := apitest.New(t)
	scene := s.LoadKola(2, 3)
	mine := scene.Sources[1]
	event, err := mseed.Append(nil, scene.Record(scene.Blast(mine, 20))...)
	must(err)
	t.Chdir(t.TempDir())
	t.Setenv("MATCHFIELD_SERVER", s.URL)
	t.Setenv("MATCHFIELD_TOKEN", "")
	must(os.WriteFile("event.mseed", event, 0o600))

	out, err := os.Create("out")
	must(err)
	stdout := os.Stdout
	os.Stdout = out
	Example()
	os.Stdout = stdout
	must(out.Close())
	printed, err := os.ReadFile("out")
	if must(err); !regexp.MustCompile(`^\w+ at .*\n` + mine.Name + ` 0\.\d{3}\n`).Match(printed) {
		t.Errorf("for a blast of %s, the example printed:\n%s", mine.Name, printed)
	}
}
