package cli

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/formats/table"
	"github.com/matchfield/matchfield/formats/timetext"
)

// Onsets are cut in batches, each at the price of a pass over the files that overlap it.
// The first is small, and shows how many excerpts of the next will fit in batchBytes.
const (
	firstBatch = 16
	batchBytes = 64 << 20
)

// onsetRow is a row of a table of onsets, and its classification or error. Its JSON is promised.
type onsetRow struct {
	Line           int                            `json:"line"`
	Onset          *time.Time                     `json:"onset"`
	Label          string                         `json:"label,omitempty"`
	Classification *answer[client.Classification] `json:"classification,omitempty"`
	Error          *client.JobError               `json:"error,omitempty"`
}

func (q *classifier) classifyTable() error {
	rows, err := q.readOnsets(q.onsets)
	if err != nil {
		return err
	}
	if err := q.classifyRows(rows); err != nil {
		return err
	}
	verdicts, rejected := map[client.Verdict]int{}, 0
	for _, r := range rows {
		if r.Error != nil {
			rejected++
		} else {
			verdicts[r.Classification.value.Verdict]++
		}
	}
	if q.json {
		err = q.printJSON(rows)
	} else {
		q.printOnsets(rows, verdicts)
	}
	if name := q.flag("csv"); name != "" && err == nil {
		err = q.writeFile(name, func(w io.Writer) error { return writeOnsets(w, rows) })
	}
	if err = cmp.Or(err, rejection(rejected, len(rows), "row")); err == nil && q.require && verdicts[client.VerdictAttributed] < len(rows) {
		return exitUnattributed.errorf("%d of %s not attributed", len(rows)-verdicts[client.VerdictAttributed], count(len(rows), "onset"))
	}
	return err
}

// rejection returns the error, if any, of a command that rejected some of its items.
func rejection(rejected, total int, noun string) error {
	if rejected == 0 {
		return nil
	}
	code := exitPartial
	if rejected == total {
		code = exitBadInput
	}
	return code.errorf("%d of %s rejected", rejected, count(total, noun))
}

// readOnsets returns the rows of a file in its order. Those that cannot be read have their Error.
func (c *call) readOnsets(name string) (rows []*onsetRow, _ error) {
	data, err := c.readFile(name)
	if err != nil {
		return nil, err
	}
	picks, rejected, err := table.ReadOnsets(data)
	if err == nil && len(picks)+len(rejected) == 0 {
		err = errors.New("the table has no rows")
	}
	if err != nil {
		if picks, rejected = readTimes(string(data)); len(picks) == 0 {
			return nil, input{name: name}.fail(err)
		}
	}
	for _, p := range picks {
		rows = append(rows, &onsetRow{Line: p.Line, Onset: &p.Onset, Label: p.Source})
	}
	for _, r := range rejected {
		rows = append(rows, &onsetRow{Line: r.Line, Error: &client.JobError{Code: "invalid_row", Detail: r.Cause}})
	}
	slices.SortFunc(rows, func(a, b *onsetRow) int { return a.Line - b.Line })
	return rows, nil
}

// readTimes reads a list of times, one a line, without a heading.
func readTimes(text string) (picks []table.Pick, rejected []table.RowError) {
	for i, line := range strings.Split(strings.TrimPrefix(text, "\ufeff"), "\n") {
		if line = strings.TrimSpace(line); line == "" || line[0] == '#' {
			continue
		}
		if onset, err := timetext.Parse(line); err != nil {
			rejected = append(rejected, table.RowError{Line: i + 1, Cause: err.Error()})
		} else {
			picks = append(picks, table.Pick{Line: i + 1, Onset: onset})
		}
	}
	return picks, rejected
}

// classifyRows gives each row that has an onset its classification or error.
func (q *classifier) classifyRows(rows []*onsetRow) error {
	k, err := q.cutter()
	if err != nil {
		return err
	}
	rows = slices.DeleteFunc(slices.Clone(rows), func(r *onsetRow) bool { return r.Onset == nil })
	slices.SortStableFunc(rows, func(a, b *onsetRow) int { return a.Onset.Compare(*b.Onset) })
	bar, done := q.startProgress("Classifying", int64(len(rows))), int64(0)
	for size, largest := firstBatch, 1; len(rows) > 0; size = max(1, min(firstBatch*size, batchBytes/largest)) {
		batch := rows[:min(size, len(rows))]
		rows = rows[len(batch):]
		onsets := make([]time.Time, len(batch))
		for i, r := range batch {
			onsets[i] = *r.Onset
		}
		excerpts, err := k.cut(onsets...)
		if err != nil {
			return err
		}
		for i, r := range batch {
			if err := q.classifyRow(r, excerpts[i]); err != nil {
				return err
			}
			largest = max(largest, len(excerpts[i].data))
			done++
			bar.set(done)
		}
	}
	return nil
}

func (q *classifier) classifyRow(r *onsetRow, e excerpt) error {
	err := e.err
	if err == nil {
		p := q.params
		p.Onset = new(r.Onset.Format(time.RFC3339Nano))
		r.Classification, err = read[client.Classification](q.api.ClassifyWithBody(q.ctx, q.array, &p, binaryType, bytes.NewReader(e.data)))
	}
	if problem, ok := errors.AsType[*client.Problem](err); ok && concernsOneItem(err) {
		r.Classification, r.Error, err = nil, &client.JobError{Code: problem.Code, Detail: problem.Detail}, nil
	}
	return err
}

func (c *call) printOnsets(rows []*onsetRow, verdicts map[client.Verdict]int) {
	s := newSheet("LINE, ONSET, VERDICT, SOURCE, BEST, SCORE, P-VALUE, LABEL")
	labelled, agreed := 0, 0
	for _, r := range rows {
		if r.Error != nil {
			c.note("line %d: %s", r.Line, r.Error.Detail)
			continue
		}
		result := r.Classification.value
		for _, w := range result.Warnings {
			c.note("warning: line %d: %s", r.Line, warningText(w))
		}
		var best string
		var score, pValue numeral
		if result.Evidence != nil {
			best, score, pValue = result.Candidates[0].Source, fixed(result.Evidence.Score, 3), fixed(result.Evidence.PValue, 3)
		}
		s.add(r.Line, result.Onset, result.Verdict, result.Source, best, score, pValue, r.Label)
		if !sameName(r.Label, "") { // which a label such as "?" is
			if labelled++; result.Source != nil && sameName(r.Label, *result.Source) {
				agreed++
			}
		}
	}
	if len(s.rows) == 1 {
		return
	}
	c.print(s)
	c.say("")
	c.say("%d attributed, %d ambiguous, %d unknown.", verdicts[client.VerdictAttributed], verdicts[client.VerdictAmbiguous], verdicts[client.VerdictUnknown])
	if labelled > 0 {
		c.say("%d of %s attributed to the label.", agreed, count(labelled, "labelled row"))
	}
}

// sameName allows for the way in which an import turns a label such as "Kirovsk Mine" into a name.
func sameName(label, source string) bool {
	words := func(text string) []string {
		return strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return r == '-' || notInNames.MatchString(string(r)) })
	}
	return slices.Equal(words(label), words(source))
}

func writeOnsets(w io.Writer, rows []*onsetRow) error {
	csv := table.NewWriter(w)
	err := csv.Row("line", "onset", "label", "window_onset", "verdict", "source", "best_source", "template", "version", "score", "p_value", "error")
	for _, r := range rows {
		cells := make([]any, 12)
		if cells[0], cells[2] = r.Line, r.Label; r.Onset != nil {
			cells[1] = *r.Onset
		}
		if r.Error != nil {
			cells[11] = r.Error.Detail
		} else {
			result := r.Classification.value
			copy(cells[3:], []any{result.Onset, string(result.Verdict), value(result.Source)})
			if result.Evidence != nil {
				best := result.Candidates[0]
				copy(cells[6:], []any{best.Source, best.Template, best.Version, best.Score, result.Evidence.PValue})
			}
		}
		err = cmp.Or(err, csv.Row(cells...))
	}
	return cmp.Or(err, csv.Flush())
}
