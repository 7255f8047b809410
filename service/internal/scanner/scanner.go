// Package scanner runs the detector of a stored scan over its uploads.
//
// A scanner is made only of what the scan copied when it started, so it is
// the same in every process, and whatever has happened to the registry since.
package scanner

import (
	"context"
	"fmt"
	"math"

	"github.com/matchfield/matchfield/compute/bank"
	"github.com/matchfield/matchfield/compute/detect"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/verdict"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/service/internal/catalog"
	"github.com/matchfield/matchfield/store"
)

// batchTemplates bounds the templates held in float64, of which the bank keeps only a float32 copy.
const batchTemplates = 32

// Scanner is a scan with its detector. Once it has its chunks it is immutable.
type Scanner struct {
	registry.Scan
	Bank     *bank.Bank // its members have a catalog.Info
	Detector *detect.Detector
}

// Sensors returns sensors as a scan keeps them.
func Sensors(sensors []geo.Sensor) []registry.ScanSensor {
	kept := make([]registry.ScanSensor, len(sensors))
	for i, s := range sensors {
		kept[i] = registry.ScanSensor{ID: s.ID, EastKm: s.Offset.EastKm, NorthKm: s.Offset.NorthKm, ElevationM: s.ElevationM, Gain: s.Gain}
	}
	return kept
}

// Load returns the scanner of a scan whose templates have been frozen.
func Load(ctx context.Context, q store.Queries, scan registry.Scan) (*Scanner, error) {
	sensors := make([]geo.Sensor, len(scan.Sensors))
	for i, s := range scan.Sensors {
		sensors[i] = geo.Sensor{ID: s.ID, Offset: geo.Offset{EastKm: s.EastKm, NorthKm: s.NorthKm}, ElevationM: s.ElevationM, Gain: s.Gain}
	}
	shelf, err := catalog.NewShelf(registry.Recipe{Name: scan.Recipe, Settings: scan.Settings}, sensors)
	if err != nil {
		return nil, err
	}
	b := shelf.Bank
	var summaries []verdict.Summary
	for after := ""; ; {
		templates, err := q.FrozenTemplates(ctx, scan.ID, after, batchTemplates)
		if err != nil {
			return nil, err
		}
		var chosen []bank.Entry
		for _, e := range shelf.Entries(templates) {
			after, summaries = e.Name, append(summaries, e.Info.(*catalog.Info).Summary)
			if len(e.Template.SensorIDs) > 0 {
				chosen = append(chosen, e)
			}
		}
		if b, err = b.With(chosen...); err != nil {
			return nil, err
		}
		if len(templates) < batchTemplates {
			return New(scan, b, verdict.NewJudge(shelf.Plan, summaries))
		}
	}
}

// New returns the scanner of a bank of templates and the scan's plane waves. The error may be a *detect.OptionError.
func New(scan registry.Scan, templates *bank.Bank, judge *verdict.Judge) (s *Scanner, err error) {
	plan := templates.Plan()
	entries := make([]bank.Entry, len(scan.PlaneWaves))
	for i, w := range scan.PlaneWaves {
		sin, cos := math.Sincos(w.BackazimuthDeg * math.Pi / 180)
		slowness := geo.Slowness{EastSKm: w.SlownessSKm * sin, NorthSKm: w.SlownessSKm * cos}
		// No template or source can have a colon in its name.
		entries[i] = detect.PlaneWave(plan, fmt.Sprintf("%g:%g", w.BackazimuthDeg, w.SlownessSKm), slowness)
		entries[i].Info = &catalog.Info{LabelSlowness: slowness, Summary: verdict.Summarize(plan, verdict.Values{}, 1)}
	}
	s = &Scanner{Scan: scan}
	if s.Bank, err = templates.With(entries...); err != nil {
		return nil, err
	}
	limits := detect.Limits{Judge: judge, Summary: func(m *bank.Member) verdict.Summary { return catalog.InfoOf(m).Summary }}
	s.Detector, err = detect.New(s.Bank, limits, detect.Options{HopS: scan.HopS, Threshold: scan.Threshold})
	return s, err
}

// SensorIDs returns the sensors that the scan's recipe uses.
func (s *Scanner) SensorIDs() []string { return s.Bank.Plan().SensorIDs() }

// Waveform returns the data that decide the triggers, or the evidence, in a chunk.
func (s *Scanner) Waveform(ctx context.Context, q store.Queries, chunk wave.Span) ([]wave.Trace, error) {
	return q.UploadedWaveform(ctx, s.Uploads, s.SensorIDs(), s.Detector.Needs(chunk))
}
