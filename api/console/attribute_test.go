package console_test

import (
	"encoding/xml"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/internal/apitest"
)

func TestAttributeDroppedFiles(t *testing.T) {
	s, b := start(t)
	scene := loadKola(s)
	mine := scene.Sources[0]
	blast := scene.Blast(mine, blastsEach)
	traces := scene.Record(blast)
	dead := traces[3].ID
	clear(traces[3].Samples)

	b.open("")
	b.expectRefusal("400")
	b.drop(b.file("notes.txt", []byte("no waveform")))
	b.see("[role=alert]", "invalid_waveform")

	// With no onset, the service finds the window.
	b.drop(b.waveform("first.mseed", traces[:9]...), b.waveform("rest.mseed", traces[9:]...))
	b.see(".verdict h2", mine.Name)
	if off := b.timeParam("onset").Sub(blast.Pick).Abs(); off > 4*time.Second {
		t.Errorf("the window is %v from the blast", off)
	}

	b.enter("onset", shown(blast.Pick))
	b.keys(kb.Enter)
	want := apitest.As[client.Classification](s.Do("POST "+kola+"/classify?onset="+b.param("onset"), traces))
	b.see(".verdict", mine.Name+" attributed", want.Evidence.Reason)
	b.seeHostile(".verdict")
	for _, c := range want.Candidates {
		b.see("tr", c.Source, fmt.Sprintf("%.3f", c.Score))
	}
	b.see(".workbench", "16 of 17 sensors took part. Left out: "+dead)
	b.figure("Traces", "Time (UTC)", "left out")
	b.figure("Scores by band", "Frequency (Hz)", mine.Name)
	b.figure("FK", "East slowness (s/km)", "North slowness (s/km)", mine.Name)
	b.figure("FK relative to "+mine.Name, "East slowness offset (s/km)")
	checkFKOrientation(b)

	// The window is 4 s long. Drag it back by half as much again, into the noise.
	onset := b.timeParam("onset")
	b.drag("[role=slider] rect", -1.5*b.locate("[role=slider] rect").Width, 0)
	b.see(".verdict h2", "No known source")
	if moved := onset.Sub(b.timeParam("onset")).Seconds(); math.Abs(moved-6) > 0.1 {
		t.Errorf("the drag moved the window %v s, want 6", moved)
	}
	b.focus("[role=slider]")
	b.keys(strings.Repeat(kb.ArrowRight, 6), chromedp.KeyModifiers(chromedp.ModifierShift))
	b.see(".verdict h2", mine.Name)

	b.press("Confirm " + mine.Name)
	b.see(".success", "Stored as an arrival")
	stored := 0
	for _, a := range arrivals(s, mine.Name) {
		if a.Onset.Equal(b.timeParam("onset")) && a.Onset.Sub(blast.Pick).Abs() < time.Second/5 {
			stored++
		}
	}
	if stored != 1 {
		t.Errorf("%d arrivals were stored at the window's onset, want 1", stored)
	}

	b.press("Save “FK” as SVG")
	if _, svg := b.downloaded("fk.svg"); xml.Unmarshal([]byte(svg), new(struct{})) != nil || !strings.Contains(svg, "East slowness") {
		t.Errorf("the saved figure is %.200q", svg)
	}
}

// checkFKOrientation finds the map's brightest pixel. The mines lie to the east-south-east.
func checkFKOrientation(b *tab) {
	b.t.Helper()
	peak := await[[2]float64](b, `await (async () => {
		const image = Object.assign(new Image(), {src: all(args[0])[0].getAttribute("href")});
		await image.decode();
		const n = image.width, canvas = new OffscreenCanvas(n, n).getContext("2d");
		canvas.drawImage(image, 0, 0);
		const green = canvas.getImageData(0, 0, n, n).data.filter((_, i) => i % 4 === 1);
		const at = green.indexOf(green.reduce((a, b) => Math.max(a, b)));
		return [at % n - (n - 1) / 2, (n - 1) / 2 - Math.floor(at / n)];
	})()`, `svg[aria-label="FK"] .area image`)
	if deg := math.Atan2(peak[0], peak[1]) * 180 / math.Pi; deg < 105 || deg > 135 {
		b.t.Errorf("the FK map's peak is drawn at a backazimuth of %.0f°, want about 120°", deg)
	}
}

func TestReviewSavedAttributions(t *testing.T) {
	s, b := start(t)
	scene := loadKola(s)
	first, second := scene.Sources[0], scene.Sources[1]

	// With nothing saved, the example is a stored arrival, which cannot be stored again.
	b.open("#/arrays/kola/attribute")
	b.press("Try an example")
	b.see(".workbench", "A stored arrival", "This arrival is stored")

	blast := scene.Blast(second, blastsEach)
	b.drop(b.waveform("blast.mseed", scene.Record(blast)...))
	b.press("Save for review")
	b.press("Its link can be shared")
	b.open(b.link())
	b.see(".verdict h2", second.Name)
	b.press("Correct…")
	b.enter("new_source", "new-pit")
	b.enter("note", hostile)
	b.press("Store")
	b.press("an arrival")
	b.seeHostile(".heading")
	b.figure("Traces")
	if got := arrivals(s, "new-pit"); len(got) != 1 || got[0].Note != hostile {
		t.Errorf("the new source has arrivals %+v, want one with the note", got)
	}

	s.ClassifyBlast(scene, scene.Blast(first, blastsEach), "&save=true")
	b.press("Curate")
	b.press("Review")
	b.press("Confirm")
	b.see(".empty", "No pending attributions")
	if got := len(arrivals(s, first.Name)); got != blastsEach+1 {
		t.Errorf("%s has %d arrivals after the review, want %d", first.Name, got, blastsEach+1)
	}
	b.choose("state", "corrected")
	b.see("tr", second.Name, "Its arrival")
}

// Half an hour at 1000 Hz is too much to show, so the page works on an excerpt.
func TestAttributeLongRecording(t *testing.T) {
	s, b := start(t)
	rutford := apitest.ReadRutford(t)
	s.LoadRutford(rutford, rutford.Early()[:40])
	pick := rutford.Late()[0]

	b.open("#/arrays/rutford/attribute?onset=" + apitest.Time(pick.Onset))
	b.drop(rutford.Files...)
	b.see(".verdict h2", pick.Source)
	b.see(".workbench", "10 files", "either side of the onset", "All 10 sensors took part")
	b.figure("Traces", "A000")
}
