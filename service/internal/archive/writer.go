package archive

import (
	"archive/tar"
	"cmp"
	"compress/gzip"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/registry"
)

// Writer is the Sink that writes an archive. After an error it writes nothing more, and returns that error.
type Writer struct {
	zip    *gzip.Writer
	tar    *tar.Writer
	at     time.Time
	counts Counts
	pages  int // of the history
	err    error
}

// NewWriter starts an archive whose files bear the given time.
func NewWriter(to io.Writer, at time.Time) *Writer {
	// Steim frames and floats, which are most of the bytes, gain little from more effort.
	zip, _ := gzip.NewWriterLevel(to, gzip.BestSpeed) // the level is valid
	w := &Writer{zip: zip, tar: tar.NewWriter(zip), at: at}
	w.document("manifest.json", manifestDocument{Format: formatName, Version: formatVersion})
	return w
}

// Close ends the archive. Without it, the archive is refused as cut off.
func (w *Writer) Close() error {
	if w.document("end.json", w.counts); w.err != nil {
		return w.err
	}
	return cmp.Or(w.tar.Close(), w.zip.Close())
}

func (w *Writer) file(name string, data []byte, err error) {
	if w.err != nil {
		return
	}
	if err == nil {
		err = w.tar.WriteHeader(&tar.Header{Name: name, Size: int64(len(data)), Mode: 0o644, ModTime: w.at})
	}
	if err == nil {
		_, err = w.tar.Write(data)
	}
	if err != nil {
		w.err = fmt.Errorf("write %s: %w", name, err)
	}
}

func (w *Writer) document(name string, document any) {
	text, err := json.MarshalIndent(document, "", " ")
	w.file(name, append(text, '\n'), err)
}

func (w *Writer) waveform(name string, traces []wave.Trace) {
	data, err := encodeTraces(traces)
	w.file(name, data, err)
}

func placeOf(p *geo.Point) place {
	if p == nil {
		return place{}
	}
	return place{&p.LatitudeDeg, &p.LongitudeDeg}
}

func each[T, U any](items []T, convert func(T) U) []U {
	converted := make([]U, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}

// Array implements Sink.
func (w *Writer) Array(a registry.Array) error {
	w.document("array.json", arrayDocument{
		Name: a.Name, Description: a.Description, place: placeOf(a.Centroid), CreatedAt: a.CreatedAt.UTC(),
		Sensors: each(a.Sensors, func(s geo.Sensor) sensorDocument {
			return sensorDocument{
				ID: s.ID, place: placeOf(s.Position), EastKm: s.Offset.EastKm, NorthKm: s.Offset.NorthKm, ElevationM: s.ElevationM, Gain: s.Gain,
			}
		}),
	})
	return w.err
}

// Recipe implements Sink.
func (w *Writer) Recipe(r registry.Recipe) error {
	w.counts.Recipes++
	s := r.Settings
	w.document("recipes/"+r.Name+".json", recipeDocument{
		Estimator: string(s.Estimator), WindowS: s.WindowS, LeadS: s.LeadS, MinHz: s.MinHz, MaxHz: s.MaxHz, StepHz: s.StepHz,
		TimeBandwidth: s.TimeBandwidth, Tapers: s.Tapers, Statistic: string(s.Statistic), BandWeights: s.BandWeights,
		MinSNR: s.MinSNR, Sensors: s.Sensors, DelaysS: s.DelaysS, MissRate: s.MissRate,
	})
	return w.err
}

// Source implements Sink.
func (w *Writer) Source(s registry.Source) error {
	w.counts.Sources++
	w.document("sources/"+s.Name+".json", sourceDocument{
		Description: s.Description, place: placeOf(s.Position), DepthKm: s.DepthKm, VelocitiesKmS: s.VelocitiesKmS, CreatedAt: s.CreatedAt.UTC(),
	})
	return w.err
}

// Arrival implements Sink.
func (w *Writer) Arrival(a registry.Arrival, traces []wave.Trace) error {
	w.counts.Arrivals++
	w.document("arrivals/"+a.ID+".json", arrivalDocument{
		Source: a.Source, Phase: a.Phase, Onset: a.Onset.UTC(), Weight: a.Weight, Excluded: a.Excluded, Note: a.Note,
		Fingerprint: a.Fingerprint, CreatedAt: a.CreatedAt.UTC(), Traces: describeTraces(traces),
	})
	w.waveform("arrivals/"+a.ID+".mseed", traces)
	return w.err
}

// Template implements Sink.
func (w *Writer) Template(t Template) error {
	w.counts.Templates++
	w.document("templates/"+t.Name+"/template.json", templateDocument{State: string(t.State), Current: t.Current, Versions: t.Versions})
	return w.err
}

func versionFolder(template string, number int) string {
	return fmt.Sprintf("templates/%s/%d/", template, number)
}

// Version implements Sink.
func (w *Writer) Version(template string, v Version) error {
	w.counts.Versions++
	folder, t, c := versionFolder(template, v.Number), v.Learnt.Field, v.Learnt.Calibration
	bands, n := t.Vectors.Bands, len(t.SensorIDs)
	w.document(folder+"version.json", versionDocument{
		Source: v.Source, Phase: v.Phase, Recipe: v.Recipe, Rank: v.Rank, Listed: v.Listed, VelocityKmS: v.VelocityKmS,
		Label:        labelDocument{Origin: string(v.LabelOrigin), EastSKm: v.LabelSlowness.EastSKm, NorthSKm: v.LabelSlowness.NorthSKm},
		SensorsMoved: v.SensorsMoved, SourceMoved: v.SourceMoved, CreatedAt: v.CreatedAt.UTC(), CreatedBy: v.CreatedBy,
		Bands: bands, Calibrated: len(c.Scores), Sensors: t.SensorIDs,
		Members: each(v.Members, func(m registry.Member) memberDocument { return memberDocument(m) }),
	})
	writeNumbers(w, folder+"ensemble.npy", t.Ensemble.Data, bands, n, n)
	writeNumbers(w, folder+"eigenvalues.npy", t.Eigenvalues, bands, n)
	writeNumbers(w, folder+"vectors.npy", t.Vectors.Data, bands, t.Vectors.Rank, n)
	writeNumbers(w, folder+"calibration.npy", slices.Concat(c.Scores, c.OffsetsSKm, c.Sensors), 3, len(c.Scores))
	return w.err
}

// Attribution implements Sink.
func (w *Writer) Attribution(a registry.Attribution, traces []wave.Trace) error {
	w.counts.Attributions++
	w.document("attributions/"+a.ID+".json", attributionDocument{
		State: string(a.State), Arrival: a.Arrival, Onset: a.Onset.UTC(), Recipe: a.Recipe, Verdict: a.Verdict, Source: a.Source, Reason: a.Reason,
		Candidates: each(a.Candidates, func(c registry.Candidate) candidateDocument { return candidateDocument(c) }),
		CreatedAt:  a.CreatedAt.UTC(), CreatedBy: a.CreatedBy, Traces: describeTraces(traces),
	})
	w.waveform("attributions/"+a.ID+".mseed", traces)
	return w.err
}

// Changes implements Sink. Each call makes a file, which a reader holds whole.
func (w *Writer) Changes(changes []registry.Change) error {
	w.counts.Changes += len(changes)
	w.pages++
	w.document(fmt.Sprintf("history/%08d.json", w.pages), each(changes, func(c registry.Change) changeDocument {
		return changeDocument{At: c.At.UTC(), Actor: c.Actor, Action: c.Action, Kind: c.Kind, Name: c.Name, Detail: c.Detail}
	}))
	return w.err
}
