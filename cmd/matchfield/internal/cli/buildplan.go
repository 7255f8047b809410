package cli

import (
	"cmp"
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strings"

	"github.com/matchfield/matchfield/api/client"
)

func (b *builder) wants(source, phase string) bool {
	return (len(b.chosen) == 0 || slices.Contains(b.chosen, source)) && (b.spec.Phase == nil || *b.spec.Phase == phase)
}

// plan returns the templates to build, in order of source.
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
