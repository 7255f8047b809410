package cli

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/matchfield/matchfield/api/client"
)

// waveformHelp describes the argument WAVEFORM.
const waveformHelp = `

WAVEFORM is a miniSEED, SAC or JSON file, gzipped or not; a folder, which is
searched for such files; a quoted pattern; or - for standard input.`

// classifier is a run of classify.
type classifier struct {
	*call
	array       string
	files       []input
	params      client.ClassifyParams
	onsets      string // a file's name
	require     bool
	skipDamaged *bool
}

func newClassify() *cobra.Command {
	var q classifier
	p := &q.params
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
	}, q.run)
	f.time(&p.Onset, "onset", "the signal's onset, a `TIME` such as 2020-01-01T01:15:00.574Z")
	cmd.Flags().StringVar(&q.onsets, "onsets", "", "classify each onset in this `FILE`: a table, or one time a line")
	f.number(&p.SearchS, "search-s", "try onsets up to this many `SECONDS` either side")
	f.recipe(&p.Recipe)
	f.integer(&p.Top, "top", "list `N` sources (default 10)")
	f.toggle(&p.Bands, "bands", "give scores by band too")
	f.toggle(&p.Save, "save", "keep the answer and its waveform for review in the console")
	cmd.Flags().BoolVar(&q.require, "require-attribution", false, "exit with 9 unless every verdict is attributed")
	f.skipDamaged(&q.skipDamaged)
	f.output("csv", "with --onsets, write the verdicts to a CSV `FILE`", "csv")
	return cmd
}

func (q *classifier) run(c *call, args []string) (err error) {
	const maxSearchS = 86400
	switch p := q.params; {
	case p.Onset != nil && q.onsets != "":
		return exitUsage.errorf("give --onset or --onsets, not both")
	case p.Onset == nil && q.onsets == "" && (p.SearchS != nil || q.skipDamaged != nil):
		return exitUsage.errorf("--search-s and --skip-damaged need --onset or --onsets")
	case value(p.SearchS) < 0 || value(p.SearchS) > maxSearchS:
		return exitUsage.errorf("--search-s takes from 0 to %d seconds", maxSearchS)
	case c.flag("csv") != "" && q.onsets == "":
		return exitUsage.errorf("--csv needs --onsets")
	}
	q.call, q.array = c, args[0]
	if q.files, err = c.inputs(args[1:], waveformFiles); err != nil {
		return err
	}
	if q.onsets != "" {
		return q.classifyTable()
	}
	return q.classifyOne()
}

func (q *classifier) cutter() (*cutter, error) {
	return q.newCutter(q.array, q.files, cutOptions{recipe: q.params.Recipe, searchS: q.params.SearchS, save: q.params.Save, skipDamaged: q.skipDamaged})
}

func (q *classifier) classifyOne() error {
	var body io.Reader
	contentType := binaryType
	if q.params.Onset == nil {
		contentType, body = q.body(q.files...)
	} else if k, err := q.cutter(); err != nil {
		return err
	} else if body, err = k.one(*q.params.Onset); err != nil {
		return err
	}
	a, err := read[client.Classification](q.api.ClassifyWithBody(q.ctx, q.array, &q.params, contentType, body))
	if err == nil {
		err = show(q.call, a, q.printClassification)
	}
	if err == nil && q.require && a.value.Verdict != client.VerdictAttributed {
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
		row := []any{numeral(fmt.Sprintf("%.6g", hz))}
		for _, k := range r.Candidates {
			row = append(row, fixedOrNone(k.BandScores[band], 3))
		}
		s.add(row...)
	}
	return s
}
