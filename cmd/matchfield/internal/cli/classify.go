package cli

import (
	"cmp"
	"io"

	"github.com/spf13/cobra"

	"github.com/matchfield/matchfield/api/client"
)

// waveformHelp describes the argument WAVEFORM.
const waveformHelp = `

WAVEFORM is a miniSEED, SAC or JSON file, gzipped or not; a folder, which is
searched for such files; a quoted pattern; or - for standard input.`

func newClassify() *cobra.Command {
	var (
		p       client.ClassifyParams
		onsets  string
		require bool
	)
	cmd, f := command(&cobra.Command{
		Use:   "classify ARRAY WAVEFORM...",
		Short: "Tell which source made a signal",
		Long: `Tell which source made a signal: at --onset, at each onset of a table, or
wherever in the waveforms a template fits best. Given onsets, only the part of
the files that their windows need is sent.` + waveformHelp,
		Example: `  matchfield classify arces day/ --onset 2007-06-30T06:30:31.4Z
  matchfield classify arces day/ --onset 2007-06-30T06:30:30 --search-s 5
  matchfield classify arces day/ --onsets picks.csv --csv verdicts.csv
  matchfield classify arces event.mseed --json`,
	}, func(c *call, args []string) error {
		switch {
		case p.Onset != nil && onsets != "":
			return exitUsage.errorf("give --onset or --onsets, not both")
		case p.SearchS != nil && (p.Onset == nil && onsets == "" || *p.SearchS < 0 || *p.SearchS > 86400):
			return exitUsage.errorf("--search-s takes from 0 to 86400 seconds, and needs --onset or --onsets")
		case c.flag("csv") != "" && onsets == "":
			return exitUsage.errorf("--csv needs --onsets")
		}
		files, err := c.inputs(args[1:], waveformFiles)
		if err != nil {
			return err
		}
		if onsets != "" {
			return c.classifyTable(args[0], files, onsets, p, require)
		}
		return c.classifyOne(args[0], files, p, require)
	})
	f.time(&p.Onset, "onset", "the signal's onset, a `TIME` such as 2020-01-01T01:15:00.574Z")
	cmd.Flags().StringVar(&onsets, "onsets", "", "classify each onset in this `FILE`: a table, or one time a line")
	f.number(&p.SearchS, "search-s", "try onsets up to this many `SECONDS` either side")
	f.recipe(&p.Recipe)
	f.integer(&p.Top, "top", "list `N` sources (default 10)")
	f.toggle(&p.Bands, "bands", "give scores by band too")
	f.toggle(&p.Save, "save", "keep the answer and its waveform for review in the console")
	cmd.Flags().BoolVar(&require, "require-attribution", false, "exit with 9 unless every verdict is attributed")
	f.output("csv", "with --onsets, write the verdicts to a CSV `FILE`", "csv")
	return cmd
}

func (c *call) classifyCutter(array string, files []input, p client.ClassifyParams) (*cutter, error) {
	return c.newCutter(array, cmp.Or(value(p.Recipe), defaultRecipe), files, value(p.SearchS), value(p.Save))
}

func (c *call) classifyOne(array string, files []input, p client.ClassifyParams, require bool) error {
	contentType, body := binaryType, io.Reader(nil)
	if p.Onset == nil {
		contentType, body = c.body(files...)
	} else if k, err := c.classifyCutter(array, files, p); err != nil {
		return err
	} else if body, err = k.one(*p.Onset); err != nil {
		return err
	}
	a, err := read[client.Classification](c.api.ClassifyWithBody(c.ctx, array, &p, contentType, body))
	if err == nil {
		err = show(c, a, c.printClassification)
	}
	if err == nil && require && a.value.Verdict != client.VerdictAttributed {
		return exitUnattributed.errorf("the verdict is %s", a.value.Verdict)
	}
	return err
}

func (c *call) printClassification(r client.Classification) {
	c.warn(r.Warnings)
	if r.Source != nil {
		c.say("Verdict: %s to %s", r.Verdict, *r.Source)
	} else {
		c.say("Verdict: %s", r.Verdict)
	}
	if r.Evidence != nil {
		c.say("Why:     %s", r.Evidence.Reason)
		c.say("p-value: %s", significant(r.Evidence.PValue))
	}
	c.say("Onset:   %s, on %s, under recipe %s", instant(r.Onset), count(len(r.Sensors), "sensor"), r.Recipe)
	if r.Attribution != nil {
		c.say("Saved:   %s", *r.Attribution)
	}
	s := newSheet("SOURCE, SCORE, TEMPLATE, VERSION, PHASE")
	for _, k := range r.Candidates {
		s.add(k.Source, fixed(k.Score, 3), k.Template, k.Version, k.Phase)
	}
	c.section("", s)
	c.section("Scores by band:", bandSheet(r))
}

func bandSheet(r client.Classification) *sheet {
	headings := "HZ"
	for _, k := range r.Candidates {
		headings += ", " + k.Source
	}
	s := newSheet(headings)
	for band, hz := range r.FrequenciesHz {
		row := []any{significant(hz)}
		for _, k := range r.Candidates {
			row = append(row, fixedOrNone(k.BandScores[band], 3))
		}
		s.add(row...)
	}
	return s
}
