// Package testdata finds the public recordings that tests read. They are not
// part of the repository, so a test that needs them skips where they are absent.
package testdata

import (
	"os"
	"path/filepath"
	"testing"
)

// Missing ends a test that lacks something it needs, such as data, NumPy or a
// browser. The test is skipped, or fails if MATCHFIELD_TEST_STRICT is 1, so
// that CI cannot pass by skipping.
func Missing(t testing.TB, format string, args ...any) {
	t.Helper()
	if os.Getenv("MATCHFIELD_TEST_STRICT") == "1" {
		t.Fatalf(format+" (MATCHFIELD_TEST_STRICT=1 forbids skipping)", args...)
	}
	t.Skipf(format, args...)
}

// Path returns the path of a file or folder of recordings, which lie in
// $MATCHFIELD_TEST_DATA or else in ../shared/data, both relative to the module's
// root. If it is not there, Path calls Missing.
func Path(t testing.TB, elems ...string) string {
	t.Helper()
	dir := os.Getenv("MATCHFIELD_TEST_DATA")
	if dir == "" {
		dir = filepath.Join("..", "shared", "data")
	}
	if !filepath.IsAbs(dir) {
		dir = filepath.Join(moduleRoot(t), dir)
	}
	path := filepath.Join(dir, filepath.Join(elems...))
	if _, err := os.Stat(path); err != nil {
		Missing(t, "needs real data: %v; set MATCHFIELD_TEST_DATA to the folder of recordings", err)
	}
	return path
}

// Read returns the content of the file that Path finds.
func Read(t testing.TB, elems ...string) []byte {
	t.Helper()
	data, err := os.ReadFile(Path(t, elems...))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// moduleRoot returns the nearest folder at or above the test's own that holds go.mod.
func moduleRoot(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
		if filepath.Dir(dir) == dir {
			Missing(t, "needs real data, but runs outside the module; set MATCHFIELD_TEST_DATA to an absolute path")
		}
		dir = filepath.Dir(dir)
	}
}
