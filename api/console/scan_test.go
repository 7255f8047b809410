package console_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/internal/apitest"
	"github.com/matchfield/matchfield/internal/simulate/sequence"
)

// glimpse waits for text while work goes on, when the page is not at rest.
func (b *tab) glimpse(text string) {
	b.t.Helper()
	apitest.Eventually(b.t, text, func() bool {
		return strings.Contains(run(b, chromedp.Evaluate[string](`document.querySelector("main").innerText`)), text)
	})
}

func TestScan(t *testing.T) {
	s, b := start(t, func(c *apitest.Config) { c.Service.Workers = 0 })
	scene := loadKola(s)
	record := sequence.Kola(scene, time.Date(2021, 1, 1, 0, 0, 0, 0, time.UTC), 3)

	// The scan waits, as there is no worker until the page has been seen to follow it.
	b.open("#/arrays/kola/scans")
	b.press("Start scan")
	b.see("[role=alert]", "Choose some waveform files")
	b.attach("waveforms", b.waveform("first.mseed", record.Traces[:9]...), b.waveform("rest.mseed", record.Traces[9:]...))
	b.press("Start scan")
	b.glimpse("queued 0.0%")
	b.glimpse("No detections yet")
	run(b, chromedp.Focus(chromedp.CSS(".running button")))
	b.keys(kb.Enter)
	b.see(".empty", "This scan was cancelled")

	b.press("New scan…")
	b.press("Or use earlier uploads (2)")
	for _, upload := range apitest.As[client.UploadPage](s.Do("GET "+kola+"/uploads", nil)).Items {
		b.tick(upload.ID)
	}
	b.press("Start scan")
	b.glimpse("queued 0.0%")
	apitest.New(t, apitest.On(s.DatabaseURL))

	b.figure("Beam steered by")
	b.figure("Pseudospectrogram P", "Frequency (Hz)")
	b.figure("Its transient form", "Frequency (Hz)")
	b.figure("Detection trace", "Time (UTC), 2021-01-01", "threshold")
	found := apitest.As[client.DetectionPage](s.Do("GET "+kola+"/detections?verdict=attributed", nil)).Items
	if len(found) < 2 {
		t.Fatalf("the scan attributed %d detections, too few for this test", len(found))
	}
	for _, d := range found {
		b.see("tr", shown(d.Onset), d.Template, "attributed")
	}

	// A detection leads to its evidence, and a drag narrows that.
	d := found[1]
	b.press(shown(d.Onset))
	b.figure("Beam steered by " + d.Template)
	b.see("[role=status]", d.Evidence.Reason)
	span := func() time.Duration { return b.timeParam("to").Sub(b.timeParam("from")) }
	before := span()
	if !b.timeParam("from").Before(d.Onset) || !b.timeParam("to").After(d.Onset) || before > 2*time.Minute {
		t.Errorf("the link %s is not round the detection at %v", b.link(), d.Onset)
	}
	b.tick("in_view")
	b.until(`all("tbody button.link").length === 1`)
	area := figureSelector("Pseudospectrogram P") + " .area .paper"
	b.drag(area, b.locate(area).Width/4, 0)
	if after := span(); (after - before/4).Abs() > time.Second {
		t.Errorf("a drag over a quarter of %v shows %v", before, after)
	}
	b.press("Zoom out")
	b.open(b.link())
	b.figure("Beam steered by "+d.Template, d.Onset.Format("15:04:"))

	b.press("Promote…")
	b.press("Store")
	b.see("td", "Stored")
	if got := len(arrivals(s, *d.Source)); got != blastsEach+1 {
		t.Errorf("%s has %d arrivals after the promotion, want %d", *d.Source, got, blastsEach+1)
	}

	b.press("Download CSV")
	if _, csv := b.downloaded("kola-detections.csv"); strings.Count(csv, "\n") != 2 || !strings.Contains(csv, d.Template) {
		t.Errorf("the export should be a header and the one detection in view:\n%s", csv)
	}

	checkStream(b, d.Scan, len(apitest.As[client.DetectionPage](s.Do("GET "+kola+"/detections", nil)).Items))
	b.open("#/arrays/kola/jobs/" + d.Scan)
	b.see("h1", "Scan")
}

// checkStream reads a finished scan's events with the module that the page uses for a running one,
// which may end before any of its detections could be seen.
func checkStream(b *tab, scan string, want int) {
	b.t.Helper()
	got := await[string](b, `await (async () => {
		const [{Client}, {followDetections}] = await Promise.all([import("/console/api/client.js"), import("/console/api/follow.js")]);
		const ids = new Set();
		await followDetections(new Client(new AbortController().signal, "kola"), args[0], (d) => ids.add(d.id));
		return String(ids.size);
	})()`, scan)
	if got != fmt.Sprint(want) {
		b.t.Errorf("the stream gave %s detections, want %d", got, want)
	}
}
