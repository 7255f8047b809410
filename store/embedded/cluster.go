package embedded

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

const (
	// inheritedHome is how a child on Linux names the folder that it inherits
	// as descriptor 3. A path through it needs no permission on the folders above.
	inheritedHome = "/proc/self/fd/3"

	minRestartPause = 100 * time.Millisecond
	maxRestartPause = 10 * time.Second
	// linkRefresh is how soon a socket link that was tidied out of /tmp comes back.
	linkRefresh = time.Minute
)

// cluster runs Postgres's programs on a claimed folder.
type cluster struct {
	folder    folder
	opts      Options
	account   *account
	binaries  binaries
	home      string // the server's private folder, as the server names it
	socketDir string // the same folder, as clients name it
}

// newCluster makes the folder ready to launch, initialising it if it is new.
func newCluster(ctx context.Context, f folder, opts Options, find finder) (*cluster, error) {
	major, err := f.major()
	if err != nil {
		return nil, err
	}
	c := &cluster{folder: f, opts: opts, home: f.path(homeDir)}
	if c.account, err = accountFor(f); err != nil {
		return nil, err
	}
	if barrier := c.account.barrier(string(f)); barrier != "" {
		if runtime.GOOS != "linux" || !exists(filepath.Dir(inheritedHome)) {
			return nil, fmt.Errorf("the server runs as user %d, who may not enter %s: choose a --data-dir outside it, or run as an ordinary user", c.account.uid, barrier)
		}
		c.home = inheritedHome
	}
	if c.binaries, err = find.find(ctx, major, c.account, opts); err != nil {
		return nil, err
	}
	if err := c.account.makeHome(f.path(homeDir)); err != nil {
		return nil, err
	}
	if c.socketDir, err = f.socketDir(); err != nil {
		return nil, err
	}
	if major == 0 {
		if err := c.initialise(ctx); err != nil {
			return nil, err
		}
	}
	return c, nil
}

// initialise runs initdb beside the data's place and renames the result, so
// the data is either whole or absent however the run ends.
func (c *cluster) initialise(ctx context.Context) error {
	family, err := c.folder.lockFamily(ctx)
	if err != nil {
		return err
	}
	defer family.Close()
	staging := c.folder.path(stagingDir)
	if err := os.RemoveAll(staging); err != nil {
		return err
	}
	args := []string{
		"--pgdata", filepath.Join(c.home, filepath.Base(stagingDir)),
		"--username", superuser, "--auth-local=trust", "--auth-host=reject",
		// The C locale sorts alike under every C library, so the folder can move.
		"--encoding=UTF8", "--locale=C", "--data-checksums", "--no-instructions",
	}
	if c.opts.Settings["fsync"] == "off" {
		args = append(args, "--no-sync")
	}
	p, log, err := c.run(family, "initdb", args)
	if err != nil {
		return err
	}
	select {
	case <-ctx.Done():
		_ = p.stop() // however it ends, the next start discards its work
		return context.Cause(ctx)
	case <-p.exited:
	}
	if p.err != nil {
		return fmt.Errorf("initdb failed (%w): %s", p.err, log.tail())
	}
	_ = os.Remove(c.folder.path(dataDir)) // succeeds only on an empty folder
	if err := os.Rename(staging, c.folder.path(dataDir)); err != nil {
		return err
	}
	return syncDir(c.folder.path(homeDir))
}

// launch starts the server and waits until its database can be used.
func (c *cluster) launch(ctx context.Context) (*process, error) {
	family, err := c.folder.lockFamily(ctx)
	if err != nil {
		return nil, err
	}
	defer family.Close()
	if err := c.folder.removeStalePidFiles(); err != nil {
		return nil, err
	}
	p, log, err := c.run(family, "postgres", c.serverArgs())
	if err != nil {
		return nil, err
	}
	if err = recordPid(family, p.cmd.Process.Pid); err == nil {
		err = c.awaitReady(ctx, p, log)
	}
	if err != nil {
		_ = p.stop() // err says more
		return nil, err
	}
	return p, nil
}

func (c *cluster) serverArgs() []string {
	settings := map[string]string{"log_checkpoints": "off"}
	maps.Copy(settings, c.opts.Settings)
	args := []string{"-D", filepath.Join(c.home, filepath.Base(dataDir))}
	for _, name := range slices.Sorted(maps.Keys(settings)) {
		args = append(args, "-c", name+"="+settings[name])
	}
	// These come last, to win. The socket's folder is relative to the data, so
	// the server is not troubled by the length or spelling of its path.
	return append(args, "-p", port, "-c", "listen_addresses=", "-c", "unix_socket_directories=..")
}

// run starts one of Postgres's programs, with its output going to the log.
func (c *cluster) run(family *os.File, program string, args []string) (*process, logMark, error) {
	log, mark, err := c.folder.openLog()
	if err != nil {
		return nil, mark, err
	}
	defer log.Close()
	home, err := os.Open(c.folder.path(homeDir))
	if err != nil {
		return nil, mark, err
	}
	defer home.Close()

	cmd := exec.Command(filepath.Join(c.binaries.dir, program), args...) //nolint:noctx // outlives the start-up; see process.stop
	cmd.Dir, cmd.Env = "/", childEnv()
	cmd.Stdout, cmd.Stderr = log, log
	cmd.ExtraFiles = []*os.File{home, family}
	p, err := startProcess(cmd, c.account)
	return p, mark, err
}

// childEnv keeps the caller's secrets and PG* variables from Postgres.
func childEnv() []string {
	env := []string{"LC_ALL=C", "TZ=UTC"}
	for _, name := range []string{"PATH", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH"} {
		if value, ok := os.LookupEnv(name); ok {
			env = append(env, name+"="+value)
		}
	}
	return env
}

// awaitReady has no limit of its own: recovery after a crash takes what it takes.
func (c *cluster) awaitReady(ctx context.Context, p *process, log logMark) error {
	const cannotConnectNow, noSuchDatabase = "57P03", "3D000"
	return poll(ctx, func() (bool, error) {
		holder := readPid(c.folder.path(dataDir, pidFile))
		select {
		case <-p.exited:
			if holder != 0 && holder != p.cmd.Process.Pid {
				return false, fmt.Errorf("%w: process %d, which Matchfield did not start, holds it; stop that first. %s", ErrInUse, holder, log.tail())
			}
			return false, fmt.Errorf("postgres stopped while starting (%s): %s", p.cmd.ProcessState, log.tail())
		default:
		}
		// Until it holds the data, an answer would come from some other server.
		if holder != p.cmd.Process.Pid {
			return false, nil
		}
		err := ping(ctx, connectionURL(c.socketDir, database))
		refusal, answered := errors.AsType[*pgconn.PgError](err)
		switch {
		case errors.As(err, new(*pgconn.ParseConfigError)):
			return false, fmt.Errorf("check the PG* environment variables: %w", err)
		case !answered || refusal.Code == cannotConnectNow:
			return err == nil, nil
		case refusal.Code == noSuchDatabase:
			return false, c.createDatabase(ctx)
		}
		return false, err
	})
}

func (c *cluster) createDatabase(ctx context.Context) error {
	conn, err := connect(ctx, connectionURL(c.socketDir, "postgres"))
	if err != nil {
		return err
	}
	return errors.Join(conn.Exec(ctx, "CREATE DATABASE "+database).Close(), conn.Close(ctx))
}

// supervise keeps the server running until ctx ends, and then stops it.
func (c *cluster) supervise(ctx context.Context, p *process) error {
	refresh := time.NewTicker(linkRefresh)
	defer refresh.Stop()
	for p != nil {
		select {
		case <-ctx.Done():
			if err := p.stop(); err != nil {
				return fmt.Errorf("embedded Postgres did not stop cleanly, and will recover at its next start: %w", err)
			}
			return nil
		case <-refresh.C:
			if _, err := c.folder.socketDir(); err != nil {
				c.opts.Logger.WarnContext(ctx, "embedded Postgres cannot be reached", "error", err)
			}
		case <-p.exited:
			c.opts.Logger.ErrorContext(ctx, "embedded Postgres exited", "status", p.cmd.ProcessState.String(), "log", c.folder.path(logFile))
			p = c.relaunch(ctx)
		}
	}
	return nil
}

// relaunch tries until the server runs again. It returns nil if ctx ends first.
func (c *cluster) relaunch(ctx context.Context) *process {
	for pause := minRestartPause; ; pause = min(2*pause, maxRestartPause) {
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(pause):
		}
		p, err := c.launch(ctx)
		if err == nil {
			c.opts.Logger.InfoContext(ctx, "embedded Postgres restarted")
			return p
		}
		if ctx.Err() == nil {
			c.opts.Logger.ErrorContext(ctx, "embedded Postgres did not restart", "error", err)
		}
	}
}

func syncDir(path string) error {
	dir, err := os.Open(path)
	if err != nil {
		return err
	}
	return errors.Join(dir.Sync(), dir.Close())
}
