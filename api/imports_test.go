package api_test

import (
	"bytes"
	"fmt"
	"mime/multipart"
	"net/http"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/formats/mseed"
	"github.com/matchfield/matchfield/formats/wavejson"
	"github.com/matchfield/matchfield/internal/apitest"
	"github.com/matchfield/matchfield/internal/simulate"
	"github.com/matchfield/matchfield/internal/testdata"
)

const importForm = "multipart/form-data; boundary=between-files"

func formOf(files ...namedFile) []byte {
	var b bytes.Buffer
	w := multipart.NewWriter(&b)
	_ = w.SetBoundary("between-files")
	for _, f := range files {
		part, _ := w.CreateFormFile("file", f.name)
		_, _ = part.Write(f.data)
	}
	_ = w.Close()
	return b.Bytes()
}

func postImport(c *apitest.Client, array, query string, files ...namedFile) *apitest.Response {
	c.T.Helper()
	return c.With("Content-Type", importForm).Do("POST /v1/arrays/"+array+"/imports"+query, formOf(files...))
}

// blastFiles returns a table of the blasts, and then a miniSEED file of each.
func blastFiles(scene *simulate.Scene, blasts ...simulate.Blast) []namedFile {
	files := []namedFile{{"picks.csv", []byte("onset,source,phase\n")}}
	for i, b := range blasts {
		files[0].data = fmt.Appendf(files[0].data, "%s,%s,Pn\n", apitest.Time(b.Pick), b.Source)
		data, _ := mseed.Append(nil, scene.Record(b)...)
		files = append(files, namedFile{fmt.Sprintf("%d.mseed", i), data})
	}
	return files
}

func firstBlasts(scene *simulate.Scene, n int) (blasts []simulate.Blast) {
	for i := range n {
		blasts = append(blasts, scene.Blast(scene.Sources[i%len(scene.Sources)], i/len(scene.Sources)))
	}
	return blasts
}

func TestImportReportsEachRow(t *testing.T) {
	t.Parallel()
	s, scene := apitest.New(t), smallKola()
	s.PutArray("kola", scene.Sensors)
	s.Do("PUT /v1/sources/known", object{"latitude": 1, "longitude": 2})
	blasts := firstBlasts(scene, 6)
	at := func(i int, shift time.Duration) string { return apitest.Time(blasts[i].Pick.Add(shift)) }
	table := strings.Join([]string{
		"Onset;Mine;Phase;Weight;Latitude;Longitude;Depth_km",
		at(0, time.Hour) + ";Kirovsk Mine;;;67,6;33,7;0,2",
		at(0, 0) + ";kirovsk  mine;;0,5;;;",
		at(1, 0) + ";Kirovsk-Mine;Pg;;67,7;33,7;",
		at(2, 0) + ";known;;;3;4;",
		at(3, 0) + ";;;;;;",
		at(4, 0) + ";Bjørnevatn Süd;;;;;",
		at(4, 0) + ";Bjørnevatn Süd;;;;;",
		at(5, 5*time.Second) + ";too-late;;;;;",
		"soon;no-time;;;;;",
		at(5, 0) + ";Рудник 1;;;;;",
		at(5, 0) + ";Kirovsk (Mine);;;;;",
		at(5, 0) + ";weightless;;0;;;",
		at(5, 0) + ";odd-phase;P wave;;;;",
		at(5, 0) + ";deep;;;1;1;9000",
	}, "\r\n")
	files := blastFiles(scene, blasts...)
	files[0], files[3] = files[3], namedFile{"picks.csv.gz", gzipped([]byte(table))}
	files[1].data, files[2].data = gzipped(files[1].data), wavejson.Append([]byte("\ufeff "), scene.Record(blasts[1])...)
	files = append(files, namedFile{})

	result := apitest.Result[client.ImportResult](s.Client, postImport(s.Client, "kola", "?phase=Pn", files...))
	rejected := map[int]string{}
	for _, r := range result.Rejected {
		rejected[r.Line] = r.Code
	}
	if diff := cmp.Diff(map[int]string{
		2: "window_outside_data", 9: "window_outside_data", 10: "invalid_row", 11: "invalid_name",
		12: "ambiguous_source", 13: "invalid_weight", 14: "invalid_phase", 15: "invalid_depth",
	}, rejected); diff != "" {
		t.Errorf("rejected (-want +got):\n%s", diff)
	}
	if result.Rows != 14 || result.Created != 5 || result.Existing != 1 || !slices.Equal(result.NewSources, []string{"bjornevatn-sud", "kirovsk-mine"}) {
		t.Errorf("result: %s", jsonOf(result))
	}
	for _, code := range []string{"source_renamed", "coordinates_differ", "source_kept", "unlabelled"} {
		if !hasWarning(result.Warnings, code, "") {
			t.Errorf("no warning %s in %v", code, result.Warnings)
		}
	}
	sources := apitest.As[client.SourcePage](s.Do("GET /v1/sources", nil)).Items
	if len(sources) != 3 || sources[1].Description != "Kirovsk Mine" || *sources[1].Latitude != 67.6 || *sources[1].DepthKm != 0.2 || *sources[2].Latitude != 1 {
		t.Errorf("sources: %s", jsonOf(sources))
	}
	// The import made what the route for one arrival would have.
	first := apitest.As[client.Arrival](s.Do("POST /v1/arrays/kola/arrivals?source=kirovsk-mine&phase=Pn&onset="+at(0, 0), scene.Record(blasts[0])).Want(http.StatusOK))
	near(t, "weight", first.Weight, 0.5, 0)

	// A repeat undoes no curation, and brings back no source.
	id := items(s.Client, "/v1/arrays/kola/arrivals?source=bjornevatn-sud", "id")[0]
	s.Do("PATCH /v1/arrays/kola/arrivals/"+id, object{"source": "known"}).Want(http.StatusOK)
	s.Do("DELETE /v1/sources/bjornevatn-sud", nil).Want(http.StatusNoContent)
	upload := items(s.Client, "/v1/arrays/kola/uploads", "id")[0]
	repeat := apitest.Result[client.ImportResult](s.Client, s.Do("POST /v1/arrays/kola/imports?phase=Pn&uploads="+upload, table))
	if repeat.Created != 0 || repeat.Existing != 6 || !cmp.Equal(repeat.Rejected, result.Rejected) || len(items(s.Client, "/v1/sources", "name")) != 2 {
		t.Errorf("repeated: %s", jsonOf(repeat))
	}
}

func TestImportRefusals(t *testing.T) {
	t.Parallel()
	s, scene := apitest.New(t), smallKola()
	s.PutArray("kola", scene.Sensors)
	files := blastFiles(scene, firstBlasts(scene, 1)...)
	table, waveform := files[0], files[1]
	post := func(query string, files ...namedFile) *apitest.Response {
		return postImport(s.Client, "kola", query, files...)
	}

	post("", waveform).WantProblem(http.StatusUnprocessableEntity, "no_picks")
	post("", table).WantProblem(http.StatusUnprocessableEntity, "no_waveforms")
	post("", table, waveform, table).WantProblem(http.StatusUnprocessableEntity, "several_tables")
	post("", waveform, namedFile{"empty.csv", []byte("onset,source\n")}).WantProblem(http.StatusUnprocessableEntity, "no_picks", "no rows")
	post("", waveform, table, namedFile{"README", []byte("Read me.")}).WantProblem(http.StatusBadRequest, "invalid_picks", "README")
	post("", table, namedFile{"cut.mseed", waveform.data[:700]}).WantProblem(http.StatusBadRequest, "invalid_waveform", "cut.mseed")
	post("?recipe=absent", files...).WantProblem(http.StatusNotFound, "recipe_not_found")
	post("?uploads=absent", files...).WantProblem(http.StatusNotFound, "upload_not_found")
	postImport(s.Client, "absent", "", files...).WantProblem(http.StatusNotFound, "array_not_found")
	s.Do("POST /v1/arrays/kola/imports", waveform.data).WantProblem(http.StatusUnprocessableEntity, "no_picks")
	form, whole := s.With("Content-Type", importForm), formOf(table, waveform, waveform)
	for _, keep := range []int{len(formOf(table, waveform)) + 20, len(whole) - 100} {
		form.Do("POST /v1/arrays/kola/imports", whole[:keep]).WantProblem(http.StatusBadRequest, "invalid_multipart", "cut off")
	}
	st := openStore(t, s)
	if n := countRows(t, st, "uploads") + countRows(t, st, "jobs"); n != 0 {
		t.Errorf("refused imports left %d uploads and jobs", n)
	}
	if r := apitest.Result[client.ImportResult](s.Client, form.With("Content-Encoding", "gzip").Do("POST /v1/arrays/kola/imports", gzipped(whole))); r.Created != 1 {
		t.Errorf("a gzipped form: %+v", r)
	}
	cut := namedFile{"cut.mseed", waveform.data[:len(waveform.data)-100]}
	if r := apitest.Result[client.ImportResult](s.Client, post("?skip_damaged=true", table, cut)); len(r.Rejected) > 0 || !strings.Contains(string(jsonOf(r.Warnings)), cut.name) {
		t.Errorf("with skip_damaged: %+v", r)
	}
}

// The worker is killed in the midst of the second batch, which waits for a source that the test holds.
func TestImportResumesAfterACrash(t *testing.T) {
	t.Parallel()
	s, scene := apitest.New(t, func(c *apitest.Config) { c.Service.Workers = 0 }), smallKola()
	s.PutArray("kola", scene.Sensors)
	blasts := firstBlasts(scene, 60)
	blasts[40].Source = "held"
	started := postImport(s.Client, "kola", "", blastFiles(scene, blasts...)...)
	st := openStore(t, s)
	tx, err := st.Pool().Begin(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	defer tx.Rollback(t.Context())
	if _, err := tx.Exec(t.Context(), `INSERT INTO sources (name, description, velocities_km_s) VALUES ('held', '', '{}')`); err != nil {
		t.Fatal(err)
	}
	worker := apitest.Start(t, apitest.Command(t, "worker", "--database-url", s.DatabaseURL))
	apitest.Eventually(t, "the import to wait, and show its progress", func() bool {
		return countRows(t, st, "pg_stat_activity WHERE datname = current_database() AND wait_event = 'transactionid'") > 0 &&
			countRows(t, st, "jobs WHERE progress = 0.5") > 0
	})
	worker.Kill()
	if n := countRows(t, st, "arrivals"); n != 25 {
		t.Errorf("%d arrivals after the crash, want the first batch's 25", n)
	}
	_ = tx.Rollback(t.Context())

	apitest.New(t, apitest.On(s.DatabaseURL))
	result := apitest.Result[client.ImportResult](s.Client, started)
	if n := countRows(t, st, "arrivals"); n != 60 || result.Created != 60 || result.Existing != 0 || len(result.NewSources) != 4 {
		t.Errorf("%d arrivals, and the result %s", n, jsonOf(result))
	}
}

func TestImportRutford(t *testing.T) {
	t.Parallel()
	r, s := apitest.ReadRutford(t), apitest.New(t)
	s.LoadRutford(r, nil)
	result := apitest.Result[client.ImportResult](s.Client, postImport(s.Client, "rutford", "", rutfordFiles(t, r)...))
	if result.Created != len(r.Picks) || len(result.Rejected) > 0 {
		t.Fatalf("result: %s", jsonOf(result))
	}
	for _, p := range []int{0, 200, len(r.Picks) - 1} {
		pick := r.Picks[p]
		s.Do("POST /v1/arrays/rutford/arrivals?source="+pick.Source+"&onset="+apitest.Time(pick.Onset), r.Round(pick.Onset)).Want(http.StatusOK)
	}
}

func rutfordFiles(t testing.TB, r *apitest.Rutford) []namedFile {
	files := []namedFile{{"arrivals.csv", testdata.Read(t, "rutford", "arrivals.csv")}}
	for _, name := range r.Files {
		data, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, namedFile{name, data})
	}
	return files
}

// BenchmarkImport reports the seconds from sending the files to the job's end, and of the archive of the result.
func BenchmarkImport(b *testing.B) {
	run := func(b *testing.B, files []namedFile, prepare func(*apitest.Client) string) {
		seconds, megabytes := map[string]float64{}, 0.0
		timed := func(what string, work func()) {
			began := time.Now()
			work()
			seconds[what] += time.Since(began).Seconds()
		}
		for b.Loop() {
			c := apitest.New(b).Client
			array := prepare(c)
			var archive []byte
			timed("picks", func() {
				if r := apitest.Result[client.ImportResult](c, postImport(c, array, "", files...)); r.Created != r.Rows {
					b.Fatalf("result: %s", jsonOf(r))
				}
			})
			timed("export", func() { archive = exportArchive(c, array) })
			timed("restore", func() { importArchive(c, "copy", archive) })
			megabytes = float64(len(archive)) / 1e6
		}
		for what, total := range seconds {
			b.ReportMetric(total/float64(b.N), what+"-s")
		}
		b.ReportMetric(megabytes, "archive-MB")
	}
	b.Run("rutford", func(b *testing.B) {
		r := apitest.ReadRutford(b)
		run(b, rutfordFiles(b, r), func(c *apitest.Client) string { c.LoadRutford(r, nil); return "rutford" })
	})
	b.Run("simulated-kola", func(b *testing.B) {
		scene := simulate.Kola(1)
		run(b, blastFiles(scene, scene.Catalogue()...), func(c *apitest.Client) string { c.PutScene(scene); return "kola" })
	})
}
