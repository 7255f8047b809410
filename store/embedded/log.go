package embedded

import (
	"errors"
	"io"
	"os"
	"strings"
)

const (
	// maxLogBytes is the size beyond which a start sets the log aside.
	maxLogBytes = 8 << 20
	tailLines   = 6
)

// logMark is the place in the log where one program's output begins.
type logMark struct {
	path   string
	offset int64
}

// openLog opens the log for appending. It is a file and not a pipe, so that a
// server that shuts down after its parent's death can still write to it.
func (f folder) openLog() (*os.File, logMark, error) {
	mark := logMark{path: f.path(logFile)}
	if info, err := os.Stat(mark.path); err == nil && info.Size() > maxLogBytes {
		if err := os.Rename(mark.path, mark.path+".old"); err != nil {
			return nil, mark, err
		}
	}
	file, err := f.open(logFile, os.O_WRONLY|os.O_APPEND)
	if err != nil {
		return nil, mark, err
	}
	if mark.offset, err = file.Seek(0, io.SeekEnd); err != nil {
		return nil, mark, errors.Join(err, file.Close())
	}
	return file, mark, nil
}

// tail returns the last lines written since the mark, for an error message.
func (m logMark) tail() string {
	text, _ := os.ReadFile(m.path) // without it the error is only shorter
	text = text[min(m.offset, int64(len(text))):]
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")
	return m.path + " ends:\n" + strings.Join(lines[max(0, len(lines)-tailLines):], "\n")
}
