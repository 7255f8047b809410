package api_test

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"encoding/json"
	"errors"
	"io"
	"math"
	"net/http"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/matchfield/matchfield/internal/apitest"
)

type namedFile struct {
	name string
	data []byte
}

func unpack(t *testing.T, archive []byte) (files []namedFile) {
	t.Helper()
	zip, err := gzip.NewReader(bytes.NewReader(archive))
	for r := tar.NewReader(zip); err == nil; {
		var header *tar.Header
		if header, err = r.Next(); err == nil {
			f := namedFile{name: header.Name}
			f.data, err = io.ReadAll(r)
			files = append(files, f)
		}
	}
	if !errors.Is(err, io.EOF) {
		t.Fatal(err)
	}
	return files
}

func tarOf(files []namedFile) []byte {
	var b bytes.Buffer
	w := tar.NewWriter(&b)
	for _, f := range files {
		_ = w.WriteHeader(&tar.Header{Name: f.name, Size: int64(len(f.data))})
		_, _ = w.Write(f.data)
	}
	_ = w.Close()
	return b.Bytes()
}

// A tampering changes the files of an archive, given the place of the one that it is aimed at.
type tampering func(files []namedFile, at int) []namedFile

func rewriting(change func([]byte) []byte) tampering {
	return func(files []namedFile, at int) []namedFile {
		files[at].data = change(slices.Clone(files[at].data))
		return files
	}
}

// setting sets a field, or with "list.field" that of the list's first item.
func setting(key string, value any) tampering {
	return rewriting(func(text []byte) []byte {
		var document object
		_ = json.Unmarshal(text, &document)
		if list, inner, ok := strings.Cut(key, "."); ok {
			document[list].([]any)[0].(object)[inner] = value
		} else {
			document[key] = value
		}
		return jsonOf(document)
	})
}

// settingNumbers sets floats of a NumPy file, by their place.
func settingNumbers(values map[int]float64) tampering {
	return rewriting(func(data []byte) []byte {
		for i, x := range values {
			binary.LittleEndian.PutUint64(data[bytes.IndexByte(data, '\n')+1+8*i:], math.Float64bits(x))
		}
		return data
	})
}

func removing(n int) tampering {
	return func(files []namedFile, at int) []namedFile { return slices.Delete(files, at, at+n) }
}

func TestArchiveRefusals(t *testing.T) {
	t.Parallel()
	original := apitest.New(t)
	loadCurated(original.Client)
	archive := exportArchive(original.Client, "kola")
	files := unpack(t, archive)
	s := apitest.New(t, func(c *apitest.Config) { c.Service.Limits.RequestBytes = 1 << 20 })
	const put, stranger, version = "PUT /v1/arrays/copy/archive", "00000000-0000-7000-8000-000000000001", "templates/*/1/version.json"

	for _, test := range []struct {
		file   string // the first that matches
		tamper tampering
		cause  string
	}{
		{"manifest.json", removing(1), "does not start with manifest.json"},
		{"manifest.json", setting("format", "other"), "not the manifest"},
		{"array.json", setting("sensors", []any{}), "from 2 to 256 sensors"},
		{"array.json", setting("sensors.latitude", 91), "latitude is 91"},
		{"array.json", setting("sensors.gain", 1e99), "gain"},
		{"array.json", setting("description", "a\x00b"), "NUL"},
		{"array.json", setting("colour", "red"), `unknown field "colour"`},
		{"array.json", rewriting(func(b []byte) []byte { return append(b, '1') }), "goes on after"},
		{"recipes/default.json", removing(1), `recipe "default"`},
		{"recipes/default.json", setting("step_hz", 0), "step_hz"},
		{"recipes/default.json", setting("step_hz", 1), "5 bands and the recipe 9"},
		{"recipes/default.json", setting("sensors", []string{"XX.NONE..BHZ"}), "recipes/default.json"},
		{"sources/*", removing(1), "which the archive lacks"},
		{"sources/*", setting("longitude", nil), "only one of"},
		{"sources/*", setting("velocities_km_s", object{"Pn": 0}), "velocity"},
		{"sources/*", func(f []namedFile, at int) []namedFile { f[at].name = "sources/../x.json"; return f }, "cannot name a source"},
		{"arrivals/*", removing(2), "has no arrival"},
		{"arrivals/*", func(f []namedFile, at int) []namedFile { return slices.Insert(f, at, f[at], f[at+1]) }, "repeated"},
		{"arrivals/*", func(f []namedFile, at int) []namedFile {
			return slices.Insert(f, at, namedFile{"arrivals/" + stranger + ".json", f[at].data}, namedFile{"arrivals/" + stranger + ".mseed", f[at+1].data})
		}, "has the fingerprint of"},
		{"arrivals/*", setting("weight", 0), "weight"},
		{"arrivals/*", setting("phase", "<b>"), "not a phase name"},
		{"arrivals/*", setting("onset", "9000-01-01T00:00:00Z"), "year 9000"},
		{"arrivals/*", setting("traces.samples", 5), "does not continue"},
		{"arrivals/*", setting("traces.id", "ZZ.Z..BHZ"), "order of id"},
		{"arrivals/*.mseed", rewriting(func(b []byte) []byte { return b[:len(b)-512] }), "the file ends after"},
		{"arrivals/*.mseed", rewriting(func(b []byte) []byte { return append(b, b...) }), "goes on after"},
		{"templates/*/template.json", setting("current", 9), "not among its versions"},
		{"templates/*/template.json", setting("state", "lost"), "state"},
		{"templates/*/template.json", setting("versions", []int{1, 1, 2}), "a version's number"},
		{version, setting("source", "nobody"), `source "nobody"`},
		{version, setting("members.arrival", stranger), stranger},
		{version, setting("members", []any{}), "number of members"},
		{version, setting("rank", 3), "vectors.npy: its header"},
		{version, setting("sensors", []string{"A.B..C", "A.B..C"}), "listed twice"},
		{"templates/*/1/ensemble.npy", settingNumbers(map[int]float64{0: math.NaN()}), "finite"},
		{"templates/*/1/ensemble.npy", settingNumbers(map[int]float64{0: 7}), "trace"},
		{"templates/*/1/ensemble.npy", settingNumbers(map[int]float64{2: 0.9}), "Hermitian"},
		{"templates/*/1/ensemble.npy", settingNumbers(map[int]float64{2: 5, 14: 5}), "semidefinite"},
		{"templates/*/1/eigenvalues.npy", settingNumbers(map[int]float64{0: 2}), "sum to"},
		{"templates/*/1/vectors.npy", settingNumbers(map[int]float64{0: 1e300}), "length"},
		{"templates/*/1/vectors.npy", rewriting(func(b []byte) []byte { return b[:len(b)-1] }), "its shape calls for"},
		{"templates/*/1/calibration.npy", settingNumbers(map[int]float64{0: 1e300}), "a score"},
		{"attributions/*", setting("verdict", "maybe"), "verdict"},
		{"attributions/*", setting("state", "confirmed"), "names its arrival"},
		{"attributions/*", removing(2), "end.json: it counts"},
		{"end.json", removing(1), "cut off"},
		{"end.json", func(f []namedFile, _ int) []namedFile { return append(f, namedFile{name: "more"}) }, "must be the last"},
	} {
		at := slices.IndexFunc(files, func(f namedFile) bool { ok, _ := path.Match(test.file, f.name); return ok })
		s.Do(put, gzipped(tarOf(test.tamper(slices.Clone(files), at)))).WantProblem(http.StatusUnprocessableEntity, "invalid_archive", test.cause)
	}

	newer := setting("wholly_new", true)(setting("version", 2)(slices.Clone(files), 0), 0)
	s.Do(put, gzipped(tarOf(newer))).WantProblem(http.StatusUnprocessableEntity, "archive_too_new", "version 2", "upgrade")
	s.Do(put, tarOf(files)).WantProblem(http.StatusUnprocessableEntity, "invalid_archive", "not gzip")
	s.Do(put, "").WantProblem(http.StatusUnprocessableEntity, "invalid_archive", "not gzip")
	for _, keep := range []int{20, len(archive) / 2, len(archive) - 1} {
		s.Do(put, archive[:keep]).WantProblem(http.StatusBadRequest, "invalid_archive", "cut off")
	}
	flipped := slices.Clone(archive)
	flipped[len(flipped)-6]++
	s.Do(put, flipped).WantProblem(http.StatusBadRequest, "invalid_archive", "checksum")

	bomb := gzipped(append(tarOf(files[:1])[:1024], tarOf([]namedFile{{"array.json", make([]byte, 8<<20)}})...))
	s.Do(put, bomb).WantProblem(http.StatusRequestEntityTooLarge, "too_large", "expands")
	at := slices.IndexFunc(files, func(f namedFile) bool { return strings.HasPrefix(f.name, "arrivals/") })
	s.Do(put, gzipped(tarOf(setting("traces.samples", 1<<40)(slices.Clone(files), at)))).WantProblem(http.StatusRequestEntityTooLarge, "too_large", "samples")

	for _, list := range []string{"/v1/arrays", "/v1/sources", "/v1/history"} {
		if left := items(s.Client, list, "name"); len(left) > 0 {
			t.Errorf("refused archives left %v in %s", left, list)
		}
	}
	importArchive(s.Client, "copy", gzipped(tarOf(files))) // so it was the tampering, not the repacking
}

// The API can make such a version too: remove an old one's sensors from the array, and roll back to it.
func TestArchivedTemplatesOfAbsentSensorsDoNoHarm(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	scene := loadCurated(s.Client)
	files := unpack(t, exportArchive(s.Client, "kola"))
	for at, f := range files {
		if strings.HasSuffix(f.name, "/version.json") {
			setting("sensors", []string{"A", "B", "C", "D", "E", "F", "G"})(files, at)
		}
	}
	importArchive(s.Client, "copy", gzipped(tarOf(files)))
	restarted, b := apitest.New(t, apitest.On(s.DatabaseURL)), scene.Blast(scene.Sources[0], 5)
	for _, recipe := range curatedRecipes {
		answer := apitest.As[object](restarted.Do("POST /v1/arrays/copy/classify?recipe="+recipe+"&onset="+apitest.Time(b.Pick), scene.Record(b)))
		if answer["verdict"] != "unknown" {
			t.Errorf("under %s: %v", recipe, answer)
		}
	}
}
