package cli

import (
	"cmp"
	"fmt"
	"net/http"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/cmd/matchfield/internal/figure"
	"github.com/matchfield/matchfield/compute/wave"
)

func newScan() *cobra.Command {
	var p client.StartScanParams
	var upload client.CreateUploadParams
	cmd, f := command(&cobra.Command{
		Use:   "scan ARRAY [WAVEFORM...]",
		Short: "Find the arrivals of known sources in continuous data",
		Long: `Find the arrivals of known sources in continuous data. The files are streamed to
the service and kept as an upload, which --uploads scans again.` + waveformHelp,
		Example: `  matchfield scan arces day/ --plot scan.png --csv detections.csv
  matchfield scan arces --uploads $upload --templates kirovsk --quakeml - > events.xml
  matchfield scan arces week/ --plane-waves 118:0.125 --detach`,
	}, func(c *call, args []string) error {
		files, err := c.waveformsOrUploads(args[1:], p.Uploads)
		if err == nil && len(files) > 0 {
			err = c.uploadForScan(args[0], files, upload, &p)
		}
		if err != nil {
			return err
		}
		return c.follow(c.api.StartScanWithBody(c.lingering(), args[0], &p, binaryType, http.NoBody))
	})
	f.recipe(&p.Recipe)
	f.list(&p.Templates, "templates", "scan with this `TEMPLATE` rather than all that are active")
	f.list(&p.PlaneWaves, "plane-waves", "scan with the plane wave of this backazimuth and slowness, `DEGREES:S/KM`")
	f.number(&p.HopS, "hop-s", "slide the window by this many `SECONDS` (default: by its length)")
	f.number(&p.Threshold, "threshold", "trigger where the statistic reaches this `VALUE` (default: by its background)")
	f.span(&p.From, &p.To)
	f.uploads(&p.Uploads)
	f.skipDamaged(&upload.SkipDamaged)
	f.number(&upload.ExpiresInS, "expires-in-s", "keep the files for this many `SECONDS` (default: a week)")
	f.plot("the evidence of the template with most attributions")
	f.detectionFiles()
	f.detach()
	return cmd
}

// uploadForScan adds files to a scan's uploads. They go apart from the request for
// the scan, so that one which is refused, or tried again otherwise, need not send them twice.
func (c *call) uploadForScan(array string, files []input, p client.CreateUploadParams, scan *client.StartScanParams) error {
	if err := check(c.api.GetRecipe(c.ctx, array, cmp.Or(value(scan.Recipe), defaultRecipe))); err != nil {
		return err
	}
	if p.Name = new(fmt.Sprintf("%.200s", filepath.Base(files[0].name))); len(files) > 1 {
		*p.Name += fmt.Sprintf(" and %d more", len(files)-1)
	}
	contentType, body := c.body(files...)
	u, err := client.Read[client.Upload](c.api.CreateUploadWithBody(c.ctx, array, &p, contentType, body))
	if err != nil {
		return err
	}
	c.warn(u.Warnings)
	c.note("Uploaded %s; until %s, --uploads %s scans the same data.", count(len(u.Sensors), "sensor"), u.ExpiresAt.Format(time.DateOnly), u.ID)
	scan.Uploads = new(strings.TrimPrefix(value(scan.Uploads)+","+u.ID, ","))
	return nil
}

func (c *call) reportScan(j client.Job, r client.ScanResult) error {
	c.warn(r.Warnings)
	filter := client.ListDetectionsParams{Scan: &j.ID}
	if !c.json && c.flag("csv") == "" && c.flag("quakeml") == "" && r.Detections > 0 {
		if err := showList(c, 0, c.detections(j.Array, filter), detectionSheet, ""); err != nil {
			return err
		}
		c.say("")
	}
	c.say("%s, %d attributed, in %s of data from %s.",
		count(r.Detections, "detection"), r.Attributed, wave.Seconds(r.ScannedS).Round(time.Second), instant(r.Start))
	if len(r.Screened) > 0 {
		c.say("Triggers screened out: %s.", tallyText(r.Screened))
	}
	c.say("To list them again: matchfield detection list %s --scan %s", j.Array, j.ID)
	return c.writeDetections(j.Array, filter)
}

func (f flags) detectionFiles() {
	f.output("csv", "write the detections to a CSV `FILE` instead of listing them", "csv")
	f.output("quakeml", "write the detections to a QuakeML `FILE` instead of listing them", "xml")
}

// writeDetections writes the files of --csv, --quakeml and --plot.
func (c *call) writeDetections(array string, p client.ListDetectionsParams) error {
	for _, format := range []client.ExportDetectionsParamsFormat{"csv", "quakeml"} {
		name := c.flag(string(format))
		if name == "" {
			continue
		}
		err := c.writeFile(name, c.download(func() (*http.Response, error) {
			return c.api.ExportDetections(c.ctx, array, &client.ExportDetectionsParams{
				Format: &format, Scan: p.Scan, Source: p.Source, Template: p.Template, Verdict: p.Verdict,
				Screened: p.Screened, MinStatistic: p.MinStatistic, From: p.From, To: p.To,
			})
		}))
		if err != nil {
			return err
		}
	}
	return c.writePlot(func() (*figure.Figure, error) { return c.drawScan(array, p) })
}

// drawScan draws the evidence of the template that p names, or else of the one with most attributions.
func (c *call) drawScan(array string, p client.ListDetectionsParams) (*figure.Figure, error) {
	found, err := list[client.Detection](0, c.detections(array, p))
	if err != nil {
		return nil, err
	}
	detections, template, counts := values(found), p.Template, map[string]int{}
	for _, d := range detections {
		if d.Source != nil {
			counts[d.Template]++
		}
		if template == nil || counts[d.Template] > counts[*template] {
			template = &d.Template
		}
	}
	evidence, err := client.Read[client.ScanEvidence](c.api.GetScanEvidence(c.ctx, array, *p.Scan,
		&client.GetScanEvidenceParams{Template: template, From: p.From, To: p.To}))
	if err != nil {
		return nil, err
	}
	return figure.Scan(array, evidence, detections)
}

func newDetection() *cobra.Command {
	var p client.ListDetectionsParams
	list, f := command(&cobra.Command{
		Use:   "list ARRAY",
		Short: "List, export or draw what scans have detected",
		Example: `  matchfield detection list arces --verdict attributed --quakeml events.xml
  matchfield detection list arces --scan $job --template kirovsk --from 2007-06-30T06:00 --plot scan.svg`,
	}, func(c *call, args []string) (err error) {
		if c.flag("plot") != "" && p.Scan == nil {
			return exitUsage.errorf("--plot needs --scan")
		}
		if c.json || c.flag("csv") == "" && c.flag("quakeml") == "" {
			err = showList(c, 0, c.detections(args[0], p), detectionSheet, "There are no such detections.")
		}
		if err != nil {
			return err
		}
		return c.writeDetections(args[0], p)
	})
	f.text(&p.Scan, "scan", "only those of this `JOB`")
	f.text(&p.Source, "source", "only those of this `SOURCE`")
	f.text(&p.Template, "template", "only those of this `TEMPLATE`")
	choice(f, &p.Verdict, "verdict", "only those with this `VERDICT`", "attributed", "ambiguous", "unknown")
	f.number(&p.MinStatistic, "min-statistic", "only those whose statistic reaches this `VALUE`")
	f.toggle(&p.Screened, "screened", "the triggers that were screened out, instead")
	f.span(&p.From, &p.To)
	f.plot("the evidence of --scan")
	f.detectionFiles()
	return parent("detection", "List and export detections", list)
}

func detectionSheet(detections []client.Detection) *sheet {
	s := newSheet("ONSET, VERDICT, SOURCE, TEMPLATE, STATISTIC, SCORE, SNR, SENSORS")
	for _, d := range detections {
		verdict := string(d.Verdict)
		if d.Screened != nil {
			verdict = "screened: " + *d.Screened
		}
		s.add(d.Onset, verdict, d.Source, d.Template, fixed(d.Statistic, 2), fixed(d.Score, 3), fixed(d.SNR, 1), len(d.Sensors))
	}
	return s
}
