package cli

import (
	"cmp"
	"net/http"
	"strings"

	"github.com/spf13/cobra"

	"github.com/matchfield/matchfield/api/client"
)

// showRow prints one item as its list would.
func showRow[T any](c *call, table func([]T) *sheet) func(*http.Response, error) error {
	return func(response *http.Response, err error) error {
		a, err := read[T](response, err)
		if err != nil {
			return err
		}
		return show(c, a, func(item T) { c.print(table([]T{item})) })
	}
}

func newSource() *cobra.Command {
	list, _ := command(&cobra.Command{Use: "list", Short: "List sources", Example: "  matchfield source list"},
		func(c *call, _ []string) error {
			return showList(c, 0, c.sources(), sourceSheet, "There are no sources; 'matchfield import' makes them.")
		})
	return parent("source", "Set, list and delete sources", newSourceSet(), list,
		newDelete("delete SOURCE", "Delete a source that nothing names", "  matchfield source delete kirovsk",
			func(c *call, args []string) (*http.Response, error) { return c.api.DeleteSource(c.ctx, args[0]) }))
}

func newSourceSet() *cobra.Command {
	var given client.SourceInput
	cmd, f := command(&cobra.Command{
		Use:     "set SOURCE",
		Short:   "Create a source, or change the fields that are given",
		Example: "  matchfield source set kirovsk --latitude 67.67 --longitude 33.73 --description 'Apatite mine'",
	}, func(c *call, args []string) error {
		in, err := client.Read[client.SourceInput](c.api.GetSource(c.ctx, args[0]))
		if err != nil && codeOf(err) != exitNotFound {
			return err
		}
		in.Latitude, in.Longitude = cmp.Or(given.Latitude, in.Latitude), cmp.Or(given.Longitude, in.Longitude)
		if in.DepthKm = cmp.Or(given.DepthKm, in.DepthKm); c.cmd.Flag("description").Changed {
			in.Description = given.Description
		}
		return showRow(c, sourceSheet)(c.api.PutSource(c.ctx, args[0], in))
	})
	f.number(&given.Latitude, "latitude", "in `DEGREES` north")
	f.number(&given.Longitude, "longitude", "in `DEGREES` east")
	f.number(&given.DepthKm, "depth-km", "its depth in `KM`")
	cmd.Flags().StringVar(&given.Description, "description", "", "free `TEXT`")
	return cmd
}

func sourceSheet(sources []client.Source) *sheet {
	s := newSheet("SOURCE, LATITUDE, LONGITUDE, DEPTH (km), DESCRIPTION")
	for _, k := range sources {
		s.add(k.Name, fixedOrNone(k.Latitude, 4), fixedOrNone(k.Longitude, 4), fixedOrNone(k.DepthKm, 2), k.Description)
	}
	return s
}

func newArrival() *cobra.Command {
	var p client.ListArrivalsParams
	list, f := command(&cobra.Command{Use: "list ARRAY", Short: "List arrivals by onset", Example: "  matchfield arrival list arces --source kirovsk"},
		func(c *call, args []string) error {
			return showList(c, 0, c.arrivals(args[0], p), arrivalSheet, "There are no such arrivals.")
		})
	f.arrivalFilters(&p.Source, &p.Phase)
	f.toggle(&p.Unlabelled, "unlabelled", "only arrivals without a source")
	f.span(&p.From, &p.To)
	return parent("arrival", "List, relabel and delete arrivals", list, newArrivalSet(),
		newDelete("delete ARRAY ARRIVAL", "Delete an arrival that is in no template", "  matchfield arrival delete arces $arrival",
			func(c *call, args []string) (*http.Response, error) {
				return c.api.DeleteArrival(c.ctx, args[0], args[1], nil)
			}))
}

func (f flags) arrivalFilters(source, phase **string) {
	f.text(source, "source", "only arrivals of this `SOURCE`")
	f.text(phase, "phase", "only arrivals of this `PHASE`")
}

func newArrivalSet() *cobra.Command {
	var change client.ArrivalChange
	cmd, f := command(&cobra.Command{
		Use:     "set ARRAY ARRIVAL",
		Short:   "Relabel, reweight or exclude an arrival",
		Long:    "Relabel, reweight or exclude an arrival. 'matchfield build --outdated' then renews its templates.",
		Example: "  matchfield arrival set arces $arrival --source koashva\n  matchfield arrival set arces $arrival --excluded --note 'two blasts'",
	}, func(c *call, args []string) error {
		return showRow(c, arrivalSheet)(c.api.UpdateArrival(c.ctx, args[0], args[1], nil, change))
	})
	asGiven := func(text string) (string, error) { return text, nil }
	optional(f, &change.Source, "source", "its `SOURCE`; '' removes the label", asGiven)
	f.text(&change.Phase, "phase", "its `PHASE`")
	f.number(&change.Weight, "weight", "its `WEIGHT` in templates")
	f.toggle(&change.Excluded, "excluded", "keep it out of templates and evaluations; --excluded=false undoes that")
	optional(f, &change.Note, "note", "free `TEXT`", asGiven)
	cmd.MarkFlagsOneRequired("source", "phase", "weight", "excluded", "note")
	return cmd
}

func arrivalSheet(arrivals []client.Arrival) *sheet {
	s := newSheet("ARRIVAL, ONSET, SOURCE, PHASE, WEIGHT, SENSORS, EXCLUDED, NOTE")
	for _, a := range arrivals {
		s.add(a.ID, a.Onset, a.Source, a.Phase, a.Weight, len(a.Sensors), map[bool]string{true: "yes"}[a.Excluded], a.Note)
	}
	return s
}

var templateStates = []string{"draft", "active", "retired"}

func newTemplate() *cobra.Command {
	var p client.ListTemplatesParams
	list, f := command(&cobra.Command{Use: "list ARRAY", Short: "List templates", Example: "  matchfield template list arces --state active"},
		func(c *call, args []string) error {
			return showList(c, 0, c.templates(args[0], p), templateSheet, "There are no such templates; 'matchfield build' makes them.")
		})
	f.text(&p.Source, "source", "only templates of this `SOURCE`")
	f.text(&p.Recipe, "recipe", "only templates of this `RECIPE`")
	choice(f, &p.State, "state", "only templates in this `STATE`", templateStates...)
	return parent("template", "List, retire, roll back and delete templates", list, newTemplateSet(),
		newDelete("delete ARRAY TEMPLATE", "Delete a template and all its versions", "  matchfield template delete arces kirovsk",
			func(c *call, args []string) (*http.Response, error) {
				return c.api.DeleteTemplate(c.ctx, args[0], args[1], nil)
			}))
}

func newTemplateSet() *cobra.Command {
	var change client.TemplateChange
	cmd, f := command(&cobra.Command{
		Use:     "set ARRAY TEMPLATE",
		Short:   "Change a template's state, or roll it back",
		Example: "  matchfield template set arces kirovsk --state retired\n  matchfield template set arces kirovsk --version 2",
	}, func(c *call, args []string) error {
		return showRow(c, templateSheet)(c.api.UpdateTemplate(c.ctx, args[0], args[1], nil, change))
	})
	choice(f, &change.State, "state", "its `STATE`", templateStates...)
	f.integer(&change.Version, "version", "make version `N` the current one")
	cmd.MarkFlagsOneRequired("state", "version")
	return cmd
}

func templateSheet(templates []client.Template) *sheet {
	s := newSheet("TEMPLATE, VERSION, STATE, SOURCE, PHASE, RECIPE, RANK, ARRIVALS, OUTDATED")
	for _, t := range templates {
		s.add(t.Name, t.Version, t.State, t.Source, t.Phase, t.Recipe, t.Rank, len(t.Arrivals), strings.Join(t.OutdatedReasons, "; "))
	}
	return s
}
