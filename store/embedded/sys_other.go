//go:build !unix

package embedded

import (
	"errors"
	"io/fs"
	"os"
	"syscall"
)

// newFolder refuses these systems before anything else here is reached.
const (
	supported = false
	noFollow  = 0
)

func tryLock(*os.File, bool) (bool, error) { return false, errors.ErrUnsupported }

func owner(fs.FileInfo) (uid, gid int) { return -1, -1 }

func detached(*account) *syscall.SysProcAttr { return nil }
