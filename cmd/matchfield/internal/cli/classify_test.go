package cli

import (
	"bytes"
	"compress/gzip"
	"encoding/csv"
	"fmt"
	"math"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/apitest"
	"github.com/matchfield/matchfield/internal/testdata"
)

func TestClassify(t *testing.T) {
	u, s, scene := newKola(t)
	mine := scene.Sources[1]
	blast := scene.Blast(mine, 20)
	onset := apitest.Time(blast.Pick)
	u.write("event.mseed", scene.Record(blast))

	got := decoded[client.Classification](u.ok("classify kola @event.mseed --json --bands --onset", onset))
	if diff := cmp.Diff(s.ClassifyBlast(scene, blast, "&bands=true"), got, cmpopts.EquateApprox(0, 1e-6)); diff != "" {
		t.Errorf("the excerpt's answer differs from the whole file's:\n%s", diff)
	}
	u.ok("classify kola @event.mseed --bands --require-attribution --onset", onset).prints("Verdict: attributed to "+mine.Name, "Scores by band")

	for _, search := range []string{"", "--search-s 6 --onset " + apitest.Time(blast.Pick.Add(5*time.Second))} {
		found := decoded[client.Classification](u.ok("classify kola @event.mseed --json " + search))
		if found.Candidates[0].Source != mine.Name || found.Onset.Sub(blast.Pick).Abs() > 3*time.Second {
			t.Errorf("search %q found %s at %s, want %s at %s", search, found.Candidates[0].Source, found.Onset, mine.Name, blast.Pick)
		}
	}

	var zipped bytes.Buffer
	z := gzip.NewWriter(&zipped)
	fmt.Fprint(z, u.read("event.mseed"))
	must(t, z.Close())
	u.write("zipped/event", zipped.Bytes())
	u.ok("classify kola @zipped --onset", onset).prints("attributed to " + mine.Name)
	u.stdin = &zipped
	u.ok("classify kola - --onset", onset).prints("attributed to " + mine.Name)

	u.write("quiet.mseed", scene.Quiet(blast.Pick))
	u.ok("classify kola @quiet.mseed --onset", onset).prints("Verdict: unknown")
	u.run("classify kola @quiet.mseed --require-attribution --onset", onset).exits(exitUnattributed).prints("Verdict: unknown")

	whole := u.read("event.mseed")
	u.write("cut.mseed", whole+whole[:100])
	u.run("classify kola @cut.mseed --onset", onset).exits(exitBadInput, "cut.mseed")
	u.run("classify kola @cut.mseed --skip-damaged --onset", onset).exits(0, "warning").prints("attributed")

	u.write("other.mseed", []wave.Trace{{ID: "XX.ELSE..BHZ", Start: blast.Pick, SampleRateHz: 40, Samples: []float64{1, 2}}})
	u.run("classify kola @other.mseed --onset", onset).exits(exitBadInput, "XX.ELSE..BHZ", scene.Sensors[0].ID)
	u.run("classify kola @event.mseed --onset 1999-01-01T00:00:00Z").exits(exitBadInput, "1999-01-01", blast.Pick.Format(time.DateOnly))
	u.run("classify kola @event.mseed --recipe none --onset", onset).exits(exitNotFound, `"none"`)
}

func TestATableOfOnsets(t *testing.T) {
	u, _, scene := newKola(t)
	u.write("picks.csv", u.writeBlasts("new", scene, 20, 22)+"yesterday,x,Pn\n1999-01-01T00:00:00Z,=1+1,Pn\n")

	rows := decoded[[]struct {
		Line           int
		Label          string
		Classification *client.Classification
		Error          *client.JobError
	}](u.run("classify kola @new --onsets @picks.csv --json --csv @out.csv").exits(exitPartial, "2 of 6 rows"))
	for i, r := range rows[:4] {
		if r.Line != i+2 || r.Classification.Candidates[0].Source != r.Label {
			t.Errorf("row %d is line %d of %s, taken for %s", i, r.Line, r.Label, r.Classification.Candidates[0].Source)
		}
	}
	if rows[4].Error.Code != "invalid_row" || rows[5].Error.Code != "window_outside_data" {
		t.Errorf("the bad rows have the errors %v and %v", rows[4].Error, rows[5].Error)
	}
	records, err := csv.NewReader(strings.NewReader(u.read("out.csv"))).ReadAll()
	if must(t, err); len(records) != 7 || records[1][6] != rows[0].Label || records[6][2][0] == '=' || records[6][11] == "" {
		t.Errorf("the CSV is %q", records)
	}
	u.run("classify kola @new --onsets @picks.csv").exits(exitPartial, "line 6:", "line 7:").prints("LINE ONSET VERDICT", "of 4 labelled rows")

	mine := scene.Sources[0]
	onset := apitest.Time(scene.Blast(mine, 20).Pick)
	for _, text := range []string{onset + "\n", "time\r\n" + onset + "\r\n", "id,onset\n7," + onset + "\n"} {
		u.stdin = strings.NewReader(text)
		if o := u.ok("classify kola @new --onsets - --csv -").prints("," + mine.Name + ","); strings.Count(o.out, "\n") != 2 {
			t.Errorf("for %q, the output is not one row of CSV:\n%s", text, o.out)
		}
	}
}

// Rutford's files are half an hour long, and its table takes more than one pass.
func TestExcerptsOfLongRecordings(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	r, s := apitest.ReadRutford(t), apitest.New(t)
	s.LoadRutford(r, r.Picks[:12])
	var largest atomic.Int64
	target, err := url.Parse(s.URL)
	must(t, err)
	proxy := httptest.NewServer(&httputil.ReverseProxy{Rewrite: func(p *httputil.ProxyRequest) {
		largest.Store(max(largest.Load(), p.In.ContentLength))
		p.SetURL(target)
	}})
	defer proxy.Close()
	u, dir := newUser(t, proxy.URL), testdata.Path(t, "rutford")

	rows := decoded[[]struct{ Classification client.Classification }](u.ok("classify rutford --json --top 1", dir, "--onsets", dir+"/arrivals.csv"))
	if len(rows) != len(r.Picks) || len(rows) <= firstBatch {
		t.Fatalf("%d rows of %d picks", len(rows), len(r.Picks))
	}
	for i, p := range r.Picks {
		want := apitest.As[client.Classification](s.Do("POST /v1/arrays/rutford/classify?onset="+apitest.Time(p.Onset), r.Round(p.Onset)))
		if got := rows[i].Classification; got.Verdict != want.Verdict || math.Abs(got.Candidates[0].Score-want.Candidates[0].Score) > 1e-6 {
			t.Fatalf("at %s: got %+v, want %+v", p.Onset, got, want)
		}
	}
	if n := largest.Load(); n == 0 || n > 64<<10 {
		t.Errorf("the largest request has %d bytes", n)
	}

	// What is saved must not be the less for having been cut here first.
	onset := r.Picks[100].Onset
	path := "GET /v1/arrays/rutford/attributions/%s/waveform"
	ours := decoded[client.Classification](u.ok("classify rutford --json --save", dir, "--onset", apitest.Time(onset)))
	ample := wave.Cut(r.Traces, wave.Span{From: onset.Add(-10 * time.Second), To: onset.Add(10 * time.Second)})
	got := s.Do(fmt.Sprintf(path, *ours.Attribution), nil).Want(http.StatusOK).Body
	s.Do("DELETE /v1/arrays/rutford/attributions/"+*ours.Attribution, nil).Want(http.StatusNoContent)
	theirs := apitest.As[client.Classification](s.Do("POST /v1/arrays/rutford/classify?save=true&onset="+apitest.Time(onset), ample))
	if want := s.Do(fmt.Sprintf(path, *theirs.Attribution), nil).Body; !bytes.Equal(got, want) {
		t.Errorf("the saved waveform has %d bytes, want %d", len(got), len(want))
	}
}

func TestFK(t *testing.T) {
	skipIfShort(t)
	u, _, scene := newKola(t)
	mine := scene.Sources[0]
	blast := scene.Blast(mine, 20)
	u.write("event.mseed", scene.Record(blast))
	fk := "fk kola @event.mseed --onset " + apitest.Time(blast.Pick)

	u.ok(fk+" --plot @map.png").prints("Best: "+mine.Name, "plane wave")
	if !strings.HasPrefix(u.read("map.png"), "\x89PNG") {
		t.Error("map.png is no PNG")
	}
	u.ok(fk + " --plot @relative.SVG --relative-to " + mine.Name).prints("s/km from template " + mine.Name)
	if !strings.Contains(u.read("relative.SVG"), "East slowness offset (s/km)") {
		t.Error("relative.SVG lacks its axis")
	}
	r := decoded[client.FKResult](u.ok(fk + " --json --grid --max-slowness-s-km 0.2 --step-s-km 0.02 --top 1"))
	if len(r.Grid.AxisSKm) != 21 || len(r.Templates) != 1 {
		t.Errorf("%d grid points and %d templates", len(r.Grid.AxisSKm), len(r.Templates))
	}
}

func TestFKFromAFolderOfSACFiles(t *testing.T) {
	t.Parallel()
	dir := testdata.Path(t, "brp")
	u := newUser(t, apitest.New(t).URL)
	u.run("array create brp", dir).exits(0, "LICENSE").prints("4 sensors")
	u.ok("recipe set brp default --window-s 10 --min-hz 1 --max-hz 5 --step-hz 0.1")
	r := decoded[client.FKResult](u.ok("fk brp --json --onset 2012-04-09T18:07:00 --max-slowness-s-km 4", dir+"/*.SAC"))
	if got := *r.PlaneWave.BackazimuthDeg; math.Abs(got-319.3) > 1 {
		t.Errorf("backazimuth %.1f, want 319.3", got)
	}
	xml := testdata.Path(t, "yka", "yka.xml")
	u.ok("array create yka --channels CN.YKR*..SHZ --channels CN.YKB0..SHZ --at 2012-08-14T00:00:00Z", xml).prints("10 sensors")
	u.run("array create old --at 1901-01-01T00:00:00Z", xml).exits(exitBadInput)
}
