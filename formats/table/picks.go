package table

import (
	"fmt"
	"strings"
	"time"
	"unicode"

	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/formats/internal/input"
)

// Pick is one row of a table of arrivals.
type Pick struct {
	Line   int
	Onset  time.Time
	Source string // as written; empty if the row has none
	Phase  string
	Weight float64 // 1 unless given

	// Where the source is, if the row says.
	Position *geo.Point
	DepthKm  *float64
}

// RowError is why a row was rejected.
type RowError struct {
	Line  int
	Cause string
}

func (e RowError) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.Cause) }

var (
	onsetColumn = &column{"onset", []string{
		"onset", "onsettime", "arrivaltime", "picktime", "datetime", "timestamp", "time", "arrival", "pick", "epoch", "utc", "date",
	}, utc}
	dateColumn   = &column{"date", []string{"date", "onsetdate", "arrivaldate", "pickdate"}, utc}
	sourceColumn = &column{"source", []string{"source", "sourcename", "sourceid", "label", "family", "mine", "class", "cluster"}, noUnit}
	phaseColumn  = &column{"phase", []string{"phase", "phasehint", "phasename", "iphase"}, noUnit}
	weightColumn = &column{"weight", []string{"weight", "wt", "wgt"}, noUnit}
	depthColumn  = &column{"depth", []string{"depth", "sourcedepth", "evdp"}, kilometres}
)

func pickSchema(needSource bool) schema {
	return schema{
		columns: []*column{onsetColumn, dateColumn, sourceColumn, phaseColumn, weightColumn, latitudeColumn, longitudeColumn, depthColumn},
		lacks: func(l layout) string {
			var needs []string
			if !l.has(onsetColumn) {
				needs = append(needs, "onset (or time)")
			}
			if needSource && !l.has(sourceColumn) {
				needs = append(needs, "source")
			}
			return strings.Join(needs, " and ")
		},
	}
}

// ReadPicks reads a table with the columns onset and source, and perhaps phase,
// weight, and the source's latitude, longitude and depth_km. A bad row is rejected
// and the rest are returned; the error is for a table that cannot be read at all.
func ReadPicks(data []byte) (picks []Pick, rejected []RowError, err error) {
	return readPicks(pickSchema(true), data)
}

// ReadOnsets is ReadPicks for a table that need not have the column source.
func ReadOnsets(data []byte) (picks []Pick, rejected []RowError, err error) {
	return readPicks(pickSchema(false), data)
}

func readPicks(s schema, data []byte) (picks []Pick, rejected []RowError, err error) {
	text, guessed, err := input.Text(data)
	if err != nil {
		return nil, nil, err
	}
	t, err := s.findHeader(text)
	if err == nil {
		t.guessed = guessed
		err = t.findDecimal(latitudeColumn, longitudeColumn, weightColumn, depthColumn)
	}
	if err != nil {
		return nil, nil, err
	}
	err = t.each(func(r *row) error {
		if pick := r.pick(); r.err == nil {
			picks = append(picks, pick)
		} else if !r.isComment() { // a source may start with #
			rejected = append(rejected, RowError{r.line, r.err.Error()})
		}
		return nil
	})
	return picks, rejected, err
}

func (r *row) pick() Pick {
	r.checkWidth()
	p := Pick{Line: r.line, Onset: r.onset(), Source: r.name(sourceColumn), Phase: r.name(phaseColumn), Weight: r.number(weightColumn, 1)}
	if p.Weight < 0 {
		r.fail("weight %v is negative", p.Weight)
	}
	if r.given(latitudeColumn) || r.given(longitudeColumn) {
		p.Position = r.position()
	}
	if r.given(depthColumn) {
		p.DepthKm = new(r.number(depthColumn, 0))
	}
	return p
}

// onset also reads a date and a time of day that stand in two columns.
func (r *row) onset() time.Time {
	text := r.cell(onsetColumn)
	if text == "" {
		r.fail("onset has no value")
	}
	if hour, _, ok := strings.Cut(text, ":"); ok && len(hour) <= 2 && r.given(dateColumn) {
		text = r.cell(dateColumn) + " " + text
	}
	t := r.time(onsetColumn, text)
	if t.Year() < input.FirstYear || t.Year() > input.LastYear {
		r.fail("onset %s is outside the years %d to %d", input.Quote(text), input.FirstYear, input.LastYear)
	}
	return t
}

// name returns text that identifies something, and so must not rest on a guess at the code page.
func (r *row) name(c *column) string {
	text := r.cell(c)
	if r.guessed && strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII }) {
		r.fail("%s %s is not ASCII, and the file does not say its code page; save the table as CSV UTF-8", c.name, input.Quote(text))
	}
	return text
}
