package dataset

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/matchfield/matchfield/compute/evaluate"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats"
	"github.com/matchfield/matchfield/formats/table"
)

// Recording is continuous data with labelled arrivals, and a recipe that suits them.
type Recording struct {
	evaluate.Dataset
	Recipe recipe.Recipe
	Traces []wave.Trace // which Load returns for every arrival
	Middle time.Time    // divides the events that train from those that test
}

// Rutford reads half an hour of icequakes on Rutford Ice Stream (network 6L;
// Hudson, Brisbourne, Kufner, Kendall and Smith) and their model-labelled families.
func Rutford(dir string) (*Recording, error) {
	r := &Recording{Recipe: recipe.Default(), Middle: time.Date(2020, 1, 1, 1, 15, 0, 0, time.UTC)}
	r.Load = func(context.Context, int) ([]wave.Trace, error) { return r.Traces, nil }
	if err := read(dir, "recipe.json", func(b []byte) error { return json.Unmarshal(b, &r.Recipe) }); err != nil {
		return nil, err
	}
	if err := read(dir, "sensors.csv", r.readSensors); err != nil {
		return nil, err
	}
	for _, s := range r.Sensors {
		if err := read(dir, s.ID+".mseed", r.readWaveform); err != nil {
			return nil, err
		}
	}
	return r, read(dir, "arrivals.csv", r.readArrivals)
}

func read(dir, name string, parse func([]byte) error) error {
	content, err := os.ReadFile(filepath.Join(dir, name)) //nolint:gosec // the caller names the folder
	if err != nil {
		return err
	}
	if err := parse(content); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

func (r *Recording) readSensors(content []byte) (err error) {
	r.Sensors, _, err = formats.ReadStations(content, formats.StationOptions{})
	geo.Locate(r.Sensors)
	return err
}

func (r *Recording) readWaveform(content []byte) error {
	w, err := formats.ReadWaveform(content, formats.WaveformOptions{})
	r.Traces = append(r.Traces, w.Traces...)
	return err
}

func (r *Recording) readArrivals(content []byte) error {
	picks, rejected, err := table.ReadPicks(content)
	if len(rejected) > 0 {
		return fmt.Errorf("line %d: %s", rejected[0].Line, rejected[0].Cause)
	}
	for _, p := range picks {
		r.Arrivals = append(r.Arrivals, evaluate.Arrival{
			ID: p.Onset.Format("15:04:05.000"), Source: p.Source, Phase: p.Phase, Onset: p.Onset, Weight: p.Weight,
		})
	}
	return err
}
