package cli

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/matchfield/matchfield/api/client"
)

// steersTerminal reports whether r could move the cursor, start an escape sequence or reorder a line.
func steersTerminal(r rune) bool {
	return unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control)
}

// clean makes text safe for a terminal by spelling out its control characters.
// Everything that is printed for people passes through it.
func clean(text string) string {
	var b strings.Builder
	for _, r := range text { // which replaces bytes that are not UTF-8
		if steersTerminal(r) {
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

func cleanLines(text string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = clean(strings.TrimSuffix(line, "\r"))
	}
	return strings.Join(lines, "\n")
}

// say prints a line of the result.
func (c *call) say(format string, args ...any) {
	c.bar.close()
	fmt.Fprintln(c.out, clean(fmt.Sprintf(format, args...)))
}

// note prints a line that is not part of the result.
func (c *call) note(format string, args ...any) {
	_ = c.out.Flush() // for the order on a terminal; an error comes again at the last Flush
	c.bar.clear()
	fmt.Fprintln(c.notes, clean(fmt.Sprintf(format, args...)))
}

func (c *call) warn(warnings []client.Warning) {
	for _, w := range warnings {
		c.note("warning: %s", warningText(w))
	}
}

func warningText(w client.Warning) string {
	if !strings.Contains(w.Detail, w.Sensor) {
		return w.Sensor + ": " + w.Detail
	}
	return w.Detail
}

func (c *call) printJSON(v any) error {
	c.bar.close()
	data, err := encodeJSON(v)
	if err == nil {
		_, err = c.out.Write(data)
	}
	return err
}

// encodeJSON indents v, and escapes those control characters too that JSON lets stand.
func encodeJSON(v any) ([]byte, error) {
	data, err := json.MarshalIndent(v, "", "  ")
	var b bytes.Buffer
	for _, r := range string(data) {
		if r > '~' && steersTerminal(r) {
			fmt.Fprintf(&b, `\u%04x`, r)
		} else {
			b.WriteRune(r)
		}
	}
	return append(b.Bytes(), '\n'), err
}

// sheet is a table for people. Numbers stand to the right, and an empty cell shows a dash.
type sheet struct {
	rows    [][]string
	numeric []bool
}

// numeral is a number that has been formatted.
type numeral string

// newSheet returns a table with the headings, which are separated by commas.
func newSheet(headings string) *sheet {
	header := strings.Split(headings, ", ")
	return &sheet{rows: [][]string{header}, numeric: make([]bool, len(header))}
}

func (s *sheet) add(cells ...any) {
	row := make([]string, len(cells))
	for i, cell := range cells {
		switch cell := cell.(type) {
		case int, float64, numeral:
			s.numeric[i] = true
			row[i] = fmt.Sprint(cell)
		case time.Time:
			row[i] = instant(cell)
		case *string:
			row[i] = value(cell)
		default:
			row[i] = fmt.Sprint(cell)
		}
		if row[i] = clean(row[i]); row[i] == "" {
			row[i] = "-"
		}
	}
	s.rows = append(s.rows, row)
}

func (c *call) print(s *sheet) {
	widths := make([]int, len(s.numeric))
	for _, row := range s.rows {
		for i, cell := range row {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	for _, row := range s.rows {
		var line strings.Builder
		for i, cell := range row {
			if s.numeric[i] {
				fmt.Fprintf(&line, "%*s  ", widths[i], cell)
			} else {
				fmt.Fprintf(&line, "%-*s  ", widths[i], cell)
			}
		}
		c.say("%s", strings.TrimRight(line.String(), " "))
	}
}

// section prints a table after a blank line and any title, unless it has no rows.
func (c *call) section(title string, s *sheet) {
	if len(s.rows) == 1 {
		return
	}
	if c.say(""); title != "" {
		c.say("%s", title)
	}
	c.print(s)
}

func fixed(v float64, decimals int) numeral {
	return numeral(strconv.FormatFloat(v, 'f', decimals, 64))
}

// fixedOrNone is fixed for a number that may be null.
func fixedOrNone(v *float64, decimals int) numeral {
	if v == nil {
		return ""
	}
	return fixed(*v, decimals)
}

// significant gives three significant digits, for quantities whose scale depends on the array.
func significant(v float64) numeral {
	if v == 0 {
		return "0"
	}
	return fixed(v, min(max(2-int(math.Floor(math.Log10(math.Abs(v)))), 0), 6))
}

func percent(part, whole float64) numeral {
	if whole == 0 {
		return ""
	}
	return fixed(100*part/whole, 1) + "%"
}

// instant writes a time to the millisecond, in a form that --onset takes.
func instant(t time.Time) string {
	return t.UTC().Round(time.Millisecond).Format("2006-01-02T15:04:05.000Z")
}

// count writes "1 row" or "2 rows".
func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// abridge lists the first few of names.
func abridge(names []string) string {
	const most = 6
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most-1], ", "), len(names)-most+1)
	}
	return strings.Join(names, ", ")
}
