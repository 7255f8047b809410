package embedded

import (
	"errors"
	"fmt"
	"os/exec"
	"syscall"
	"time"
)

// watchdog interrupts the process whose id it reads, unless a second line
// follows. Its input ends without one when the parent dies, however it dies.
// Unlike Linux's parent-death signal, this works on every Unix system.
const watchdog = `trap '' HUP TERM; read -r pid && { read -r _ || kill -INT "$pid"; }`

// process is a child that does not outlive this process.
type process struct {
	cmd    *exec.Cmd
	exited chan struct{}
	err    error // how it exited; set before exited is closed
}

func startProcess(cmd *exec.Cmd, as *account) (*process, error) {
	dog := exec.Command("/bin/sh", "-c", watchdog, "matchfield-watchdog") //nolint:noctx // ends with the child
	dog.Dir, dog.Env, dog.SysProcAttr = "/", []string{}, detached(as)
	leash, err := dog.StdinPipe()
	if err != nil {
		return nil, err
	}
	if err := dog.Start(); err != nil {
		return nil, fmt.Errorf("start the watchdog: %w", err)
	}
	dismiss := func() {
		_ = leash.Close()
		_ = dog.Wait()
	}
	cmd.SysProcAttr = detached(as)
	if err := cmd.Start(); err != nil {
		dismiss()
		return nil, err
	}
	// If the watchdog has been killed these writes fail, and the next start
	// deals with any orphan.
	_, _ = fmt.Fprintln(leash, cmd.Process.Pid)
	p := &process{cmd: cmd, exited: make(chan struct{})}
	go func() {
		defer close(p.exited)
		p.err = cmd.Wait()
		_, _ = fmt.Fprintln(leash)
		dismiss()
	}()
	return p, nil
}

// stop asks for Postgres's fast shutdown, then for its immediate one, and at
// last kills it. Committed data survives all three.
func (p *process) stop() error {
	steps := []struct {
		signal   syscall.Signal
		patience time.Duration
	}{
		{syscall.SIGINT, time.Minute},
		{syscall.SIGQUIT, 10 * time.Second},
		{syscall.SIGKILL, 10 * time.Second},
	}
	for _, step := range steps {
		// The signal is repeated because a process that is starting may ignore it.
		for range step.patience / time.Second {
			_ = p.cmd.Process.Signal(step.signal) // fails only if it has exited
			select {
			case <-p.exited:
				return p.err
			case <-time.After(time.Second):
			}
		}
	}
	return errors.New("the process did not exit when killed")
}
