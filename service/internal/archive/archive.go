// Package archive writes and reads the archive of an array: a gzipped tar file
// of JSON, miniSEED and NumPy files, laid out as docs/archive.md says.
//
// Both directions are streams that hold one record at a time. The documents
// have types of their own, so that a change to the registry's types cannot
// change the format unnoticed. A released version is read for ever: any change
// to the layout takes a new number.
package archive

import (
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/registry"
)

const (
	formatName    = "matchfield-archive"
	formatVersion = 1
)

// Sink takes the records of an archive, in the order of its methods, except
// that each template is followed by its versions. Whatever a record refers to
// thus comes before it. Within a kind, names, ids and version numbers ascend.
type Sink interface {
	Array(registry.Array) error
	Recipe(registry.Recipe) error
	Source(registry.Source) error
	Arrival(registry.Arrival, []wave.Trace) error
	Template(Template) error
	Version(template string, v Version) error
	Attribution(registry.Attribution, []wave.Trace) error
	Changes([]registry.Change) error // oldest first
}

// Template is a template without its versions.
type Template struct {
	Name     string
	State    registry.TemplateState
	Current  int
	Versions []int
}

// Version is a template's version with its numbers. Editions mean nothing in
// another database, so an archive leaves them out and says what they showed.
type Version struct {
	registry.Version
	Learnt                    registry.Learnt
	SensorsMoved, SourceMoved bool // since it was built
}

// Counts tells how many records of each kind an archive holds. It is the archive's last file.
type Counts struct {
	Recipes      int `json:"recipes"`
	Sources      int `json:"sources"`
	Arrivals     int `json:"arrivals"`
	Templates    int `json:"templates"`
	Versions     int `json:"versions"`
	Attributions int `json:"attributions"`
	Changes      int `json:"changes"`
}
