package cli

import (
	"cmp"
	"errors"
	"net/http"

	"github.com/spf13/cobra"

	"github.com/matchfield/matchfield/api/client"
)

// builder works out which templates to build, and builds them.
type builder struct {
	*call
	array    string
	chosen   []string             // sources; none for all
	spec     client.TemplateInput // of new templates
	outdated bool
	existing []client.Template // under any recipe
}

// buildStep is one template to build.
type buildStep struct {
	name string
	was  int // its version, or 0 if it is new
	send func() (*http.Response, error)
}

// buildReport is what build did. Its JSON is promised.
type buildReport struct {
	Built     []*answer[client.Template] `json:"built"`
	Unchanged []*answer[client.Template] `json:"unchanged"`
	Failed    []client.RebuildFailure    `json:"failed"`
}

func newBuild() *cobra.Command {
	var b builder
	var fromRecipe *string
	cmd, f := command(&cobra.Command{
		Use:   "build ARRAY [SOURCE...]",
		Short: "Build templates from the arrivals",
		Long: `Build templates of the sources named, or of all that have arrivals.

A source and phase without a template under the recipe gets one. Those that
exist, such as the subpopulations of split, are rebuilt as they were defined;
if nothing has changed they keep their version. A source whose templates are
all retired is built only if it is named.`,
		Example: `  matchfield build arces
  matchfield build arces kirovsk rasvumchorr --rank 2
  matchfield build arces --outdated
  matchfield build arces --recipe high-band --from-recipe default`,
	}, func(c *call, args []string) error {
		b.call, b.array, b.chosen = c, args[0], args[1:]
		if fromRecipe == nil {
			return b.run()
		}
		if len(b.chosen) > 0 || b.spec.Recipe == nil {
			return exitUsage.errorf("--from-recipe copies all of a recipe's templates to --recipe; give that, and no sources")
		}
		return c.follow(c.api.StartRebuild(c.lingering(), b.array, client.RebuildInput{Recipe: fromRecipe, ToRecipe: b.spec.Recipe}))
	})
	f.recipe(&b.spec.Recipe)
	f.text(&b.spec.Phase, "phase", "only this `PHASE`")
	f.integer(&b.spec.Rank, "rank", "keep `N` eigenvectors (default: 1, or as before)")
	choice(f, &b.spec.State, "state", "the `STATE` of new templates", "active", "draft")
	cmd.Flags().BoolVar(&b.outdated, "outdated", false, "only rebuild templates that are outdated, under any recipe unless --recipe is given")
	f.text(&fromRecipe, "from-recipe", "copy the templates of this `RECIPE`, with their subpopulations")
	for _, other := range []string{"phase", "rank", "state", "outdated"} {
		cmd.MarkFlagsMutuallyExclusive("from-recipe", other)
	}
	cmd.MarkFlagsMutuallyExclusive("outdated", "rank")
	return cmd
}

func (b *builder) recipe() string { return cmp.Or(value(b.spec.Recipe), defaultRecipe) }

func (b *builder) run() error {
	steps, err := b.plan()
	if err != nil {
		return err
	}
	report := buildReport{Built: []*answer[client.Template]{}, Unchanged: []*answer[client.Template]{}, Failed: []client.RebuildFailure{}}
	bar := b.startProgress("Building", int64(len(steps)))
	for i, step := range steps {
		t, err := read[client.Template](step.send())
		switch problem, ok := errors.AsType[*client.Problem](err); {
		case ok && concernsOneItem(err):
			report.Failed = append(report.Failed, client.RebuildFailure{Template: step.name, Code: problem.Code, Detail: problem.Detail})
		case err != nil:
			return err
		case t.value.Version == step.was:
			report.Unchanged = append(report.Unchanged, t)
		default:
			report.Built = append(report.Built, t)
		}
		bar.set(int64(i + 1))
	}
	if b.json {
		err = b.printJSON(report)
	} else {
		b.printBuilt(values(report.Built))
		b.say("%s built, %d unchanged.", count(len(report.Built), "template"), len(report.Unchanged))
	}
	return cmp.Or(err, b.reportFailures(report.Failed, len(steps)))
}

func (c *call) printBuilt(templates []client.Template) {
	for _, t := range templates {
		for _, w := range t.Warnings {
			c.note("warning: %s: %s", t.Name, warningText(w))
		}
	}
	if len(templates) > 0 {
		c.print(templateSheet(templates))
		c.say("")
	}
}

func (c *call) reportFailures(failed []client.RebuildFailure, total int) error {
	for _, f := range failed {
		c.note("%s: %s", f.Template, f.Detail)
	}
	return rejection(len(failed), total, "template")
}

func (c *call) reportRebuild(_ client.Job, r client.RebuildResult) error {
	s := newSheet("TEMPLATE, VERSION")
	for _, t := range r.Built {
		s.add(t.Template, t.Version)
	}
	c.say("%s built.", count(len(r.Built), "template"))
	c.section("", s)
	return c.reportFailures(r.Failed, len(r.Built)+len(r.Failed))
}
