package table

import (
	"strings"
	"unicode"
)

const (
	// anySpace stands for the separator of a table that is aligned with spaces.
	anySpace = ' '

	// maxColumns is a spreadsheet's width. Cells beyond it are dropped.
	maxColumns = 1 << 14
)

// splitter cuts text into rows. Unlike encoding/csv it takes a stray quote as text, so
// that one bad cell cannot swallow the rows after it, and it bounds a row's memory.
type splitter struct {
	rest      string
	separator byte
	line      int // lines consumed
	cells     []string
}

// next returns a row's first line number and its trimmed cells, which the next call overwrites.
func (s *splitter) next() (line int, cells []string) {
	line, s.cells = s.line+1, s.cells[:0]
	for more := true; more; {
		var cell string
		if cell, more = s.cell(); len(s.cells) < maxColumns {
			s.cells = append(s.cells, plain(cell))
		}
	}
	s.line++
	for len(s.cells) > 0 && s.cells[len(s.cells)-1] == "" {
		s.cells = s.cells[:len(s.cells)-1]
	}
	return line, s.cells
}

// cell consumes a cell and what ends it, and reports whether the row goes on.
func (s *splitter) cell() (cell string, more bool) {
	s.rest = s.skipBlanks(s.rest)
	cell, ok := s.quoted()
	if !ok {
		end := 0
		for end < len(s.rest) && !s.ends(s.rest[end]) {
			end++
		}
		cell, s.rest = s.rest[:end], s.rest[end:]
	}
	if s.rest != "" {
		more, s.rest = s.rest[0] != '\n', s.rest[1:]
	}
	return cell, more
}

func (s *splitter) ends(c byte) bool {
	return c == s.separator || c == '\n' || s.separator == anySpace && c == '\t'
}

func (s *splitter) skipBlanks(text string) string {
	if s.separator == '\t' {
		return strings.TrimLeft(text, " ")
	}
	return strings.TrimLeft(text, " \t")
}

// quoted consumes a cell in quotes, if there is one and it closes where a cell can end.
func (s *splitter) quoted() (string, bool) {
	if !strings.HasPrefix(s.rest, `"`) {
		return "", false
	}
	end := 1
	for {
		i := strings.IndexByte(s.rest[end:], '"')
		if i < 0 {
			return "", false
		}
		if end += i + 1; !strings.HasPrefix(s.rest[end:], `"`) {
			break
		}
		end++
	}
	cell, after := s.rest[1:end-1], s.rest[end:]
	if s.separator != anySpace {
		after = s.skipBlanks(after)
	}
	breaks := strings.Count(cell, "\n")
	if after != "" && !s.ends(after[0]) || breaks > 0 && s.separator == '|' { // FDSN text has no quoting
		return "", false
	}
	s.rest, s.line = after, s.line+breaks
	return strings.ReplaceAll(cell, `""`, `"`), true
}

// plain strips a cell of blanks, and of the marks that make a spreadsheet take it as text.
func plain(cell string) string {
	cell = strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) })
	switch {
	case len(cell) >= 3 && strings.HasPrefix(cell, `="`) && strings.HasSuffix(cell, `"`):
		return cell[2 : len(cell)-1]
	case strings.HasPrefix(cell, "'") && isFormula(cell[1:]):
		return cell[1:]
	}
	return cell
}
