package cli

import (
	"cmp"
	"encoding/json"
	"maps"
	"net/http"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/matchfield/matchfield/api/client"
)

func newRecipe() *cobra.Command {
	list, _ := command(&cobra.Command{Use: "list ARRAY", Short: "List an array's recipes", Example: "  matchfield recipe list arces"},
		func(c *call, args []string) error {
			return showList(c, 0, c.recipes(args[0]), recipeSheet, "There are no recipes.")
		})
	show, _ := command(&cobra.Command{
		Use:     "show ARRAY [RECIPE]",
		Short:   "Show a recipe; its JSON can be edited and set again",
		Example: "  matchfield recipe show arces\n  matchfield recipe show arces high-band --json > recipe.json",
	}, func(c *call, args []string) error {
		return c.showRecipe(c.api.GetRecipe(c.ctx, args[0], cmp.Or(optionalArgument(args, 1), defaultRecipe)))
	})
	return parent("recipe", "Set, list, show and delete recipes", newRecipeSet(), list, show,
		newDelete("delete ARRAY RECIPE", "Delete a recipe that no template uses", "  matchfield recipe delete arces high-band",
			func(c *call, args []string) (*http.Response, error) {
				return c.api.DeleteRecipe(c.ctx, args[0], args[1])
			}))
}

func newRecipeSet() *cobra.Command {
	var given client.RecipeInput
	cmd, f := command(&cobra.Command{
		Use:   "set ARRAY RECIPE [FILE]",
		Short: "Create or change a recipe",
		Long: `Create or change a recipe. It starts from the JSON FILE, or else from the recipe as
it stands, or else from the defaults; flags then change single fields. Once
templates use a recipe, only --miss-rate can change.`,
		Example: `  matchfield recipe set arces default recipe.json
  matchfield recipe set arces high-band --window-s 4 --min-hz 6 --max-hz 12
  matchfield recipe set arces default --miss-rate 0.1`,
	}, func(c *call, args []string) (err error) {
		var recipe client.RecipeInput
		if len(args) > 2 {
			err = c.readJSON(args[2], &recipe)
		} else if recipe, err = client.Read[client.RecipeInput](c.api.GetRecipe(c.ctx, args[0], args[1])); codeOf(err) == exitNotFound {
			err = nil
		}
		if err != nil {
			return err
		}
		changes, err := json.Marshal(given) // only the fields that were given
		if err := cmp.Or(err, json.Unmarshal(changes, &recipe)); err != nil {
			return err
		}
		return c.showRecipe(c.api.PutRecipe(c.ctx, args[0], args[1], recipe))
	})
	choice(f, &given.Estimator, "estimator", "the `ESTIMATOR`", "multitaper", "filterbank")
	f.number(&given.WindowS, "window-s", "the window's length in `SECONDS`")
	f.number(&given.LeadS, "lead-s", "start the window this many `SECONDS` before the onset")
	f.number(&given.MinHz, "min-hz", "the first band, in `HZ`")
	f.number(&given.MaxHz, "max-hz", "the limit of the last band, in `HZ`")
	f.number(&given.StepHz, "step-hz", "the bands' spacing, in `HZ`")
	f.number(&given.TimeBandwidth, "time-bandwidth", "the tapers' time-bandwidth `PRODUCT`")
	f.integer(&given.Tapers, "tapers", "use `N` tapers")
	choice(f, &given.Statistic, "statistic", "the `STATISTIC`", "band_mean", "energy", "likelihood")
	f.number(&given.MinSNR, "min-snr", "count an arrival only in bands over this `RATIO` to the noise")
	f.number(&given.MissRate, "miss-rate", "the `SHARE` of known events that may be called unknown")
	return cmd
}

func (c *call) showRecipe(response *http.Response, err error) error {
	a, err := read[map[string]json.RawMessage](response, err)
	if err != nil {
		return err
	}
	return show(c, a, func(fields map[string]json.RawMessage) {
		s := newSheet("FIELD, VALUE")
		for _, name := range slices.Sorted(maps.Keys(fields)) {
			if name != "frequencies_hz" { // which follow from the rest
				s.add(name, strings.Trim(string(fields[name]), `"`))
			}
		}
		c.print(s)
	})
}

func recipeSheet(recipes []client.Recipe) *sheet {
	s := newSheet("RECIPE, ESTIMATOR, WINDOW (s), LEAD (s), MIN (Hz), MAX (Hz), BANDS, STATISTIC")
	for _, r := range recipes {
		s.add(r.Name, r.Estimator, r.WindowS, r.LeadS, r.MinHz, r.MaxHz, len(r.FrequenciesHz), r.Statistic)
	}
	return s
}
