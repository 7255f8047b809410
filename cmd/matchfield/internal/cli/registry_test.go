package cli

import (
	"fmt"
	"net/http"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/internal/apitest"
	"github.com/matchfield/matchfield/internal/simulate"
)

const triangle = "id,east_km,north_km\nXX.A..Z,0,0\nXX.B..Z,1,0\nXX.C..Z,0,1\n"

func TestArraysRecipesAndSources(t *testing.T) {
	t.Parallel()
	u := newUser(t, apitest.New(t).URL)
	u.run("array list").exits(0, "array create")
	u.ok("array list --json").prints("[]")

	u.write("sensors.csv", triangle)
	u.write("typo.json", `{"window": 2}`)
	u.run("array create a @sensors.csv --recipe @typo.json").exits(exitBadInput, `"window"`)
	u.run("array show a").exits(exitNotFound)
	u.write("recipe.json", "\ufeff"+`{"window_s": 2, "min_hz": 3}`)
	u.ok("array create a @sensors.csv --recipe @recipe.json").prints("3 sensors", "1.41 km")
	u.write("sensors.csv", triangle+"XX.D..Z,1,1\n")
	u.run("array create a @sensors.csv").exits(exitConflict, "--replace")
	u.ok("array create a @sensors.csv --replace")
	u.ok("array show a").prints("XX.D..Z")
	u.ok("--json array list").prints(`"name": "a"`)

	u.ok("recipe set a default --lead-s 0.5").prints("window_s 2", "lead_s 0.5", "min_hz 3")
	u.write("shown.json", u.ok("recipe show a --json").out)
	u.ok("recipe set a copy @shown.json --statistic energy")
	u.ok("recipe list a").prints("copy multitaper 2 0.5 3 8 19 energy")
	u.run("recipe set a copy --max-hz 1").exits(exitBadInput, "max_hz")
	u.ok("recipe delete a copy")
	u.run("recipe show a copy").exits(exitNotFound)

	const hostile = "\x1b]0;title\a\u009b2J\u202egnp\nnext"
	u.ok("source set mine --latitude 67.5 --longitude 33 --description", hostile)
	u.ok("source set mine --depth-km 0.4").prints("mine 67.5000 33.0000 0.40", `\x1b]0;title\a\u009b2J\u202egnp\nnext`)
	for _, o := range []outcome{u.ok("source list"), u.ok("source list --json"), u.run("array show", hostile), u.run("array create b", hostile)} {
		if strings.ContainsAny(o.out+o.notes, "\x1b\a\u009b\u202e") {
			t.Errorf("%s prints control characters: %q", o.line, o.out+o.notes)
		}
	}
	if got := decoded[[]client.Source](u.ok("source list --json"))[0].Description; got != hostile {
		t.Errorf("the JSON has %q", got)
	}
	u.ok("source delete mine")
	u.run("array delete a").exits(0, "Deleted array a")
	u.run("array delete a").exits(exitNotFound)
}

func TestImportAndBuild(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	u, scene := newUser(t, s.URL), simulate.Kola(1)
	scene.Sources = scene.Sources[:2]
	a, b := scene.Sources[0].Name, scene.Sources[1].Name
	s.PutArray("kola", scene.Sensors)
	u.run("build kola").exits(exitBadInput, "matchfield import")

	picks := u.writeBlasts("data", scene, 0, 3)
	u.write("data/picks.csv", picks+"1999-01-01T00:00:00Z,"+a+",Pn\n")
	u.write("data/.hidden/junk", "junk")
	must(t, os.Symlink(u.path("data"), u.path("data/loop")))
	u.run("import kola @data/picks.csv @data").exits(exitPartial, "Skipped 1 file", "picks.csv", "1 of 7 rows").
		prints("6 new arrivals", "2 new sources", "LINE CAUSE 8 ")
	u.write("picks.csv", picks)
	if r := decoded[struct{ Result client.ImportResult }](u.ok("import kola @picks.csv @data/*/*.mseed --json")).Result; r.Existing != 6 || r.Created != 0 {
		t.Errorf("the second import gave %+v", r)
	}
	upload := apitest.As[client.Upload](s.Do("POST /v1/arrays/kola/uploads", scene.Record(scene.Blast(scene.Sources[0], 0))))
	u.run("import kola @picks.csv --uploads " + upload.ID).exits(exitPartial)
	u.run("import kola @data/"+a+"/0.mseed @picks.csv").exits(exitUsage, "comes first")

	u.ok("build kola "+b+" --rank 2").prints(b+" 1 active "+b+" Pn default 2 3", "1 template built")
	u.ok("build kola").prints(a+" 1 active", "1 template built, 1 unchanged")
	u.run("build kola nowhere").exits(exitNotFound, "nowhere")
	u.run("build kola --rank 99").exits(exitBadInput, a+":", b+":")

	arrivals := decoded[[]client.Arrival](u.ok("arrival list kola --json --source " + b))
	u.ok("arrival set kola " + arrivals[0].ID + " --excluded --note noisy").prints("yes noisy")
	u.ok("build kola --outdated").prints(b+" 2 active "+b+" Pn default 2 2", "1 template built, 0 unchanged")
	u.ok("template set kola " + b + " --version 1").prints(b + " 1 active")
	u.run("arrival delete kola " + arrivals[0].ID).exits(exitConflict)

	u.ok("template set kola " + b + " --state retired")
	u.ok("build kola").prints("0 templates built, 1 unchanged")
	u.ok("build kola " + b).prints(" active " + b + " Pn default 2 ")

	u.ok("arrival set kola " + arrivals[1].ID + " --phase Sn")
	u.ok("recipe set kola high --min-hz 5")
	u.ok("build kola --recipe high --state draft").prints(a+".high 1 draft", b+".pn.high", b+".sn.high")
	u.ok("recipe set kola low --max-hz 5")
	u.ok("build kola --recipe low --from-recipe default").prints("2 templates built", a+".low")
	u.ok("template delete kola " + a + ".low")
	if list := decoded[[]client.Template](u.ok("template list kola --recipe low --json")); len(list) != 1 || list[0].Name != b+".low" {
		t.Errorf("left: %+v", list)
	}
	u.run("array delete kola").exits(exitConflict)
	u.ok("array delete kola --cascade")
}

func TestArchives(t *testing.T) {
	u, s, scene := newKola(t)
	u.run("archive export kola @kola.tgz").exits(0, "Wrote")
	u.ok("archive import copy @kola.tgz").prints("Created array copy", "12 arrivals", "2 templates")
	u.run("archive import copy @kola.tgz").exits(exitConflict)
	u.stdin = strings.NewReader(u.ok("archive export kola -").out)
	u.ok("archive import piped - --json").prints(`"arrivals": 12`)

	blast := scene.Blast(scene.Sources[0], 20)
	u.write("event.mseed", scene.Record(blast))
	u.ok("classify piped @event.mseed --onset", apitest.Time(blast.Pick)).prints(fmt.Sprintf("%.3f", s.ClassifyBlast(scene, blast, "").Candidates[0].Score))
}

func TestCompletion(t *testing.T) {
	u, s, scene := newKola(t)
	mine := scene.Sources[0].Name
	job := apitest.As[client.Job](s.Do("POST /v1/arrays/kola/clusterings", nil).Want(http.StatusAccepted))
	for line, want := range map[string]string{
		"classify ":                      "kola",
		"classify kola ":                 ":0", // files
		"classify kola x --recipe d":     "default",
		"build kola other " + mine[:5]:   mine,
		"fk kola x --relative-to ":       mine,
		"template list kola --state ret": "retired",
		"evaluate kola --classifiers ":   "correlation",
		"split kola ":                    job.ID,
		"job wait ":                      job.ID,
		"recipe show absent ":            ":4", // nothing
	} {
		o := u.ok(cobra.ShellCompRequestCmd, strings.Split(line, " ")...)
		if !slices.Contains(strings.Fields(o.out), want) {
			t.Errorf("%q completes to %q, want %q", line, o.out, want)
		}
	}
}
