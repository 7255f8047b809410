package cli

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/cmd/matchfield/internal/figure"
)

func newFK() *cobra.Command {
	var p client.FKParams
	var onset *string
	var skipDamaged *bool
	cmd, f := command(&cobra.Command{
		Use:   "fk ARRAY WAVEFORM...",
		Short: "Find a signal's backazimuth and slowness",
		Long: `Find a signal's backazimuth and slowness, from a grid of plane waves and, beside
it, the templates. Slowness points toward the source.` + waveformHelp,
		Example: `  matchfield fk yka yka.mseed --onset 2012-08-14T03:07:47 --plot fk.png
  matchfield fk arces day/ --onset 2007-06-30T06:30:31.4 --relative-to kirovsk`,
	}, func(c *call, args []string) error {
		if p.Onset = *onset; c.flag("plot") != "" {
			p.Grid = new(true)
		}
		return c.fk(args[0], args[1:], p, skipDamaged)
	})
	f.time(&onset, "onset", "the signal's onset, a `TIME` (required)")
	f.recipe(&p.Recipe)
	f.number(&p.MaxSlownessSKm, "max-slowness-s-km", "how far the grid reaches, in `S/KM` (default: by the array and band)")
	f.number(&p.StepSKm, "step-s-km", "the grid's spacing, in `S/KM`")
	f.text(&p.RelativeTo, "relative-to", "scan offsets from this `TEMPLATE` instead of plane waves")
	f.integer(&p.Top, "top", "list `N` templates (default 10)")
	f.toggle(&p.Grid, "grid", "include the map in the JSON")
	f.skipDamaged(&skipDamaged)
	f.plot("the map")
	cobra.CheckErr(cmd.MarkFlagRequired("onset"))
	return cmd
}

func (c *call) fk(array string, waveforms []string, p client.FKParams, skipDamaged *bool) error {
	files, err := c.inputs(waveforms, waveformFiles)
	if err != nil {
		return err
	}
	k, err := c.newCutter(array, files, cutOptions{recipe: p.Recipe, skipDamaged: skipDamaged})
	if err != nil {
		return err
	}
	body, err := k.one(p.Onset)
	if err != nil {
		return err
	}
	a, err := read[client.FKResult](c.api.FKWithBody(c.ctx, array, &p, binaryType, body))
	if err != nil {
		return err
	}
	return cmp.Or(show(c, a, c.printFK), c.writePlot(func() (*figure.Figure, error) { return figure.FK(array, a.value) }))
}

func (c *call) printFK(r client.FKResult) {
	c.warn(r.Warnings)
	s := newSheet("FIT, POWER, BACKAZIMUTH (°), SLOWNESS (s/km), VELOCITY (km/s)")
	add := func(name string, p client.FKPeak) {
		var velocity numeral
		if p.VelocityKmS != nil {
			velocity = significant(*p.VelocityKmS)
		}
		s.add(name, fixed(p.Power, 3), fixedOrNone(p.BackazimuthDeg, 1), significant(p.SlownessSKm), velocity)
	}
	if r.Relative != nil {
		c.say("Peak:  %s s/km from template %s, with a power of %s", significant(r.Relative.OffsetSKm), r.Relative.Template, fixed(r.PlaneWave.Power, 3))
	} else {
		add("plane wave", r.PlaneWave)
		c.say("Best:  %s", cmp.Or(r.Best.Source, "a plane wave"))
	}
	c.say("Onset: %s, on %s, under recipe %s", instant(r.Onset), count(len(r.Sensors), "sensor"), r.Recipe)
	for _, p := range r.Templates {
		add(p.Template, p)
	}
	c.section("", s)
}
