package table

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/width"

	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/formats/internal/input"
	"github.com/matchfield/matchfield/formats/timetext"
)

// maxRows is a spreadsheet's height.
const maxRows = 1 << 20

// sheet is a table whose header has been read.
type sheet struct {
	rows       splitter
	headerLine int
	headings   []string
	repeated   []string // the header as it would recur where tables were concatenated
	layout     layout
	guessed    bool // its code page
	decimal    byte // its decimal mark, or 0 if nothing shows it
}

// each calls visit for the rows that are neither empty, nor the header again, nor a Markdown fence.
func (t *sheet) each(visit func(*row) error) error {
	rows := t.rows
	for count := 0; rows.rest != ""; {
		line, cells := rows.next()
		if len(cells) == 0 || slices.Equal(cells, t.repeated) || strings.HasPrefix(cells[0], "```") {
			continue
		}
		if count++; count > maxRows {
			return input.TooLarge("the table has more rows than the limit of %d; split it", maxRows)
		}
		if err := visit(&row{sheet: t, line: line, cells: cells}); err != nil {
			return err
		}
	}
	return nil
}

// findDecimal sets the decimal mark from columns whose values never reach a thousand.
func (t *sheet) findDecimal(columns ...*column) error {
	if t.rows.separator == ';' {
		t.decimal = ','
	}
	points, commas := 0, 0
	err := t.each(func(r *row) error {
		for _, c := range columns {
			if !r.isComment() && t.layout[c].factor == 1 {
				points += strings.Count(r.cell(c), ".")
				commas += strings.Count(r.cell(c), ",")
			}
		}
		return nil
	})
	if points > commas {
		t.decimal = '.'
	} else if commas > points {
		t.decimal = ','
	}
	return err
}

// row reads one row's cells. It keeps the first fault, so that a reader checks once.
type row struct {
	*sheet
	line  int
	cells []string
	err   error
}

func (r *row) fail(format string, args ...any) {
	if r.err == nil {
		r.err = fmt.Errorf(format, args...)
	}
}

func (r *row) isComment() bool {
	return strings.HasPrefix(r.cells[0], "#")
}

// checkWidth catches cells that have moved into the wrong columns.
func (r *row) checkWidth() {
	switch n := len(r.cells); {
	case r.rows.separator == anySpace && n != len(r.headings):
		r.fail("it has %d cells and the header %d; with empty cells or spaces in them, separate the columns by commas", n, len(r.headings))
	case n > len(r.headings):
		r.fail("it has %d cells and the header %d; put quotes round a cell that holds %q", n, len(r.headings), r.rows.separator)
	}
}

// cell returns a column's text, which is empty if the table or the row lacks the column.
func (r *row) cell(c *column) string {
	if p, ok := r.layout[c]; ok && p.index < len(r.cells) {
		return r.cells[p.index]
	}
	return ""
}

// given reports whether a column of numbers or times has a value in this row.
func (r *row) given(c *column) bool {
	switch strings.ToLower(r.cell(c)) {
	case "", "-", "na", "n/a", "#n/a", "nan", "nat", "null", "none":
		return false
	}
	return true
}

// number returns a column's value in the column's own unit, or otherwise if it has none.
func (r *row) number(c *column, otherwise float64) float64 {
	if !r.given(c) {
		return otherwise
	}
	text, sign, factor := width.Fold.String(r.cell(c)), 1.0, r.layout[c].factor
	if hemispheres, ok := hemispheresOf[c]; ok {
		text, sign = cutHemisphere(text, hemispheres)
	} else if bare := strings.TrimRightFunc(text, unicode.IsLetter); bare != text && c.units[text[len(bare):]] != 0 {
		text, factor = strings.TrimSpace(bare), c.units[text[len(bare):]]
	}
	v, err := parseNumber(text, r.decimal, hemispheresOf[c] != "")
	if err == nil && math.IsInf(v*factor, 0) {
		err = errNotNumber
	}
	if err != nil {
		r.fail("%s %s %w", c.name, input.Quote(r.cell(c)), err)
	}
	return sign * v * factor
}

// required is number for a column that must have a value.
func (r *row) required(c *column) float64 {
	if !r.given(c) {
		r.fail("%s has no value", c.name)
	}
	return r.number(c, 0)
}

func (r *row) position() *geo.Point {
	point, err := input.Point(r.required(latitudeColumn), r.required(longitudeColumn))
	if err != nil {
		r.fail("%w", err)
	}
	return point
}

// time parses the text of a column of times.
func (r *row) time(c *column, text string) time.Time {
	if days, err := parseNumber(text, r.decimal, true); err == nil && days > 10_000 && days < 80_000 {
		r.fail("%s %s is ambiguous: a spreadsheet's count of days, or seconds since 1970; format the column as yyyy-mm-dd hh:mm:ss.000",
			c.name, input.Quote(text))
	}
	t, err := timetext.Parse(text)
	if err != nil {
		r.fail("%s %w", c.name, err)
	}
	return t
}

var (
	latitudeColumn = &column{"latitude", []string{
		"latitude", "lat", "latituden", "latn", "stla", "stationlatitude", "sourcelatitude", "sourcelat", "evla",
	}, degrees}
	longitudeColumn = &column{"longitude", []string{
		"longitude", "lon", "long", "lng", "longitudee", "lone", "stlo", "stationlongitude", "sourcelongitude", "sourcelon", "evlo",
	}, degrees}

	// hemispheresOf gives the letters for a positive and a negative angle.
	hemispheresOf = map[*column]string{latitudeColumn: "NS", longitudeColumn: "EW"}
)
