package apitest

import (
	"net/http"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats"
	"github.com/matchfield/matchfield/formats/table"
	"github.com/matchfield/matchfield/internal/testdata"
)

// RutfordSplit parts the Rutford events that make templates from those that test them.
var RutfordSplit = time.Date(2020, 1, 1, 1, 15, 0, 0, time.UTC)

// Rutford is half an hour of real icequakes, in model-labelled families.
type Rutford struct {
	Files  []string // miniSEED, one a sensor
	Traces []wave.Trace
	Picks  []table.Pick // by time
}

// ReadRutford reads the recordings, or skips the test where they are absent.
func ReadRutford(t testing.TB) *Rutford {
	t.Helper()
	r := new(Rutford)
	var err error
	r.Files, err = filepath.Glob(filepath.Join(testdata.Path(t, "rutford"), "*.mseed"))
	must(t, err)
	for _, file := range r.Files {
		data, err := os.ReadFile(file)
		must(t, err)
		w, err := formats.ReadWaveform(data, formats.WaveformOptions{})
		must(t, err)
		r.Traces = append(r.Traces, w.Traces...)
	}
	r.Picks, _, err = table.ReadPicks(testdata.Read(t, "rutford", "arrivals.csv"))
	must(t, err)
	return r
}

// Round returns the half second either side of an onset.
func (r *Rutford) Round(onset time.Time) []wave.Trace {
	return wave.Cut(r.Traces, wave.Span{From: onset.Add(-time.Second / 2), To: onset.Add(time.Second / 2)})
}

// Early returns the picks before RutfordSplit.
func (r *Rutford) Early() (picks []table.Pick) {
	for _, p := range r.Picks {
		if p.Onset.Before(RutfordSplit) {
			picks = append(picks, p)
		}
	}
	return picks
}

// Late returns the other picks of the families that Early has.
func (r *Rutford) Late() (picks []table.Pick) {
	known := map[string]bool{}
	for _, p := range r.Picks {
		if p.Onset.Before(RutfordSplit) {
			known[p.Source] = true
		} else if known[p.Source] {
			picks = append(picks, p)
		}
	}
	return picks
}

// LoadRutford creates the array "rutford" with its recipe as the default, stores the picks as
// arrivals and builds a template of each family, named after it. It returns the arrivals' ids by family.
func (c *Client) LoadRutford(r *Rutford, picks []table.Pick) map[string][]string {
	c.T.Helper()
	c.Do("PUT /v1/arrays/rutford", testdata.Read(c.T, "rutford", "sensors.csv")).Want(http.StatusCreated)
	c.Do("PUT /v1/arrays/rutford/recipes/default", testdata.Read(c.T, "rutford", "recipe.json")).Want(http.StatusOK)
	families := map[string][]string{}
	for _, p := range picks {
		if families[p.Source] == nil {
			As[client.Source](c.Do("PUT /v1/sources/"+p.Source, nil))
		}
		a := As[client.Arrival](c.Do("POST /v1/arrays/rutford/arrivals?phase="+p.Phase+"&source="+p.Source+"&onset="+Time(p.Onset), r.Round(p.Onset)))
		families[p.Source] = append(families[p.Source], a.ID)
	}
	for family := range families {
		c.Do("PUT /v1/arrays/rutford/templates/"+family, client.TemplateInput{Source: family}).Want(http.StatusCreated)
	}
	return families
}
