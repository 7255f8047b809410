package picks

import (
	"cmp"
	"fmt"
	"time"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/formats/table"
	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/registry"
)

// Row is an arrival to make. It is stored as JSON while its job lasts.
type Row struct {
	Line   int       `json:"line"`
	Onset  time.Time `json:"onset"`
	Source string    `json:"source,omitempty"` // empty for an unlabelled arrival
	Phase  string    `json:"phase"`
	Weight float64   `json:"weight"`
	About  *About    `json:"about,omitempty"` // alike in all rows of a source, since any may be the first that is kept
}

// About is what a table says of a source.
type About struct {
	Label    string      `json:"label"`              // as first written
	Position *[2]float64 `json:"position,omitempty"` // latitude and longitude
	DepthKm  *float64    `json:"depth_km,omitempty"`
}

// Describe returns the row's source as the table would have it.
func (r Row) Describe() registry.Source {
	s := registry.Source{Name: r.Source}
	if r.About == nil {
		return s
	}
	if s.DepthKm = r.About.DepthKm; r.About.Label != r.Source {
		s.Description = r.About.Label
	}
	if p := r.About.Position; p != nil {
		s.Position = &geo.Point{LatitudeDeg: p[0], LongitudeDeg: p[1]}
	}
	return s
}

// Rows returns the table's usable rows, and the outcome of the others. Call it once the form has been read.
func (f *Form) Rows(defaultPhase string) (rows []Row, outcome Outcome, err error) {
	if f.tableName == "" {
		return nil, outcome, errNoTable
	}
	if len(f.picks)+len(f.rejected) == 0 {
		return nil, outcome, fault.Invalid.New("no_picks", "%s has a header but no rows", f.tableName)
	}
	for _, r := range f.rejected {
		outcome.Rejected = append(outcome.Rejected, Rejection{Line: r.Line, Code: "invalid_row", Detail: r.Cause})
	}
	known := sources{}
	for _, p := range f.picks {
		row := Row{Line: p.Line, Onset: p.Onset.UTC(), Phase: cmp.Or(p.Phase, defaultPhase), Weight: p.Weight}
		err := cmp.Or(registry.CheckPhase(row.Phase), registry.CheckWeight(p.Weight), registry.CheckDepth(p.DepthKm))
		if err == nil && !isBlank(p.Source) {
			row.Source, row.About, err = known.add(p, &outcome)
		} else if err == nil {
			outcome.Warn(p.Line, "", field.Warning{Code: "unlabelled", Detail: "no source is given, so the arrival is unlabelled"})
		}
		if err != nil {
			outcome.Reject(p.Line, err)
			continue
		}
		rows = append(rows, row)
	}
	return rows, outcome, nil
}

// sources gathers what the rows say of each source, by name. What is said first stands.
type sources map[string]*About

func (s sources) add(p table.Pick, outcome *Outcome) (name string, about *About, err error) {
	if name, err = sourceName(p.Source); err != nil {
		return "", nil, err
	}
	if about = s[name]; about == nil {
		about = &About{Label: p.Source}
		s[name] = about
	} else if plain(about.Label) != plain(p.Source) {
		return "", nil, fault.Invalid.New("ambiguous_source",
			"%q and %q would both be the source %q; write them alike if they are one, or rename one", about.Label, p.Source, name)
	}
	if p.Source != name {
		outcome.Warn(0, p.Source, field.Warning{Code: "source_renamed", Detail: fmt.Sprintf("%q is taken as the source %q", p.Source, name)})
	}
	var position *[2]float64
	if p.Position != nil {
		position = &[2]float64{p.Position.LatitudeDeg, p.Position.LongitudeDeg}
	}
	about.Position, about.DepthKm = cmp.Or(about.Position, position), cmp.Or(about.DepthKm, p.DepthKm)
	if position != nil && *position != *about.Position || p.DepthKm != nil && *p.DepthKm != *about.DepthKm {
		outcome.Warn(p.Line, name, field.Warning{Code: "coordinates_differ",
			Detail: fmt.Sprintf("source %q has other coordinates on an earlier line, and those are taken", name)})
	}
	return name, about, nil
}
