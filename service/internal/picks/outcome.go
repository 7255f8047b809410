package picks

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/internal/fault"
)

const listedLines = 5 // of a warning that many rows share

// Outcome is what became of some rows. It is stored as JSON while its job lasts.
type Outcome struct {
	Created    int         `json:"created"`
	Existing   int         `json:"existing"`
	NewSources []string    `json:"new_sources"`
	Rejected   []Rejection `json:"rejected"`
	Notes      []*Note     `json:"notes"`

	notes map[[2]string]*Note // by code and subject
}

// Rejection tells why a row made no arrival.
type Rejection struct {
	Line   int    `json:"line"`
	Code   string `json:"code"`
	Detail string `json:"detail"`
}

// Warning is a field.Warning as a job's result shows it.
type Warning struct {
	Code   string `json:"code"`
	Sensor string `json:"sensor,omitempty"`
	Detail string `json:"detail"`
}

// Note stands for all warnings of one code and subject, in the words of the first.
type Note struct {
	Warning
	Subject string `json:"subject"`
	Lines   []int  `json:"lines"`
}

// Reject notes that a row was refused.
func (o *Outcome) Reject(line int, cause error) {
	r := Rejection{Line: line, Code: "invalid_row", Detail: cause.Error()}
	if f, ok := errors.AsType[*fault.Error](cause); ok {
		r.Code = f.Code
	}
	o.Rejected = append(o.Rejected, r)
}

// Warn notes a warning about a subject, such as a sensor, on a line or, for zero, on none.
func (o *Outcome) Warn(line int, subject string, w field.Warning) {
	n := &Note{Warning: Warning{Code: string(w.Code), Sensor: w.Sensor, Detail: w.Detail}, Subject: subject}
	if line > 0 {
		n.Lines = []int{line}
	}
	o.add(n)
}

func (o *Outcome) add(n *Note) {
	key := [2]string{n.Code, n.Subject}
	if first := o.notes[key]; first != nil {
		first.Lines = append(first.Lines, n.Lines...)
		return
	}
	if o.notes == nil {
		o.notes = map[[2]string]*Note{}
	}
	o.notes[key], o.Notes = n, append(o.Notes, n)
}

// Result is the ImportResult of openapi.yaml.
type Result struct {
	Rows       int         `json:"rows"`
	Created    int         `json:"created"`
	Existing   int         `json:"existing"`
	NewSources []string    `json:"new_sources"`
	Rejected   []Rejection `json:"rejected"`
	Warnings   []Warning   `json:"warnings"`
}

// Summarize returns the result of all of a table's rows. It uses the outcomes up.
func Summarize(outcomes []Outcome) Result {
	r := Result{NewSources: []string{}, Rejected: []Rejection{}, Warnings: []Warning{}}
	var all Outcome
	for _, o := range outcomes {
		r.Created, r.Existing = r.Created+o.Created, r.Existing+o.Existing
		r.NewSources, r.Rejected = append(r.NewSources, o.NewSources...), append(r.Rejected, o.Rejected...)
		for _, n := range o.Notes {
			all.add(n)
		}
	}
	r.Rows = r.Created + r.Existing + len(r.Rejected)
	slices.Sort(r.NewSources)
	slices.SortFunc(r.Rejected, func(a, b Rejection) int { return cmp.Compare(a.Line, b.Line) })
	for _, n := range all.Notes {
		r.Warnings = append(r.Warnings, n.warning())
	}
	return r
}

func (n *Note) warning() Warning {
	w, lines := n.Warning, slices.Compact(n.Lines)
	if len(lines) == 0 {
		return w
	}
	w.Detail = fmt.Sprintf("line %d: %s", lines[0], w.Detail)
	var others []string
	for _, line := range lines[1:min(len(lines), listedLines)] {
		others = append(others, strconv.Itoa(line))
	}
	if len(lines) > listedLines {
		others[len(others)-1] += fmt.Sprintf(" and %d more", len(lines)-listedLines)
	}
	if len(others) > 0 {
		w.Detail += " (likewise on line " + strings.Join(others, ", ") + ")"
	}
	return w
}
