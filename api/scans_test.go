package api_test

import (
	"math"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats/mseed"
	"github.com/matchfield/matchfield/internal/apitest"
	"github.com/matchfield/matchfield/internal/simulate"
	"github.com/matchfield/matchfield/internal/simulate/sequence"
)

// scan is a scan that has succeeded.
type scan struct {
	client.ScanResult
	id         string
	detections []client.Detection
}

func runScan(c *apitest.Client, array, query string, body any) scan {
	c.T.Helper()
	return awaitScan(c, array, c.Do("POST /v1/arrays/"+array+"/scans"+query, body))
}

func awaitScan(c *apitest.Client, array string, started *apitest.Response) scan {
	c.T.Helper()
	s := scan{ScanResult: apitest.Result[client.ScanResult](c, started), id: apitest.As[client.Job](started).ID}
	if s.detections = listDetections(c, array, "&scan="+s.id); len(s.detections) != s.Detections {
		c.T.Errorf("%d detections are listed, and the result counts %d", len(s.detections), s.Detections)
	}
	return s
}

// listDetections reads every page. The query, if any, starts with "&".
func listDetections(c *apitest.Client, array, query string) (all []client.Detection) {
	c.T.Helper()
	for cursor := ""; ; {
		page := apitest.As[client.DetectionPage](c.Do("GET /v1/arrays/"+array+"/detections?limit=200"+query+cursor, nil))
		if all = append(all, page.Items...); page.NextCursor == nil {
			return all
		}
		cursor = "&cursor=" + *page.NextCursor
	}
}

// recall counts the arrivals that have a detection within the tolerance, and those whose detection names their source.
func (s scan) recall(arrivals []sequence.Arrival, tolerance time.Duration) (detected, right int) {
	for _, a := range arrivals {
		if i := slices.IndexFunc(s.detections, func(d client.Detection) bool { return d.Onset.Sub(a.Onset).Abs() <= tolerance }); i >= 0 {
			if detected++; s.detections[i].Source != nil && *s.detections[i].Source == a.Source {
				right++
			}
		}
	}
	return detected, right
}

func wantSameDetections(t *testing.T, what string, got, want []client.Detection) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.IgnoreFields(client.Detection{}, "ID", "Scan")); diff != "" || len(want) == 0 {
		t.Errorf("%s: %d detections for %d:\n%.2000s", what, len(got), len(want), diff)
	}
}

// loadMines sets up two simulated mines under a recipe that is quick to scan with, and returns a record of their blasts.
func loadMines(c *apitest.Client, blasts int) (*simulate.Scene, sequence.Record) {
	c.T.Helper()
	scene := simulate.Kola(1)
	scene.Sources = []simulate.Source{scene.Sources[0], scene.Sources[5]}
	scene.Recipe = sequence.AftershockRecipe()
	scene.Recipe.WindowS, scene.Recipe.MinHz, scene.Recipe.MaxHz, scene.Recipe.StepHz = 3, 2, 10, 0.5
	c.PutScene(scene)
	for _, mine := range scene.Sources {
		for n := range 6 {
			c.PostBlast(scene, scene.Blast(mine, n))
		}
		c.Do("PUT /v1/arrays/kola/templates/"+mine.Name, client.TemplateInput{Source: mine.Name}).Want(http.StatusCreated)
	}
	return scene, sequence.Kola(scene, recordStart, blasts)
}

func shifted(traces []wave.Trace, by func(i int) time.Duration) []wave.Trace {
	moved := slices.Clone(traces)
	for i := range moved {
		moved[i].Start = moved[i].Start.Add(by(i))
	}
	return moved
}

func TestScanRutford(t *testing.T) {
	t.Parallel()
	if testing.Short() {
		t.Skip("scans half an hour at 1000 Hz")
	}
	r, s := apitest.ReadRutford(t), apitest.New(t)
	s.LoadRutford(r, r.Early())
	late := wave.Cut(r.Traces, wave.Span{From: apitest.RutfordSplit, To: wave.Extent(r.Traces).To})
	var listed []sequence.Arrival
	for _, p := range r.Late() {
		listed = append(listed, sequence.Arrival{Source: p.Source, Onset: p.Onset})
	}

	found := runScan(s.Client, "rutford", "?hop_s=0.008", late)
	detected, right := found.recall(listed, 60*time.Millisecond)
	t.Logf("of %d listed events %d are detected and %d attributed rightly; in all %d detections, %d attributed; screened %v",
		len(listed), detected, right, found.Detections, found.Attributed, found.Screened)
	if len(listed) != 215 || 100*detected < 95*len(listed) || 100*right < 90*len(listed) {
		t.Error("want 95% of 215 detected, and 90% attributed rightly")
	}
	screened := listDetections(s.Client, "rutford", "&screened=true&scan="+found.id)
	if len(screened) != found.Screened["relative_fk"]+found.Screened["no_onset"]+found.Screened["defective_data"] ||
		slices.ContainsFunc(screened, func(d client.Detection) bool { return d.Screened == nil || d.Source != nil }) {
		t.Errorf("%d screened triggers are listed for %v, or one has a source or no reason", len(screened), found.Screened)
	}
	if events := follow(s.Client, "rutford", "?screened=true&scan="+found.id).untilEnd(); len(events) != len(screened) {
		t.Errorf("%d screened triggers are streamed, and %d listed", len(events), len(screened))
	}
	if rows := exportCSV(s.Client, "rutford", "?screened=true"); len(rows) != len(screened) {
		t.Errorf("%d screened triggers are exported, and %d listed", len(rows), len(screened))
	}

	scrambled := runScan(s.Client, "rutford", "?hop_s=0.008", shifted(late, func(i int) time.Duration { return time.Duration(i) * 3700 * time.Millisecond }))
	t.Logf("with the sensors shifted: %d detections, %d attributed, in %.0f s", scrambled.Detections, scrambled.Attributed, scrambled.ScannedS)
	if scrambled.Attributed > 1 || scrambled.ScannedS < 890 {
		t.Error("want at most one attributed in 15 minutes")
	}
}

func TestScanDoesNotDependOnHowTheDataCome(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	_, record := loadMines(s.Client, 10)
	whole := runScan(s.Client, "kola", "", record.Traces)
	if detected, right := whole.recall(record.Arrivals[:10], time.Second); detected < 10 || right < 8 || whole.Attributed != right {
		t.Fatalf("of 10 blasts %d are detected and %d attributed rightly; %d are attributed in all", detected, right, whole.Attributed)
	}
	if span := wave.Extent(record.Traces); !whole.Start.Equal(span.From) || !whole.End.Equal(span.To) || whole.HopS != 3.0/8 || len(whole.Warnings) > 0 {
		t.Errorf("result = %+v", whole.ScanResult)
	}
	near(t, "scanned_s", whole.ScannedS, 12*60-6, 1)

	first := postUpload(s.Client, "kola", "", shuffledRecords(record.Traces[:9]))
	second := postUpload(s.Client, "kola", "", record.Traces[6:12])
	mixed := runScan(s.Client, "kola", "?uploads="+first.ID+","+second.ID+","+first.ID, record.Traces[12:])
	wantSameDetections(t, "shuffled, repeated and in three uploads", mixed.detections, whole.detections)

	uploads, middle := "?uploads="+strings.Join(whole.Uploads, ","), apitest.Time(record.Arrivals[4].Onset)
	before, after := runScan(s.Client, "kola", uploads+"&to="+middle, nil), runScan(s.Client, "kola", uploads+"&from="+middle, nil)
	wantSameDetections(t, "in two halves", slices.Concat(before.detections, after.detections), whole.detections)

	const years = 20 * 365 * 24 * time.Hour
	twice := runScan(s.Client, "kola", uploads, shifted(record.Traces, func(int) time.Duration { return years }))
	wantSameDetections(t, "with a copy twenty years on", listDetections(s.Client, "kola", "&scan="+twice.id+"&to=2030-01-01"), whole.detections)
	near(t, "scanned_s of both", twice.ScannedS, 2*whole.ScannedS, 1)
	if n := countRows(t, openStore(t, s), "jobs WHERE parts > 4"); n > 0 {
		t.Error("the empty years were given parts")
	}
}

func TestScanDamagedData(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	_, record := loadMines(s.Client, 6)
	clean := runScan(s.Client, "kola", "", record.Traces)

	// Blasts come in the first half of a minute. Late in it all sensors spike, and then all stop for a while.
	span, traces := wave.Extent(record.Traces), record.Traces[1:]
	for _, trace := range traces {
		trace.Samples[trace.Index(recordStart.Add(110*time.Second))] += 1e6
	}
	gap := wave.Span{From: recordStart.Add(225 * time.Second), To: recordStart.Add(230 * time.Second)}
	damaged := runScan(s.Client, "kola", "", slices.Concat(
		wave.Cut(traces, wave.Span{From: span.From, To: gap.From}), wave.Cut(traces[3:], wave.Span{From: gap.To, To: span.To})))

	if detected, _ := damaged.recall(record.Arrivals[:6], time.Second); detected < 6 || damaged.Detections > clean.Detections {
		t.Errorf("%d of 6 blasts are among %d detections; the clean data gave %d", detected, damaged.Detections, clean.Detections)
	}
	if !hasWarning(damaged.Warnings, "never_live", record.Traces[0].ID) || damaged.ScannedS > clean.ScannedS-15 ||
		damaged.LiveS[traces[0].ID] > 225 || damaged.LiveS[traces[3].ID] != damaged.ScannedS {
		t.Errorf("result = %+v", damaged.ScanResult)
	}
	file, err := mseed.Append(nil, record.Traces...)
	if err != nil {
		t.Fatal(err)
	}
	if cutOff := runScan(s.Client, "kola", "?skip_damaged=true", file[:len(file)-100]); !hasWarning(cutOff.Warnings, "file", "") || cutOff.Detections == 0 {
		t.Errorf("a file that is cut off gave %+v", cutOff.ScanResult)
	}
	if deaf := runScan(s.Client, "kola", "", record.Traces[:2]); !hasWarning(deaf.Warnings, "nothing_scanned", "") {
		t.Errorf("two sensors gave %+v", deaf.ScanResult)
	}
}

func TestScanChosenTemplatesAndPlaneWaves(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	scene, record := loadMines(s.Client, 4)
	mine, all := scene.Sources[1].Name, runScan(s.Client, "kola", "", record.Traces)
	uploads := "?uploads=" + all.Uploads[0]

	chosen := runScan(s.Client, "kola", uploads+"&templates="+mine, nil)
	ofMine := func(id string) []client.Detection {
		return listDetections(s.Client, "kola", "&scan="+id+"&source="+mine)
	}
	if got, want := ofMine(chosen.id), ofMine(all.id); len(chosen.Templates) != 1 || len(got) == 0 || len(want) == 0 ||
		got[0].Evidence.MinScore != want[0].Evidence.MinScore || got[0].Evidence.PooledEvents != 12 {
		t.Errorf("a chosen template is not judged as among all: %+v, and %+v", got, want)
	}

	// The record's last wave is a plane one, from 80° at 12 km/s.
	planes := runScan(s.Client, "kola", uploads+"&plane_waves=260:0.083,80:0.083", nil)
	found := listDetections(s.Client, "kola", "&scan="+planes.id+"&template=80:0.083&from="+apitest.Time(record.Arrivals[4].Onset.Add(-time.Second)))
	if len(planes.Templates) != 2 || len(found) != 1 || found[0].Version != 0 || found[0].Onset.Sub(record.Arrivals[4].Onset).Abs() > time.Second {
		t.Fatalf("the plane wave at %s gave %+v", record.Arrivals[4].Onset, found)
	}
	s.Do("POST /v1/arrays/kola/detections/"+found[0].ID+"/promote", nil).WantProblem(http.StatusUnprocessableEntity, "source_needed", "plane wave")
	if high := runScan(s.Client, "kola", uploads+"&threshold=8.9", nil); high.Detections > 0 {
		t.Errorf("%d detections pass a threshold of 8.9", high.Detections)
	}
}

func TestScanRefusals(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	scene, record := loadMines(s.Client, 1)
	s.Do("PUT /v1/arrays/kola/recipes/bare", scene.Recipe).Want(http.StatusCreated)
	for _, c := range []struct {
		query, code, word string
		status            int
	}{
		{"hop_s=0.000001", "invalid_parameter", "hop_s", 422},
		{"threshold=100", "invalid_parameter", "threshold", 422},
		{"plane_waves=north", "invalid_parameter", "north", 400},
		{"plane_waves=10:NaN", "invalid_parameter", "slowness", 422},
		{"templates=none", "template_not_found", "none", 404},
		{"recipe=bare", "no_templates", "plane_waves", 422},
		{"recipe=bare&templates=" + scene.Sources[0].Name, "template_not_active", "default", 422},
		{"recipe=none", "recipe_not_found", "none", 404},
		{"uploads=none", "upload_not_found", "none", 404},
		{"from=2030-01-01", "no_data", "2021-03-04", 422},
	} {
		s.Do("POST /v1/arrays/kola/scans?"+c.query, record.Traces[:3]).WantProblem(c.status, c.code, c.word)
	}
	s.Do("POST /v1/arrays/kola/scans", nil).WantProblem(http.StatusBadRequest, "invalid_waveform", "uploads")
	s.Do("GET /v1/arrays/kola/detections?scan=none", nil).WantProblem(http.StatusNotFound, "scan_not_found")
	s.Do("GET /v1/arrays/kola/detections/stream?scan=none", nil).WantProblem(http.StatusNotFound, "scan_not_found")
	s.Do("GET /v1/arrays/kola/detections/export?scan=none", nil).WantProblem(http.StatusNotFound, "scan_not_found")
	s.Do("GET /v1/arrays/kola/detections/none", nil).WantProblem(http.StatusNotFound, "detection_not_found")
	if st := openStore(t, s); countRows(t, st, "uploads")+countRows(t, st, "jobs") > 0 {
		t.Error("a refused scan left an upload or a job")
	}
}

func TestScanEvidence(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	_, record := loadMines(s.Client, 3)
	found := runScan(s.Client, "kola", "", record.Traces)
	d, path := found.detections[0], "GET /v1/arrays/kola/scans/"+found.id+"/evidence"

	e := apitest.As[client.ScanEvidence](s.Do(path+"?columns=60&template="+d.Template, nil))
	if len(e.P) != 60 || len(e.S[0]) != len(e.FrequenciesHz) || !e.Start.Equal(found.Start) || !e.End.Equal(found.End) {
		t.Fatalf("%d columns of %d bands, from %s to %s", len(e.P), len(e.S[0]), e.Start, e.End)
	}
	if !slices.ContainsFunc(e.Statistic, func(v *float32) bool { return v != nil && math.Abs(float64(*v)-d.Statistic) < 1e-4 }) {
		t.Errorf("the detection's peak of %g did not survive decimation", d.Statistic)
	}
	edge := apitest.As[client.ScanEvidence](s.Do(path+"?columns=2&from="+apitest.Time(found.Start.Add(-time.Minute))+"&to="+apitest.Time(found.Start.Add(time.Minute)), nil))
	if edge.Template != found.Templates[0].Template || edge.Statistic[0] != nil || edge.Statistic[1] == nil || *edge.BeamMin[1] >= *edge.BeamMax[1] {
		t.Errorf("across the start of the data: %+v", edge)
	}

	s.Do(path+"?template=none", nil).WantProblem(http.StatusUnprocessableEntity, "invalid_parameter", "none")
	s.Do(path+"?from=2030-01-01", nil).WantProblem(http.StatusUnprocessableEntity, "no_data")
	frugal := apitest.New(t, apitest.On(s.DatabaseURL), func(c *apitest.Config) { c.Service.Limits.Work = time.Millisecond })
	frugal.Do(path, nil).WantProblem(http.StatusUnprocessableEntity, "work_limit", "from and to")
	s.Do("DELETE /v1/arrays/kola/uploads/"+found.Uploads[0], nil).Want(http.StatusNoContent)
	s.Do(path, nil).WantProblem(http.StatusConflict, "data_gone")
	s.Do("GET /v1/arrays/kola/detections/"+d.ID, nil).Want(http.StatusOK)
}
