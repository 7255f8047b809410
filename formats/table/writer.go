package table

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// Writer writes CSV in which text stays text when a spreadsheet opens it.
type Writer struct {
	csv    *csv.Writer
	record []string
}

// NewWriter returns a Writer to w. Call Flush at the end.
func NewWriter(w io.Writer) *Writer {
	return &Writer{csv: csv.NewWriter(w)}
}

// Row writes a row. A string that a spreadsheet would run as a formula gets a
// leading apostrophe, which this package's readers remove. Cells may also be
// float64, *float64, int, int64, bool and time.Time; nil, NaN and the zero time are empty.
func (w *Writer) Row(cells ...any) error {
	w.record = w.record[:0]
	for i, cell := range cells {
		text, ok := format(cell)
		if !ok {
			return fmt.Errorf("table: cell %d has the type %T, which cannot be written", i+1, cell)
		}
		w.record = append(w.record, text)
	}
	return w.csv.Write(w.record)
}

// Flush writes what is buffered, and returns the first error of any write.
func (w *Writer) Flush() error {
	w.csv.Flush()
	return w.csv.Error()
}

func format(cell any) (string, bool) {
	switch v := cell.(type) {
	case nil:
	case string:
		if isFormula(v) {
			return "'" + v, true
		}
		return v, true
	case float64:
		if !math.IsNaN(v) && !math.IsInf(v, 0) {
			return strconv.FormatFloat(v, 'g', -1, 64), true
		}
	case *float64:
		if v != nil {
			return format(*v)
		}
	case int, int64, bool:
		return fmt.Sprint(v), true
	case time.Time:
		if !v.IsZero() {
			return v.UTC().Format(time.RFC3339Nano), true
		}
	default:
		return "", false
	}
	return "", true
}

// isFormula reports whether text starts like a formula, once blanks are trimmed.
// Apostrophes are looked past too, so that removing one always restores the text.
func isFormula(text string) bool {
	text = strings.TrimLeftFunc(text, func(r rune) bool { return r == '\'' || unicode.IsSpace(r) || unicode.IsControl(r) })
	return strings.IndexAny(text, "=+-@＝＋－＠") == 0
}
