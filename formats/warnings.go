package formats

import (
	"fmt"
	"strings"
)

const (
	maxWarnings = 20
	maxListed   = 8
)

// warnings keeps the first few warnings and counts the rest.
type warnings struct {
	kept    []string
	dropped int
}

// add formats a warning about the named file, or about the whole input if the name is empty.
func (w *warnings) add(file, format string, args ...any) {
	if len(w.kept) == maxWarnings {
		w.dropped++
		return
	}
	w.kept = append(w.kept, inFile(file, fmt.Errorf(format, args...)).Error())
}

func (w *warnings) list() []string {
	if w.dropped > 0 {
		return append(w.kept, fmt.Sprintf("and %d more warnings", w.dropped))
	}
	return w.kept
}

// inFile adds a file's name, if it has one, to err.
func inFile(file string, err error) error {
	if file == "" {
		return err
	}
	return fmt.Errorf("%s: %w", file, err)
}

// listSome joins the first few of names for a message.
func listSome(names []string) string {
	if len(names) > maxListed {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:maxListed], ", "), len(names)-maxListed)
	}
	return strings.Join(names, ", ")
}
