package console_test

import (
	"fmt"
	"math"
	"net/http"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/apitest"
	"github.com/matchfield/matchfield/internal/simulate"
)

func TestFromFilesToTemplates(t *testing.T) {
	s, b := start(t)
	scene := simulate.Kola(1)
	stations, picks := "id,latitude,longitude\n", "onset,source,phase\n"
	for _, sensor := range scene.Sensors {
		stations += fmt.Sprintf("%s,%.7f,%.7f\n", sensor.ID, sensor.Position.LatitudeDeg, sensor.Position.LongitudeDeg)
	}
	var traces []wave.Trace
	for _, mine := range scene.Sources[:2] {
		for n := range 3 {
			blast := scene.Blast(mine, n)
			picks += fmt.Sprintf("%s,%s,Pn\n", apitest.Time(blast.Pick), mine.Name)
			traces = append(traces, scene.Record(blast)...)
		}
	}
	picks += "yesterday,somewhere,Pn\n"

	b.open("")
	b.see("h1", "Welcome")
	b.enter("name", "kola")
	b.attach("stations", b.file("stations.csv", []byte(stations)))
	b.press("Create array")
	b.figure("Sensors", "East (km)", "ARA0")
	b.figure("Array response", "s/km")

	// A refused form names the cause, and keeps what was typed.
	b.press("its recipe")
	b.press("Edit…")
	b.enter("window_s", "4")
	b.enter("max_hz", "1")
	b.expectRefusal("422")
	b.press("Save recipe")
	b.see("[role=alert]", "max_hz")
	b.enter("max_hz", "12")
	b.press("Save recipe")
	b.see("tr", "default", "2–12 Hz")
	if r := apitest.As[client.Recipe](s.Do("GET "+kola+"/recipes/default", nil)); r.WindowS != 4 || r.MaxHz != 12 {
		t.Errorf("the recipe is %+v", r)
	}

	// With no template, a click gives the onset, and the answer is an FK map.
	b.press("Attribute")
	b.drop(b.waveform("one.mseed", traces[:len(scene.Sensors)]...))
	b.see(".empty", "Click an onset")
	b.drag(figureSelector("Traces")+" .area .paper", 20, 0)
	b.figure("FK", "East slowness (s/km)")

	b.press("Registry")
	b.press("Import")
	b.attach("picks", b.file("picks.csv", []byte(picks)))
	b.attach("waveforms", b.waveform("blasts.mseed", traces...))
	b.press("Start import")
	b.see(".facts", "New arrivals6", "Rejected1", "New sources2")
	b.see("tr", "8", "yesterday")

	b.press("build templates")
	b.see(".empty", "No templates yet")
	b.press("Build all…")
	b.press("Build")
	for _, mine := range scene.Sources[:2] {
		b.see("tr", mine.Name, "active")
		if got := len(template(s, mine.Name).Arrivals); got != 3 {
			t.Errorf("template %s has %d arrivals, want 3", mine.Name, got)
		}
	}

	b.press("Sources")
	b.press("Edit…")
	b.enter("description", hostile)
	b.press("Save source")
	b.seeHostile("td")

	b.press("Array")
	b.press("Export archive")
	archive, _ := b.downloaded("kola.tar.gz")
	b.press("Delete…")
	b.enter("name", "kola")
	b.press("Delete")
	b.see("h1", "Welcome")
	b.enter("restored", "again")
	b.attach("archive", archive)
	b.press("Restore array")
	b.see("h1", "again")
	b.press("Templates")
	b.see("tr", scene.Sources[0].Name, "active")
}

func TestTemplateVersions(t *testing.T) {
	s, b := start(t)
	scene := loadKola(s)
	name := scene.Sources[0].Name

	b.open("#/arrays/kola/templates/" + name)
	b.seeHostile(".heading")
	b.figure("Co-array", "East offset (km)", "Phase (°)")
	b.figure("Eigenvalue concentration", "Frequency (Hz)", "λ1")
	b.figure("Likeness to plane waves", "theoretical")
	b.figure("Ambiguity with", "empirical")
	b.figure("Coherence between bands")
	b.figure("Score against window position", "(s)")

	b.focus("[name=band]")
	b.keys(kb.Home)
	b.open(b.link())
	b.see("output", "2.5 Hz")
	diagnostics := apitest.As[client.Diagnostics](s.Do("GET "+kola+"/templates/"+name+"/diagnostics", nil))
	checkSteeringMaps(b, diagnostics.Calibrated.Overlap[0])

	b.press(name) // its source's arrivals
	b.press("Edit…")
	b.choose("source", scene.Sources[1].Name)
	b.press("Save arrival")
	b.press("Templates")
	b.see("tr", name, "outdated")
	b.press("Rebuild outdated")
	b.until(`!all(".badge").some((e) => e.textContent === "outdated")`)
	if got := template(s, name); got.Version != 2 || len(got.Arrivals) != blastsEach-1 {
		t.Errorf("the rebuilt template is version %d, of %d arrivals", got.Version, len(got.Arrivals))
	}

	// Someone else's change is not overwritten.
	b.press(name)
	b.see("tr", "v2", "current")
	s.Do("PATCH "+kola+"/templates/"+name, `{"state": "draft"}`).Want(http.StatusOK)
	b.expectRefusal("412")
	b.press("Roll back")
	b.see("[role=alert]", "has changed since it was read")
	if got := template(s, name).Version; got != 2 {
		t.Fatalf("a stale page rolled the template back to version %d", got)
	}
	b.press("Reload")
	b.see("h1", "draft")
	b.press("Roll back")
	b.see("tr", "v1", "current")
	b.press("Activate")
	b.see("h1", "active")
	if got := template(s, name); got.Version != 1 || got.State != client.TemplateStateActive {
		t.Errorf("the template is version %d and %s", got.Version, got.State)
	}

	b.press("History")
	b.see("tr", "changed arrival", scene.Sources[1].Name)
}

// checkSteeringMaps works the inner product out from the discs' radii and hands.
// It matches the service's only if the page has the service's conventions, and has aligned the phases.
func checkSteeringMaps(b *tab, want float64) {
	b.t.Helper()
	got := await[float64](b, `(() => {
		const [e, p] = args.map((figure) => new Map(all(figure + " .phasor").map((disc) =>
			[disc.textContent.split(":")[0], disc.querySelector("path").getAttribute("d").split("l")[1].split(",").map(Number)])));
		const dot = (a, b) => [...a].reduce((sum, [id, [x, y]]) => sum + x * b.get(id)[0] + y * b.get(id)[1], 0);
		return dot(e, p) / Math.sqrt(dot(e, e) * dot(p, p));
	})()`, figureSelector("Empirical steering vector"), figureSelector("Plane wave"))
	if math.Abs(got-want) > 1e-3 {
		b.t.Errorf("the two maps have an inner product of %.4f, want %.4f", got, want)
	}
}
