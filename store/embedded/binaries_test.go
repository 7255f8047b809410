//go:build unix

package embedded

import (
	"log/slog"
	"os"
	"path/filepath"
	"testing"
)

var quiet = Options{Logger: slog.New(slog.DiscardHandler)}

// fakeInstallation makes programs that only print a version, since a machine
// seldom has several real ones.
func fakeInstallation(t *testing.T, dir, version string) string {
	t.Helper()
	must(t, os.MkdirAll(dir, 0o755))
	for _, name := range []string{"postgres", "initdb"} {
		writeProgram(t, filepath.Join(dir, name), []byte("#!/bin/sh\necho '"+name+" (PostgreSQL) "+version+"'\n"))
	}
	resolved, err := filepath.EvalSymlinks(dir)
	must(t, err)
	return resolved
}

func TestFind(t *testing.T) {
	t.Parallel()
	root := t.TempDir()
	install := func(name, version string) string { return fakeInstallation(t, filepath.Join(root, name), version) }
	v9 := install("pg/9.6", "9.6.24")
	v15 := install("pg/15", "15.4 (Debian 15.4-1)")
	v18 := install("pg/18", "18beta1")
	v16 := install("conda", "16.1")
	partial := install("partial", "17.0")
	must(t, os.Remove(filepath.Join(partial, "initdb")))
	broken := install("broken", "17.0")
	writeProgram(t, filepath.Join(broken, "postgres"), []byte("#!/bin/sh\necho libicu is missing >&2; exit 127\n"))
	links := t.TempDir()
	must(t, os.Symlink(filepath.Join(v16, "postgres"), filepath.Join(links, "postgres")))
	cwd, err := os.Getwd()
	must(t, err)
	relative, err := filepath.Rel(cwd, v16)
	must(t, err)

	tests := map[string]struct {
		path   []string
		binDir string
		major  int
		want   string
		errors []string
	}{
		"newest packaged":       {want: v18},
		"PATH first":            {path: []string{v16}, want: v16},
		"link on PATH":          {path: []string{links}, want: v16},
		"relative PATH entry":   {path: []string{relative}, want: v18},
		"unusable on PATH":      {path: []string{v9, partial, broken}, want: v18},
		"version of the data":   {path: []string{v16}, major: 15, want: v15},
		"named folder":          {binDir: v15, path: []string{v16}, want: v15},
		"named folder mismatch": {binDir: v15, major: 18, errors: []string{"PostgreSQL 18", "is not in " + v15, "is version 15"}},
		"no such version": {path: []string{partial, broken}, major: 17, errors: []string{
			"PostgreSQL 17, which made this data folder", "is version 15", "is version 18", "has no initdb", "libicu is missing", "Install it with",
		}},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			// With no cache folder, this finder cannot download.
			find := finder{path: test.path, packaged: []string{filepath.Join(root, "pg", "*")}}
			opts := quiet
			opts.BinDir = test.binDir
			got, err := find.find(t.Context(), test.major, nil, opts)
			if test.errors != nil {
				wantError(t, err, test.errors...)
			} else if got.dir != test.want {
				t.Errorf("found %q, %v; want %s", got.dir, err, test.want)
			}
		})
	}
}

func TestInstallCommand(t *testing.T) {
	t.Parallel()
	tests := []struct {
		goos, osRelease string
		major           int
		want            string
	}{
		{"linux", "VERSION_ID=\"12\"\nID=debian\n", 0, "sudo apt-get install postgresql"},
		{"linux", "ID=linuxmint\nID_LIKE=\"ubuntu debian\"\n", 16, "sudo apt-get install postgresql-16"},
		{"linux", "ID=\"rocky\"\nID_LIKE=\"rhel centos fedora\"\n", 0, "sudo dnf install postgresql-server"},
		{"linux", "ID=alpine\n", 15, "apk add postgresql15"},
		{"linux", "ID=arch\n", 0, "sudo pacman -S postgresql"},
		{"linux", "", 15, "conda install -c conda-forge postgresql=15"},
		{"darwin", "", 16, "brew install postgresql@16"},
	}
	for _, test := range tests {
		if got := installCommand(test.goos, test.osRelease, test.major); got != test.want {
			t.Errorf("%+v: got %q", test, got)
		}
	}
}
