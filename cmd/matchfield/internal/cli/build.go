package cli

import (
	"cmp"
	"errors"
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strings"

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
		return c.follow(c.api.StartRebuild(c.ctx, b.array, client.RebuildInput{Recipe: fromRecipe, ToRecipe: b.spec.Recipe}))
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

func (b *builder) wants(source, phase string) bool {
	return (len(b.chosen) == 0 || slices.Contains(b.chosen, source)) && (b.spec.Phase == nil || *b.spec.Phase == phase)
}

func (b *builder) plan() (steps []buildStep, err error) {
	err = check(b.api.GetRecipe(b.ctx, b.array, b.recipe()))
	for _, source := range b.chosen {
		err = cmp.Or(err, check(b.api.GetSource(b.ctx, source)))
	}
	if err != nil {
		return nil, err
	}
	existing, err := list[client.Template](0, b.templates(b.array, client.ListTemplatesParams{}))
	if b.existing = values(existing); err != nil {
		return nil, err
	}
	if b.outdated {
		for _, t := range b.existing {
			if t.Outdated && t.State != client.TemplateStateRetired && b.wants(t.Source, t.Phase) && (b.spec.Recipe == nil || t.Recipe == b.recipe()) {
				steps = append(steps, b.rebuild(t))
			}
		}
		return steps, nil
	}
	phases, err := b.phasesBySource()
	for _, source := range slices.Sorted(maps.Keys(phases)) {
		for _, phase := range phases[source] {
			if b.wants(source, phase) {
				steps = append(steps, b.stepsOf(source, phase, len(phases[source]) > 1)...)
			}
		}
	}
	return steps, err
}

// phasesBySource tells which phases have arrivals to build from. It is an error if any that is asked for has none.
func (b *builder) phasesBySource() (map[string][]string, error) {
	var p client.ListArrivalsParams
	if len(b.chosen) == 1 {
		p.Source = &b.chosen[0]
	}
	arrivals, err := list[client.Arrival](0, b.arrivals(b.array, p))
	if err != nil {
		return nil, err
	}
	phases, buildable := map[string][]string{}, map[string]bool{}
	for _, a := range values(arrivals) {
		if source := value(a.Source); source != "" && !a.Excluded && !slices.Contains(phases[source], a.Phase) {
			phases[source] = append(phases[source], a.Phase)
			if b.wants(source, a.Phase) {
				buildable[source] = true
			}
		}
	}
	kind := cmp.Or(value(b.spec.Phase), "labelled")
	if i := slices.IndexFunc(b.chosen, func(source string) bool { return !buildable[source] }); i >= 0 {
		return nil, exitBadInput.errorf("array %q has no %s arrival of source %q; 'matchfield import' stores some", b.array, kind, b.chosen[i])
	} else if len(buildable) == 0 {
		return nil, exitBadInput.errorf("array %q has no %s arrivals; 'matchfield import' stores some", b.array, kind)
	}
	return phases, nil
}

// stepsOf returns the steps for one phase of one source.
func (b *builder) stepsOf(source, phase string, severalPhases bool) (steps []buildStep) {
	spec := b.spec
	spec.Source, spec.Phase = source, &phase
	plain, phased := templateName(source, "", b.recipe()), templateName(source, phase, b.recipe())
	var retired []client.Template
	for _, t := range b.existing {
		switch {
		case t.Source != source || t.Phase != phase || t.Recipe != b.recipe():
		case t.State == client.TemplateStateRetired:
			retired = append(retired, t)
		case spec.Rank == nil || *spec.Rank == t.Rank:
			steps = append(steps, b.rebuild(t))
		case t.Name == plain || t.Name == phased:
			steps = append(steps, b.redefine(t, spec, t.State))
		default:
			steps = append(steps, buildStep{name: t.Name, send: func() (*http.Response, error) {
				return nil, &client.Problem{Status: http.StatusConflict, Code: "foreign_template",
					Detail: "build did not define this template, so it cannot change its rank; give --rank to split"}
			}})
		}
	}
	if len(steps) > 0 || len(retired) > 0 && len(b.chosen) == 0 {
		return steps
	}
	if i := slices.IndexFunc(retired, func(t client.Template) bool { return t.Name == plain || t.Name == phased }); i >= 0 {
		return []buildStep{b.redefine(retired[i], spec, cmp.Or(value(spec.State), client.TemplateStateActive))}
	}
	name := plain
	if severalPhases || slices.ContainsFunc(b.existing, func(t client.Template) bool { return t.Name == plain }) {
		name = phased
	}
	return []buildStep{{name: name, send: func() (*http.Response, error) {
		return b.api.PutTemplate(b.ctx, b.array, name, &client.PutTemplateParams{IfNoneMatch: new("*")}, spec)
	}}}
}

func (b *builder) rebuild(t client.Template) buildStep {
	return buildStep{name: t.Name, was: t.Version, send: func() (*http.Response, error) {
		return b.api.RebuildTemplate(b.ctx, b.array, t.Name, nil)
	}}
}

// redefine builds t anew from all its source's arrivals, keeping a label slowness that was given.
func (b *builder) redefine(t client.Template, spec client.TemplateInput, state client.TemplateState) buildStep {
	spec.State, spec.Rank = &state, cmp.Or(spec.Rank, &t.Rank)
	if t.Label.Origin == client.LabelSlownessOriginGiven {
		spec.BackazimuthDeg, spec.SlownessSKm = new(value(t.Label.BackazimuthDeg)), &t.Label.SlownessSKm
	}
	step := buildStep{name: t.Name, send: func() (*http.Response, error) {
		return b.api.PutTemplate(b.ctx, b.array, t.Name, &client.PutTemplateParams{IfMatch: &t.Etag}, spec)
	}}
	if state == t.State {
		step.was = t.Version
	}
	return step
}

var notInNames = regexp.MustCompile(`[^a-z0-9._-]`)

// templateName returns {source}.{phase}.{recipe}, without an empty phase or the default recipe.
func templateName(source, phase, recipe string) string {
	name := source
	if phase != "" {
		name += "." + notInNames.ReplaceAllString(strings.ToLower(phase), "-")
	}
	if recipe != defaultRecipe {
		name += "." + recipe
	}
	return name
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
