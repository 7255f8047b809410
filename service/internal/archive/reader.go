package archive

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/registry"
)

// Read passes an archive's records to a sink, each checked in itself; what they
// refer to is for the sink to check. An archive is known to be whole only at its
// end, so the sink must be able to take back all that it was given.
//
// Whatever is wrong with the archive, or is refused by the sink as invalid or
// not found, comes back as a fault that names the file.
func Read(from io.Reader, limits Limits, to Sink) (Counts, error) {
	f, err := openFiles(from, limits)
	if err != nil {
		return Counts{}, blame("the archive", err)
	}
	r := &reader{files: f, to: to}
	if err := r.readAll(); err != nil {
		return Counts{}, blame(f.current, err)
	}
	return r.counts, nil
}

// sinkError marks an error that the archive did not cause, unless it is a fault that says so.
type sinkError struct{ error }

func fromSink(err error) error {
	if err == nil {
		return nil
	}
	return sinkError{err}
}

func blame(file string, err error) error {
	if sink, ok := errors.AsType[sinkError](err); ok {
		if err = sink.error; !fault.Invalid.Is(err) && !fault.NotFound.Is(err) {
			return err
		}
	}
	f, isFault := errors.AsType[*fault.Error](err)
	switch {
	case !isFault || f.Kind == fault.NotFound || f.Kind == fault.Invalid && f.Code != "archive_too_new":
		return fault.Invalid.New("invalid_archive", "%s: %v", file, err)
	case f.Kind == fault.TooLarge:
		return fault.TooLarge.New(f.Code, "%s: %v", file, err)
	}
	return err
}

type reader struct {
	*files
	to     Sink
	array  string // its name in the archive
	counts Counts
}

func (r *reader) readAll() error {
	if err := r.readManifest(); err != nil {
		return err
	}
	if err := r.readArray(); err != nil {
		return err
	}
	for _, section := range []struct {
		prefix, suffix string
		read           func(key, file string) error
	}{
		{"recipes/", ".json", r.readRecipe},
		{"sources/", ".json", r.readSource},
		{"arrivals/", ".json", r.readArrival},
		{"templates/", "/template.json", r.readTemplate},
		{"attributions/", ".json", r.readAttribution},
		{"history/", ".json", r.readChanges},
	} {
		if err := r.readSection(section.prefix, section.suffix, section.read); err != nil {
			return err
		}
	}
	stated, err := readDocument[Counts](r.files, "end.json")
	if err != nil {
		return err
	}
	if stated != r.counts {
		return fmt.Errorf("it counts %+v, but the archive holds %+v", stated, r.counts)
	}
	return r.close()
}

// readSection reads the records of a folder. Their keys must ascend, which rules out a repeat without remembering them.
func (r *reader) readSection(prefix, suffix string, read func(key, file string) error) error {
	const longestName = 200
	for last := ""; r.next != nil && strings.HasPrefix(r.next.Name, prefix); {
		file := r.next.Name
		r.current = fmt.Sprintf("%.*q", longestName, file)
		key, ok := strings.CutSuffix(file[len(prefix):], suffix)
		if !ok || key <= last || len(file) > longestName {
			return errors.New("it is repeated, out of order, or no part of the format")
		}
		if err := read(key, file); err != nil {
			return err
		}
		last = key
	}
	return nil
}

// readManifest ignores fields that it does not know, since a later version must be refused for being later.
func (r *reader) readManifest() error {
	const name = "manifest.json"
	if r.current = "the archive"; r.next == nil || r.next.Name != name {
		return errors.New("it does not start with " + name + "; send it as it was exported, without unpacking it")
	}
	text, err := r.read(name, jsonExpansion)
	if err != nil {
		return err
	}
	var d manifestDocument
	switch {
	case json.Unmarshal(text, &d) != nil || d.Format != formatName || d.Version < 1:
		return errors.New("it is not the manifest of a Matchfield archive")
	case d.Version > formatVersion:
		return fault.Invalid.New("archive_too_new",
			"the archive has format version %d, and this binary reads up to version %d: upgrade matchfield", d.Version, formatVersion)
	}
	return nil
}

// readRecord reads a document, and checks and converts it.
func readRecord[D, K, R any](f *files, file string, key K, convert func(D, K) (R, error)) (d D, record R, err error) {
	if d, err = readDocument[D](f, file); err == nil {
		record, err = convert(d, key)
	}
	return d, record, err
}

func (r *reader) readArray() error {
	d, err := readDocument[arrayDocument](r.files, "array.json")
	if err != nil {
		return err
	}
	a, err := d.record()
	if err != nil {
		return err
	}
	r.array = a.Name
	return fromSink(r.to.Array(a))
}

func (r *reader) readRecipe(name, file string) error {
	_, record, err := readRecord(r.files, file, name, recipeDocument.record)
	if err != nil {
		return err
	}
	r.counts.Recipes++
	return fromSink(r.to.Recipe(record))
}

func (r *reader) readSource(name, file string) error {
	_, record, err := readRecord(r.files, file, name, sourceDocument.record)
	if err != nil {
		return err
	}
	r.counts.Sources++
	return fromSink(r.to.Source(record))
}

func (r *reader) readArrival(id, file string) error {
	d, a, err := readRecord(r.files, file, id, arrivalDocument.record)
	if err != nil {
		return err
	}
	traces, err := r.readTraces("arrivals/"+id+".mseed", d.Traces)
	if err != nil {
		return err
	}
	a.SensorIDs, a.Span = slices.Compact(each(traces, func(t wave.Trace) string { return t.ID })), wave.Extent(traces)
	r.current = file
	r.counts.Arrivals++
	return fromSink(r.to.Arrival(a, traces))
}

func (r *reader) readTemplate(name, file string) error {
	_, t, err := readRecord(r.files, file, name, templateDocument.record)
	if err != nil {
		return err
	}
	r.counts.Templates++
	err = fromSink(r.to.Template(t))
	for i := 0; i < len(t.Versions) && err == nil; i++ {
		err = r.readVersion(name, t.Versions[i])
	}
	return err
}

func (r *reader) readVersion(template string, number int) error {
	folder := versionFolder(template, number)
	d, v, err := readRecord(r.files, folder+"version.json", number, versionDocument.record)
	if err != nil {
		return err
	}
	if v.Learnt, err = r.readLearnt(folder, d); err != nil {
		return err
	}
	r.current = folder + "version.json"
	r.counts.Versions++
	return fromSink(r.to.Version(template, v))
}

func (r *reader) readAttribution(id, file string) error {
	d, a, err := readRecord(r.files, file, id, attributionDocument.record)
	if err != nil {
		return err
	}
	traces, err := r.readTraces("attributions/"+id+".mseed", d.Traces)
	if err != nil {
		return err
	}
	r.current = file
	r.counts.Attributions++
	return fromSink(r.to.Attribution(a, traces))
}

func (r *reader) readChanges(_, file string) error {
	documents, err := readDocument[[]changeDocument](r.files, file)
	if err != nil {
		return err
	}
	changes := make([]registry.Change, len(documents))
	for i, d := range documents {
		if changes[i], err = d.record(r.array); err != nil {
			return fmt.Errorf("change %d: %w", i+1, err)
		}
	}
	r.counts.Changes += len(changes)
	return fromSink(r.to.Changes(changes))
}
