package cli

import (
	"fmt"
	"net/http"

	"github.com/spf13/cobra"

	"github.com/matchfield/matchfield/api/client"
)

func newArray() *cobra.Command {
	list, _ := command(&cobra.Command{Use: "list", Short: "List arrays", Example: "  matchfield array list"},
		func(c *call, _ []string) error {
			return showList(c, 0, c.arrays(), arraySheet, "There are no arrays; 'matchfield array create' makes one.")
		})
	var p client.DeleteArrayParams
	remove := newDelete("delete ARRAY", "Delete an array", "  matchfield array delete arces --cascade",
		func(c *call, args []string) (*http.Response, error) { return c.api.DeleteArray(c.ctx, args[0], &p) })
	flags{remove}.toggle(&p.Cascade, "cascade", "delete its arrivals and templates too")
	return parent("array", "Create, list, show and delete arrays", newArrayCreate(), list, newArrayShow(), remove)
}

// newDelete returns a command that deletes what its last argument names.
func newDelete(use, short, example string, send func(*call, []string) (*http.Response, error)) *cobra.Command {
	cmd, _ := command(&cobra.Command{Use: use, Short: short, Example: example}, func(c *call, args []string) error {
		err := check(send(c, args))
		if err == nil {
			c.note("Deleted %s %s.", c.cmd.Parent().Name(), args[len(args)-1])
		}
		return err
	})
	return cmd
}

func newArrayCreate() *cobra.Command {
	var (
		p          client.PutArrayParams
		recipeFile string
		replace    bool
	)
	cmd, f := command(&cobra.Command{
		Use:   "create ARRAY FILE...",
		Short: "Create an array from a station file, or from SAC files",
		Long: `Create an array from StationXML, FDSN station text, a table of sensors, JSON, or
the headers of SAC files. Folders and quoted patterns are searched for SAC files.`,
		Example: `  matchfield array create arces sensors.csv --recipe recipe.json
  matchfield array create grf stations.xml --channels 'GR.GR*..BHZ' --at 2012-08-14
  matchfield array create brp sac/`,
	}, func(c *call, args []string) error {
		var recipe client.RecipeInput
		files, err := c.inputs(args[1:], sacFiles)
		if err == nil && recipeFile != "" {
			err = c.readJSON(recipeFile, &recipe)
		}
		if err == nil && !replace {
			err = c.checkNoArray(args[0])
		}
		if err != nil {
			return err
		}
		contentType, body := c.body(files...)
		a, err := read[client.Array](c.api.PutArrayWithBody(c.ctx, args[0], &p, contentType, body))
		if err != nil {
			return err
		}
		if recipeFile != "" {
			if err := check(c.api.PutRecipe(c.ctx, args[0], defaultRecipe, recipe)); err != nil {
				return fmt.Errorf("%s: %w\nThe sensors are stored. Mend the recipe, then: matchfield recipe set %s %s %[1]s", recipeFile, err, args[0], defaultRecipe)
			}
		}
		return show(c, a, c.printArray)
	})
	f.list(&p.Channels, "channels", "take the channels that match this id or `PATTERN`")
	f.time(&p.At, "at", "take the epochs that hold this `TIME`")
	cmd.Flags().StringVar(&recipeFile, "recipe", "", "set the default recipe from this JSON `FILE`")
	cmd.Flags().BoolVar(&replace, "replace", false, "if the array exists, replace its sensors")
	return cmd
}

func (c *call) checkNoArray(name string) error {
	switch err := check(c.api.GetArray(c.ctx, name)); {
	case err == nil:
		return exitConflict.errorf("array %q exists; give --replace to replace its sensors", name)
	case codeOf(err) != exitNotFound:
		return err
	}
	return nil
}

func newArrayShow() *cobra.Command {
	cmd, _ := command(&cobra.Command{Use: "show ARRAY", Short: "Show an array's sensors", Example: "  matchfield array show arces"},
		func(c *call, args []string) error {
			a, err := read[client.Array](c.api.GetArray(c.ctx, args[0]))
			if err != nil {
				return err
			}
			return show(c, a, c.printArray)
		})
	return cmd
}

func (c *call) printArray(a client.Array) {
	c.warn(a.Warnings)
	c.say("Array %s has %s and is %s km across.", a.Name, count(len(a.Sensors), "sensor"), significant(a.ApertureKm))
	if a.Description != "" {
		c.say("%s", a.Description)
	}
	s := newSheet("SENSOR, LATITUDE, LONGITUDE, EAST (km), NORTH (km), ELEVATION (m), GAIN")
	for _, k := range a.Sensors {
		s.add(k.ID, fixedOrNone(k.Latitude, 5), fixedOrNone(k.Longitude, 5), fixed(k.EastKm, 4), fixed(k.NorthKm, 4),
			fixed(k.ElevationM, 1), numeral(fmt.Sprintf("%.6g", k.Gain)))
	}
	c.section("", s)
}

func arraySheet(arrays []client.Array) *sheet {
	s := newSheet("ARRAY, SENSORS, APERTURE (km), LATITUDE, LONGITUDE, DESCRIPTION")
	for _, a := range arrays {
		s.add(a.Name, len(a.Sensors), significant(a.ApertureKm), fixedOrNone(a.Latitude, 4), fixedOrNone(a.Longitude, 4), a.Description)
	}
	return s
}
