package main

import (
	"testing"

	"github.com/matchfield/matchfield/internal/apitest"
)

func TestMain(m *testing.M) { apitest.Main(m) }

// object is a JSON body written in place.
type object = map[string]any

// run runs the command to its end, and returns all that it printed and whether it succeeded.
func run(t *testing.T, args ...string) (output string, ok bool) {
	t.Helper()
	out, err := apitest.Command(t, args...).CombinedOutput()
	return string(out), err == nil
}
