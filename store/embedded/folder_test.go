//go:build unix

package embedded

import (
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// populate makes a folder of files, given by path and content.
func populate(t *testing.T, files map[string]string) folder {
	t.Helper()
	f := folder(newDir(t, 0o711))
	for name, content := range files {
		must(t, os.MkdirAll(filepath.Dir(f.path(name)), 0o700))
		must(t, os.WriteFile(f.path(name), []byte(content), 0o600))
	}
	return f
}

func wantUnchanged(t *testing.T, f folder, want map[string]string) {
	t.Helper()
	got := map[string]string{}
	must(t, fs.WalkDir(os.DirFS(string(f)), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := os.ReadFile(f.path(name))
		got[name] = string(content)
		return err
	}))
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("the folder changed (-was +is):\n%s", diff)
	}
}

func TestOtherDataIsLeftAlone(t *testing.T) {
	t.Parallel()
	tests := map[string]struct {
		files map[string]string
		want  string
	}{
		"documents":       {map[string]string{"thesis.tex": "draft"}, `it holds "thesis.tex"`},
		"hidden file":     {map[string]string{".profile": "x"}, "not a Matchfield data folder"},
		"similar layout":  {map[string]string{"postgres/data.new/notes": "x"}, "not a Matchfield data folder"},
		"another cluster": {map[string]string{"PG_VERSION": "15\n"}, "--database-url"},
		"lost version":    {map[string]string{claimFile: "", "postgres/data/base/1/112": "x"}, "missing or damaged"},
		"garbled version": {map[string]string{claimFile: "", "postgres/data/PG_VERSION": "\x00\x00"}, "missing or damaged"},
		"other version":   {map[string]string{claimFile: "", "postgres/data/PG_VERSION": "11\n"}, "PostgreSQL 11, which made this data folder"},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			f := populate(t, test.files)
			_, err := tryStart(t, f)
			wantError(t, err, test.want)
			wantUnchanged(t, f, test.files)
		})
	}
}

func TestFoldersThatAreNotForeign(t *testing.T) {
	t.Parallel()
	for name, files := range map[string]map[string]string{
		"new volume":          {"lost+found/x": "", ".DS_Store": ""},
		"backup without lock": {logFile: "", "postgres/data/PG_VERSION": "15\n"},
	} {
		if err := populate(t, files).refuseForeign(); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestUnusablePaths(t *testing.T) {
	t.Parallel()
	_, err := tryStart(t, "")
	wantError(t, err, "name is empty")

	f := populate(t, map[string]string{claimFile: ""})
	_, err = tryStart(t, folder(f.path(claimFile)))
	wantError(t, err, "not a directory")

	must(t, os.Symlink(newDir(t, 0o755), f.path(homeDir)))
	_, err = tryStart(t, f)
	wantError(t, err, "is a link")
}

func TestDefaultDir(t *testing.T) {
	t.Parallel()
	tests := []struct {
		goos            string
		root            bool
		home, xdg, want string
	}{
		{"linux", true, "/root", "/root/data", "/var/lib/matchfield"},
		{"linux", false, "/home/u", "", "/home/u/.local/share/matchfield"},
		{"linux", false, "/home/u", "relative", "/home/u/.local/share/matchfield"},
		{"linux", false, "", "/data", "/data/matchfield"},
		{"linux", false, "", "", ""},
		{"darwin", false, "/Users/u", "", "/Users/u/Library/Application Support/matchfield"},
		{"darwin", true, "/var/root", "", "/Library/Application Support/matchfield"},
	}
	for _, test := range tests {
		got, err := defaultDir(test.goos, test.root, test.home, test.xdg)
		if got != test.want || (err != nil) != (test.want == "") {
			t.Errorf("%+v: got %q, %v", test, got, err)
		}
	}
}
