package cli

import (
	"encoding/csv"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/internal/apitest"
	"github.com/matchfield/matchfield/internal/simulate/sequence"
)

func TestClusterEvaluateAndTune(t *testing.T) {
	skipIfShort(t)
	u, s, scene := newKola(t)
	a, b := scene.Sources[0].Name, scene.Sources[1].Name

	u.ok("evaluate kola --classifiers matched_field,plane_wave --open-set --plot @confusion.svg").
		prints("matched_field 12 12 100.0%", "plane_wave", a+" 6 6", "strangers 12")
	if svg := u.read("confusion.svg"); !strings.Contains(svg, "12 of 12 events right") {
		t.Error("the figure lacks its count")
	}
	u.write("candidates.json", `[{"name": "high", "recipe": {"min_hz": 5}}]`)
	u.ok("tune kola --candidates @candidates.json --recommended @tuned.json").prints("high", "Recommended:", "of 4 right")
	u.ok("recipe set kola tuned @tuned.json").prints(fmt.Sprint("window_s ", scene.Recipe.WindowS), "estimator "+string(scene.Recipe.Estimator))

	mislabelled := scene.Blast(scene.Sources[0], 30)
	mislabelled.Source = b
	id := s.PostBlast(scene, mislabelled).ID
	u.ok("evaluate kola --classifiers matched_field").prints("wrong: ARRIVAL LABEL SCORE PREDICTED SCORE " + id + " " + b)
	job := strings.TrimSpace(u.ok("cluster kola --linkage average --detach").out)
	u.ok("job wait "+job).prints("13 arrivals in 2 clusters", "by average linkage", "Likely mislabels: ARRIVAL ONSET LABEL SIMILARITY SUGGESTED SIMILARITY "+id, "split kola "+job)
	u.run("job wait "+job+" --plot @x.png").exits(exitUsage, "clustering")
	u.ok("split kola "+job).prints(a+".pn.1", "Retired: ", id)
	// Building again must respect the split.
	u.ok("build kola").prints("0 templates built, 2 unchanged")
	u.run("build kola --rank 2").exits(exitBadInput, "split")

	if jobs := decoded[[]client.Job](u.ok("job list kola --json --kind evaluation --limit 1")); len(jobs) != 1 || jobs[0].Kind != "evaluation" {
		t.Errorf("listed %+v", jobs)
	}
	u.ok("job delete " + job)
	u.run("job wait " + job).exits(exitNotFound)
}

func TestCancel(t *testing.T) {
	u, _, _ := newKola(t, func(c *apitest.Config) { c.Service.Workers = 0 })
	job := decoded[client.Job](u.ok("evaluate kola --detach --json"))
	u.ok("job list --state queued").prints(job.ID + " kola evaluation queued 0%")
	u.ok("job show " + job.ID).prints("queued")
	u.ok("job cancel " + job.ID).prints("cancelled")
	u.run("job wait "+job.ID).exits(exitFailed, "cancelled")
}

func TestScan(t *testing.T) {
	skipIfShort(t)
	u, s, scene := newKola(t)
	record := sequence.Kola(scene, time.Date(2021, 1, 1, 0, 0, 0, 0, time.UTC), 3)
	for i := range record.Traces {
		u.write(fmt.Sprintf("day/%d.mseed", i), record.Traces[i:i+1])
	}
	o := u.run("scan kola @day --plot @scan.png").exits(0, "--uploads").prints("ONSET VERDICT SOURCE", "attributed")
	found := decoded[[]client.Detection](u.ok("detection list kola --json"))
	if len(found) == 0 || !strings.HasPrefix(u.read("scan.png"), "\x89PNG") {
		t.Fatalf("no detections or no figure:\n%s", o.out)
	}
	for _, d := range found {
		o.prints(instant(d.Onset) + " " + string(d.Verdict))
	}

	upload := apitest.As[client.UploadPage](s.Do("GET /v1/arrays/kola/uploads", nil)).Items[0]
	rows, err := csv.NewReader(strings.NewReader(u.ok("scan kola --csv - --quakeml @events.xml --uploads " + upload.ID).out)).ReadAll()
	if must(t, err); len(rows) != len(found)+1 || strings.Count(u.read("events.xml"), "<pick ") != len(found) {
		t.Errorf("%d rows of CSV for %d detections, and the QuakeML:\n%s", len(rows), len(found), u.read("events.xml"))
	}
	job := decoded[struct{ Result client.ScanResult }](u.ok("scan kola --json --plane-waves 114:0.125 --hop-s 1 --uploads " + upload.ID))
	if r := job.Result; r.HopS != 1 || len(r.Templates) != 1 || r.Templates[0].Version != 0 {
		t.Errorf("the scan with a plane wave gave %+v", r)
	}
	u.ok("detection list kola --plot @one.svg --scan " + found[0].Scan + " --template " + found[0].Template).prints(instant(found[0].Onset))
	if !strings.Contains(u.read("one.svg"), "with template "+found[0].Template) {
		t.Error("the figure is not of the template that was named")
	}
	u.run("scan kola --templates absent --uploads "+upload.ID).exits(exitNotFound, "absent")
}
