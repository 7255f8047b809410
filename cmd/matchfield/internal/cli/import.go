package cli

import (
	"github.com/spf13/cobra"

	"github.com/matchfield/matchfield/api/client"
)

func newImport() *cobra.Command {
	var p client.StartImportParams
	cmd, f := command(&cobra.Command{
		Use:   "import ARRAY PICKS [WAVEFORM...]",
		Short: "Store labelled arrivals, from a table of picks and waveforms",
		Long: `Store labelled arrivals, and create their sources. It is safe to repeat.

PICKS is a table with the columns onset and source, and perhaps phase, weight,
and the source's latitude, longitude and depth_km.` + waveformHelp,
		Example: `  matchfield import arces picks.csv waveforms/
  matchfield import arces picks.csv 'sds/2007/NO/AR*/SHZ.D' --phase Pn`,
	}, func(c *call, args []string) error {
		picks, err := c.input(args[1])
		if err != nil {
			return err
		}
		if swapped, err := waveformFiles.holds(picks); err != nil {
			return err
		} else if swapped {
			return exitUsage.errorf("%s is a waveform; the table of picks comes first", picks.name)
		}
		files, err := c.waveformsOrUploads(args[2:], p.Uploads)
		if err != nil {
			return err
		}
		contentType, body := c.body(append([]input{picks}, files...)...)
		return c.follow(c.api.StartImportWithBody(c.lingering(), args[0], &p, contentType, body))
	})
	f.text(&p.Phase, "phase", "the `PHASE` of rows that give none (default \"P\")")
	f.text(&p.Recipe, "recipe", "reject rows whose window is unusable under this `RECIPE`")
	f.uploads(&p.Uploads)
	f.skipDamaged(&p.SkipDamaged)
	f.detach()
	return cmd
}

func (f flags) uploads(field **string) {
	f.list(field, "uploads", "also read an `UPLOAD` that the service has, by its id")
}

// waveformsOrUploads finds the waveform files of a command that can do without them, given uploads.
func (c *call) waveformsOrUploads(args []string, uploads *string) ([]input, error) {
	if len(args) == 0 && uploads == nil {
		return nil, exitUsage.errorf("name waveform files or a folder, or give --uploads")
	}
	return c.inputs(args, waveformFiles)
}

func (c *call) reportImport(_ client.Job, r client.ImportResult) error {
	c.warn(r.Warnings)
	c.say("%s: %s, %d stored before, %d rejected.", count(r.Rows, "row"), count(r.Created, "new arrival"), r.Existing, len(r.Rejected))
	if len(r.NewSources) > 0 {
		c.say("%s: %s.", count(len(r.NewSources), "new source"), abridge(r.NewSources))
	}
	s := newSheet("LINE, CAUSE")
	for _, row := range r.Rejected {
		s.add(row.Line, row.Detail)
	}
	c.section("Rejected rows:", s)
	return rejection(len(r.Rejected), r.Rows, "row")
}
