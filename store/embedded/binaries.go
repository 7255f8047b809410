package embedded

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
)

// minMajor is the oldest Postgres that a new data folder may use.
const minMajor = 14

// binaries is a folder with a working postgres and initdb.
type binaries struct {
	dir   string
	major int
}

// finder says where binaries may come from.
type finder struct {
	path     []string // folders on PATH
	packaged []string // patterns for folders that packages keep off PATH
	download downloader
}

func systemFinder() finder {
	return finder{
		path: filepath.SplitList(os.Getenv("PATH")),
		packaged: []string{
			"/usr/lib/postgresql/*/bin",     // Debian, Ubuntu
			"/usr/pgsql-*/bin",              // PGDG's RPMs
			"/usr/lib/postgresql[0-9]*/bin", // SUSE
			"/usr/libexec/postgresql*",      // Alpine
			"/usr/bin",                      // Fedora, RHEL, Arch
			"/usr/local/pgsql/bin",          // built from source
			"/opt/homebrew/opt/postgresql*/bin",
			"/usr/local/opt/postgresql*/bin",
			"/home/linuxbrew/.linuxbrew/opt/postgresql*/bin",
			"/Applications/Postgres.app/Contents/Versions/*/bin",
			"/opt/local/lib/postgresql*/bin", // MacPorts
			"/Library/PostgreSQL/*/bin",      // EDB's installer
		},
		download: systemDownloader(),
	}
}

// find returns binaries of the given major version, or of any supported one if
// that is 0: the first on PATH, else the newest packaged, else a download.
func (f finder) find(ctx context.Context, major int, as *account, opts Options) (binaries, error) {
	s := search{major: major, as: as, seen: map[string]bool{}}
	if opts.BinDir != "" {
		if b, ok := s.try(ctx, opts.BinDir); ok {
			return b, nil
		}
		return binaries{}, fmt.Errorf("%s is not in %s%s", s.need(), opts.BinDir, s.findings())
	}
	for _, dir := range f.path {
		if !filepath.IsAbs(dir) {
			continue // as exec.LookPath does, never run what the working folder holds
		}
		if b, ok := s.try(ctx, dir); ok {
			return b, nil
		}
	}
	if b, ok := s.newest(ctx, f.packaged); ok {
		return b, nil
	}
	if ctx.Err() != nil {
		return binaries{}, context.Cause(ctx)
	}
	dir, err := f.download.fetch(ctx, major, as, opts.Logger)
	if err == nil {
		if b, ok := s.try(ctx, dir); ok {
			return b, nil
		}
		err = errors.New("its programs do not run here")
	}
	osRelease, _ := os.ReadFile("/etc/os-release") // absent on macOS
	return binaries{}, fmt.Errorf("%s is not installed%s, and the download failed (%w). Install it with `%s`, or pass --database-url",
		s.need(), s.findings(), err, installCommand(runtime.GOOS, string(osRelease), major))
}

// search remembers why each installation that it met would not do.
type search struct {
	major    int
	as       *account
	seen     map[string]bool
	rejected []string
}

func (s *search) newest(ctx context.Context, patterns []string) (binaries, bool) {
	var found []binaries
	for _, pattern := range patterns {
		dirs, _ := filepath.Glob(pattern) // the patterns are well formed
		for _, dir := range dirs {
			if b, ok := s.try(ctx, dir); ok {
				found = append(found, b)
			}
		}
	}
	if len(found) == 0 {
		return binaries{}, false
	}
	return slices.MaxFunc(found, func(a, b binaries) int { return cmp.Compare(a.major, b.major) }), true
}

func (s *search) try(ctx context.Context, dir string) (binaries, bool) {
	// A link to postgres leads to the folder that has initdb too.
	program, err := filepath.Abs(filepath.Join(dir, "postgres"))
	if err == nil {
		program, err = filepath.EvalSymlinks(program)
	}
	if err != nil || s.seen[program] {
		return binaries{}, false
	}
	s.seen[program] = true
	b, err := inspect(ctx, program, s.as)
	if err == nil && (b.major == s.major || s.major == 0 && b.major >= minMajor) {
		return b, true
	}
	if err == nil {
		err = fmt.Errorf("is version %d", b.major)
	}
	s.rejected = append(s.rejected, fmt.Sprintf("%s %v", program, err))
	return binaries{}, false
}

func (s *search) need() string {
	if s.major == 0 {
		return fmt.Sprintf("PostgreSQL %d or later", minMajor)
	}
	return fmt.Sprintf("PostgreSQL %d, which made this data folder and alone can open it,", s.major)
}

func (s *search) findings() string {
	if len(s.rejected) == 0 {
		return ""
	}
	return " (" + strings.Join(s.rejected, "; ") + ")"
}

var versionLine = regexp.MustCompile(`\(PostgreSQL\) (\d+)`)

// inspect runs postgres as the account that is to use it, to learn its version.
// An error reads on from the program's name.
func inspect(ctx context.Context, program string, as *account) (binaries, error) {
	dir := filepath.Dir(program)
	if !exists(filepath.Join(dir, "initdb")) {
		return binaries{}, errors.New("has no initdb beside it")
	}
	cmd := exec.CommandContext(ctx, program, "--version")
	cmd.Dir, cmd.Env, cmd.SysProcAttr = "/", childEnv(), detached(as)
	out, err := cmd.CombinedOutput()
	if err != nil {
		if barrier := as.barrier(dir); barrier != "" {
			return binaries{}, fmt.Errorf("lies in %s, which the server's account may not enter", barrier)
		}
		return binaries{}, fmt.Errorf("does not run: %s", cmp.Or(strings.TrimSpace(string(out)), err.Error()))
	}
	match := versionLine.FindSubmatch(out)
	if match == nil {
		return binaries{}, errors.New("does not print a PostgreSQL version")
	}
	major, err := strconv.Atoi(string(match[1]))
	return binaries{dir, major}, err
}

var osReleaseID = regexp.MustCompile(`(?m)^ID(?:_LIKE)?=["']?([^"'\n]*)`)

// installCommand returns the command that installs a major version, or the
// system's usual one for 0, given the text of /etc/os-release.
func installCommand(goos, osRelease string, major int) string {
	pick := func(usual, versioned string) string {
		if major == 0 {
			return usual
		}
		return fmt.Sprintf(versioned, major)
	}
	switch goos {
	case "darwin":
		return fmt.Sprintf("brew install postgresql@%d", cmp.Or(major, downloadMajor))
	case "freebsd":
		return fmt.Sprintf("pkg install postgresql%d-server", cmp.Or(major, downloadMajor))
	}
	for _, match := range osReleaseID.FindAllStringSubmatch(osRelease, -1) {
		for id := range strings.FieldsSeq(match[1]) {
			switch id {
			case "debian", "ubuntu":
				return pick("sudo apt-get install postgresql", "sudo apt-get install postgresql-%d")
			case "fedora", "rhel", "centos":
				return pick("sudo dnf install postgresql-server", "sudo dnf install postgresql%d-server")
			case "suse", "opensuse":
				return pick("sudo zypper install postgresql-server", "sudo zypper install postgresql%d-server")
			case "alpine":
				return pick("apk add postgresql", "apk add postgresql%d")
			case "arch":
				if major == 0 {
					return "sudo pacman -S postgresql"
				}
			}
		}
	}
	return pick("conda install -c conda-forge postgresql", "conda install -c conda-forge postgresql=%d")
}
