package cli

import (
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/cmd/matchfield/internal/figure"
)

const matchedField = string(client.ClassifierMatchedField)

var classifierNames = []string{matchedField, "plane_wave", "calibrated_plane_wave", "correlation"}

func newEvaluate() *cobra.Command {
	var in client.EvaluationInput
	var chosen *string
	cmd, f := command(&cobra.Command{
		Use:   "evaluate ARRAY",
		Short: "Cross-validate the attribution of the labelled arrivals",
		Long: `Cross-validate matched fields and their rivals on the labelled arrivals, leaving
each out in turn. It needs no templates, but follows the subpopulations and ranks
of the active ones.`,
		Example: `  matchfield evaluate arces --plot confusion.png
  matchfield evaluate arces --classifiers matched_field --open-set
  matchfield evaluate arces --split-at 2007-01-01T00:00:00Z`,
	}, func(c *call, args []string) error {
		for name := range strings.FieldsFuncSeq(value(chosen), func(r rune) bool { return r == ',' }) {
			if !slices.Contains(classifierNames, name) {
				return exitUsage.errorf("--classifiers takes %s, not %q", strings.Join(classifierNames, ", "), name)
			}
			in.Classifiers = append(in.Classifiers, client.Classifier(name))
		}
		return c.follow(c.api.StartEvaluation(c.lingering(), args[0], in))
	})
	f.recipe(&in.Recipe)
	f.list(&chosen, "classifiers", "only this `CLASSIFIER`: "+strings.Join(classifierNames, ", "))
	f.time(&in.SplitAt, "split-at", "train before this `TIME` and test after, instead")
	f.integer(&in.Rank, "rank", "give every template `N` eigenvectors")
	f.number(&in.VelocityKmS, "velocity-km-s", "the velocity for plane_wave, in `KM/S` (default: the source's or phase's)")
	cmd.Flags().BoolVar(&in.OpenSet, "open-set", false, "test the verdict too, with each source withheld in turn")
	f.plot("the confusion matrix")
	f.detach()
	return cmd
}

// mean writes a count that may be a mean over draws.
func mean(v float64) numeral { return numeral(strconv.FormatFloat(math.Round(10*v)/10, 'f', -1, 64)) }

func (c *call) reportEvaluation(j client.Job, r client.Evaluation) error {
	method := strings.ReplaceAll(r.Method, "_", "-")
	c.say("A %s evaluation under recipe %s.", method, r.Recipe)
	s := newSheet("CLASSIFIER, CORRECT, TOTAL, ACCURACY")
	for _, name := range classifierNames {
		if k, ok := r.Classifiers[name]; ok {
			s.add(name, mean(k.Correct), k.Total, percent(k.Correct, float64(k.Total)))
		} else if reason, ok := r.Skipped[name]; ok {
			c.say("Skipped %s: %s", name, reason)
		}
	}
	c.section("", s)

	own := r.Classifiers[matchedField]
	share := func(v *float64) numeral {
		if v == nil {
			return ""
		}
		return percent(*v, 1)
	}
	sources := newSheet("SOURCE, CORRECT, TOTAL, PRECISION, RECALL")
	for _, k := range own.Sources {
		sources.add(k.Source, mean(k.Correct), k.Total, share(k.Precision), share(k.Recall))
	}
	c.section("Matched field, by source:", sources)
	wrong := newSheet("ARRIVAL, LABEL, SCORE, PREDICTED, SCORE")
	for _, p := range own.Predictions {
		if p.Predicted != p.Source {
			wrong.add(p.Arrival, p.Source, fixed(p.TrueScore, 3), p.Predicted, fixed(p.Score, 3))
		}
	}
	c.section("Matched field got these wrong:", wrong)
	if o := r.OpenSet; o != nil {
		s := newSheet("EVENTS, TOTAL, RIGHT, WRONG, AMBIGUOUS, UNKNOWN")
		s.add("known", o.Known.Total, o.Known.Right, o.Known.Wrong, o.Known.Ambiguous, o.Known.Unknown)
		s.add("strangers", o.Strangers.Total, numeral(""), o.Strangers.Wrong, o.Strangers.Ambiguous, o.Strangers.Unknown)
		c.section("Verdicts:", s)
	}
	c.section("Not tested:", omissionSheet(slices.Concat(r.Unusable, r.Untested)))
	return c.writePlot(func() (*figure.Figure, error) { return figure.Confusion(j.Array+", matched field, "+method, own) })
}

func newTune() *cobra.Command {
	var in client.TuningInput
	var candidates string
	cmd, f := command(&cobra.Command{
		Use:   "tune ARRAY",
		Short: "Find the recipe that attributes best",
		Long: `Cross-validate variations of a recipe, and recommend one. Its accuracy is measured
on events that took no part in the choice. Nothing is changed.`,
		Example: `  matchfield tune arces --recommended tuned.json
  matchfield recipe set arces tuned tuned.json
  echo '[{"name": "high", "recipe": {"min_hz": 6}}]' | matchfield tune arces --candidates -`,
	}, func(c *call, args []string) error {
		if candidates != "" {
			if err := c.readJSON(candidates, &in.Candidates); err != nil {
				return err
			}
		}
		return c.follow(c.api.StartTuning(c.lingering(), args[0], in))
	})
	f.recipe(&in.Recipe)
	cmd.Flags().StringVar(&candidates, "candidates", "", "JSON `FILE` of the variations: a list of {name, recipe, rank}")
	f.time(&in.SplitAt, "split-at", "hold back the arrivals from this `TIME` on, instead of every third")
	f.recommended()
	f.detach()
	return cmd
}

func (f flags) recommended() {
	f.output("recommended", "write the recipe that tuning recommends to a JSON `FILE`", "json")
}

func (c *call) reportTuning(_ client.Job, r client.Tuning) error {
	s := newSheet("CANDIDATE, CORRECT, TOTAL, ACCURACY, SKIPPED")
	for _, k := range r.Candidates {
		s.add(k.Name, k.Correct, k.Total, percent(float64(k.Correct), float64(k.Total)), k.Skipped)
	}
	c.print(s)
	c.say("")
	if best := r.Recommended; best.Rank > 0 {
		c.say("Recommended: %s; build its templates with --rank %d.", best.Name, best.Rank)
	} else {
		c.say("Recommended: %s.", best.Name)
	}
	c.say("On events that took no part in the choice, it got %d of %d right; the recipe as it stands got %d.",
		r.Accuracy.Correct, r.Accuracy.Total, r.Baseline.Correct)
	name := c.flag("recommended")
	if name == "" {
		return nil
	}
	return c.writeFile(name, func(w io.Writer) error {
		data, err := encodeJSON(r.Recommended.Recipe)
		if err == nil {
			_, err = w.Write(data)
		}
		return err
	})
}
