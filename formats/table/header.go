package table

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"github.com/matchfield/matchfield/formats/internal/input"
)

// column is a kind of column, and the headings that mean it.
type column struct {
	name     string             // for messages
	synonyms []string           // folded; of two in one table, the earlier is used
	units    map[string]float64 // folded endings that a synonym may have, and their factors
}

var (
	noUnit     = map[string]float64{"": 1}
	degrees    = map[string]float64{"": 1, "deg": 1, "degrees": 1, "dd": 1, "decimaldegrees": 1, "wgs84": 1}
	kilometres = map[string]float64{"km": 1, "m": 0.001}
	utc        = map[string]float64{"": 1, "utc": 1, "gmt": 1, "z": 1, "s": 1, "iso": 1}
)

// fold keeps a heading's letters and digits, in lower case: "Lat (°N)" becomes "latn".
func fold(heading string) string {
	return strings.Map(func(r rune) rune {
		if r < unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsDigit(r)) || r > unicode.MaxLatin1 && unicode.IsLetter(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, width.Fold.String(heading))
}

// place is where a table has a column.
type place struct {
	index  int
	rank   int // of its synonym
	factor float64
	twin   int // the index of another that has as good a claim, or 0
}

// layout is the columns that a header has.
type layout map[*column]place

func (l layout) has(columns ...*column) bool {
	return !slices.ContainsFunc(columns, func(c *column) bool { _, ok := l[c]; return !ok })
}

func newLayout(headings []string, columns []*column) layout {
	l := layout{}
	for index, heading := range headings[:min(len(headings), maxHeadings)] {
		heading = fold(heading)
		for _, c := range columns {
			for rank, synonym := range c.synonyms {
				unit, named := strings.CutPrefix(heading, synonym)
				factor, ok := c.units[unit]
				if !named || !ok {
					continue
				}
				if held, taken := l[c]; !taken || rank < held.rank {
					l[c] = place{index: index, rank: rank, factor: factor}
				} else if rank == held.rank {
					held.twin = index
					l[c] = held
				}
			}
		}
	}
	return l
}

// schema is a kind of table.
type schema struct {
	columns []*column
	lacks   func(layout) string // what a header needs and does not have, or ""
}

const (
	separators     = ",;\t| "
	maxHeadings    = 1000
	maxTitleLines  = 200
	maxHeaderBytes = 64 << 10
)

// findHeader returns the table whose header is the first line that has the columns needed.
func (s schema) findHeader(text string) (*sheet, error) {
	var nearest *sheet
	for line := 0; line < maxTitleLines && text != ""; line++ {
		for _, separator := range []byte(separators) {
			t := s.tryHeader(splitter{rest: text, separator: separator, line: line})
			if t == nil {
				continue
			}
			if s.lacks(t.layout) == "" {
				return t, t.checkTwins(s.columns)
			}
			if nearest == nil || len(t.layout) > len(nearest.layout) {
				nearest = t
			}
		}
		_, text, _ = strings.Cut(text, "\n")
	}
	if nearest == nil {
		return nil, fmt.Errorf("the table has no header; its first row must name the columns, among them %s", s.lacks(nil))
	}
	return nil, fmt.Errorf("line %d: the header %s lacks %s", nearest.headerLine, input.Quote(strings.Join(nearest.headings, ", ")), s.lacks(nearest.layout))
}

// tryHeader reads a row as a header, and returns nil if it names no column.
func (s schema) tryHeader(rows splitter) *sheet {
	all := rows.rest
	rows.rest = all[:min(len(all), maxHeaderBytes)]
	given := len(rows.rest)
	line, headings := rows.next()
	if rows.separator == anySpace && len(headings) > 0 && headings[0] == "#" {
		headings = headings[1:]
	}
	l, repeated := newLayout(headings, s.columns), slices.Clone(headings)
	// A sentence may hold the names of columns; a header that spaces separate is mostly those.
	if len(l) == 0 || rows.separator == anySpace && (2*len(l) < len(headings) || strings.ContainsAny(strings.Join(headings, ""), ",;|")) {
		return nil
	}
	rows.cells = nil
	if below := rows; addUnits(headings, &below) {
		rows, l = below, newLayout(headings, s.columns)
	}
	rows.rest = all[given-len(rows.rest):]
	return &sheet{rows: rows, headerLine: line, headings: headings, repeated: repeated, layout: l}
}

// unitForm matches a cell that holds a unit and nothing else, or nothing.
var unitForm = regexp.MustCompile(`^(?i)[(\[]?(?:|-|k?m|ft|s|utc|°[ne]?|deg|degrees|counts)[)\]]?$`)

// addUnits reads a row, and if it holds units alone, adds them to the headings that lack them.
func addUnits(headings []string, rows *splitter) bool {
	_, units := rows.next()
	if len(units) == 0 || len(units) > len(headings) || rows.separator == anySpace && len(units) < len(headings) ||
		slices.ContainsFunc(units, func(unit string) bool { return !unitForm.MatchString(unit) }) {
		return false
	}
	for i, unit := range units {
		if folded := fold(unit); folded != "counts" && !strings.HasSuffix(fold(headings[i]), folded) {
			headings[i] += " " + unit
		}
	}
	return true
}

func (t *sheet) checkTwins(columns []*column) error {
	for _, c := range columns {
		if p := t.layout[c]; p.twin > 0 {
			return fmt.Errorf("line %d: columns %d (%s) and %d (%s) both give the %s; remove or rename one",
				t.headerLine, p.index+1, input.Quote(t.headings[p.index]), p.twin+1, input.Quote(t.headings[p.twin]), c.name)
		}
	}
	return nil
}
