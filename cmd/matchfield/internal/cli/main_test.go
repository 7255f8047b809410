package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats/mseed"
	"github.com/matchfield/matchfield/internal/apitest"
	"github.com/matchfield/matchfield/internal/simulate"
)

func TestMain(m *testing.M) {
	// A command that is given no server fails, rather than call the default address or the user's.
	if os.Setenv(serverVariable, "none://") != nil || os.Unsetenv(tokenVariable) != nil {
		panic("cannot set the environment")
	}
	apitest.Main(m)
}

// user runs commands against one server, with files in a folder that "@" stands for.
type user struct {
	t           *testing.T
	ctx         context.Context
	server, dir string
	stdin       io.Reader
}

func newUser(t *testing.T, server string) *user {
	return &user{t: t, ctx: t.Context(), server: server, dir: t.TempDir(), stdin: strings.NewReader("")}
}

type outcome struct {
	t          *testing.T
	line       string
	code       exitCode
	out, notes string
}

// run runs a command line, split at spaces, with more arguments as they are.
func (u *user) run(line string, more ...string) outcome {
	root := &cobra.Command{Use: "matchfield"}
	AddCommands(root)
	var out, notes strings.Builder
	root.SetIn(u.stdin)
	root.SetOut(&out)
	root.SetErr(&notes)
	args := append(strings.Fields(line), more...)
	for i, arg := range args {
		if name, ok := strings.CutPrefix(arg, "@"); ok {
			args[i] = u.path(name)
		}
	}
	at := len(args)
	if args[0] == cobra.ShellCompRequestCmd {
		at = 1
	}
	root.SetArgs(slices.Insert(args, at, "--server="+u.server))
	code := Execute(u.ctx, root)
	return outcome{t: u.t, line: line, code: exitCode(code), out: out.String(), notes: notes.String()}
}

func (u *user) ok(line string, more ...string) outcome {
	u.t.Helper()
	return u.run(line, more...).exits(0)
}

// exits stops the test unless the command ended with the code, and fails it unless its notes have the words.
func (o outcome) exits(code exitCode, words ...string) outcome {
	o.t.Helper()
	if o.code != code {
		o.t.Fatalf("%s: exit code %d, want %d\n%s%s", o.line, o.code, code, o.out, o.notes)
	}
	o.contains(o.notes, words)
	return o
}

// prints fails the test unless the output has the words. Any run of spaces counts as one.
func (o outcome) prints(words ...string) outcome {
	o.t.Helper()
	o.contains(o.out, words)
	return o
}

func (o outcome) contains(text string, words []string) {
	o.t.Helper()
	for _, word := range words {
		if !strings.Contains(strings.Join(strings.Fields(text), " "), word) {
			o.t.Errorf("%s: %q is not in:\n%s", o.line, word, text)
		}
	}
}

func decoded[T any](o outcome) (v T) {
	o.t.Helper()
	must(o.t, json.Unmarshal([]byte(o.out), &v))
	return v
}

func skipIfShort(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("mostly arithmetic, which is slow under the race detector")
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (u *user) path(name string) string { return filepath.Join(u.dir, name) }

// write writes a file: a string or bytes as they are, traces as miniSEED, anything else as JSON.
func (u *user) write(name string, content any) {
	u.t.Helper()
	var data []byte
	var err error
	switch content := content.(type) {
	case string:
		data = []byte(content)
	case []byte:
		data = content
	case []wave.Trace:
		data, err = mseed.Append(nil, content...)
	default:
		data, err = json.Marshal(content)
	}
	must(u.t, err)
	must(u.t, os.MkdirAll(filepath.Dir(u.path(name)), 0o755))
	must(u.t, os.WriteFile(u.path(name), data, 0o644))
}

func (u *user) read(name string) string {
	u.t.Helper()
	data, err := os.ReadFile(u.path(name))
	must(u.t, err)
	return string(data)
}

// writeBlasts writes some simulated blasts of each mine into a folder, and returns their table of picks.
func (u *user) writeBlasts(folder string, scene *simulate.Scene, from, to int) string {
	picks := "onset,source,phase\n"
	for _, mine := range scene.Sources {
		for n := from; n < to; n++ {
			b := scene.Blast(mine, n)
			u.write(fmt.Sprintf("%s/%s/%d.mseed", folder, mine.Name, n), scene.Record(b))
			picks += fmt.Sprintf("%s,%s,%s\n", apitest.Time(b.Pick), mine.Name, simulate.KolaPhase)
		}
	}
	return picks
}

// newKola returns a user of a new server, whose array "kola" has templates of two simulated mines.
func newKola(t *testing.T, options ...func(*apitest.Config)) (*user, *apitest.Server, *simulate.Scene) {
	t.Parallel()
	s := apitest.New(t, options...)
	return newUser(t, s.URL), s, s.LoadKola(2, 6)
}
