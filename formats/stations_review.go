package formats

import (
	"cmp"
	"math"
	"slices"
	"strings"
)

// sensitivitySpread is the ratio of two sensors' sensitivities beyond which plane waves fit noticeably worse.
const sensitivitySpread = 1.25

// review warns of what is allowed in a choice of sensors, but is more often a mistake.
func (c *chooser) review(chosen []epoch) {
	for i, pattern := range c.patterns {
		if !c.used[i] {
			c.warnings.add("", "no channel matches %s", pattern)
		}
	}
	if len(c.bare) > 0 && len(c.patterns) == 0 {
		c.warnings.add("", "left out, having no channels: %s", strings.Join(c.bare, ", "))
	}
	if len(chosen) > 1 && !slices.ContainsFunc(chosen, func(e epoch) bool { return !samePlace(e.Sensor, chosen[0].Sensor) }) {
		c.warnings.add("", "all %d sensors share one position, so FK cannot tell directions; the file may give the array's centre for each", len(chosen))
	}
	c.reviewComponents(chosen)
	c.reviewSensitivities(chosen)
}

func (c *chooser) reviewComponents(chosen []epoch) {
	var channels []string
	mixed := false
	for _, e := range chosen {
		if codes := strings.Split(e.Sensor.ID, "."); len(codes) == 4 && len(codes[3]) == 3 {
			channels = noteSome(channels, codes[3])
			mixed = mixed || codes[3][2] != channels[0][2]
		}
	}
	if mixed && len(c.patterns) == 0 {
		c.warnings.add("", "the sensors mix components (%s); to use one, give channels, as in channels=*Z", strings.Join(channels, ", "))
	}
}

func (c *chooser) reviewSensitivities(chosen []epoch) {
	known := slices.DeleteFunc(slices.Clone(chosen), func(e epoch) bool { return e.Sensitivity == 0 || math.Abs(e.Sensor.Gain) != 1 })
	if len(known) == 0 {
		return
	}
	bySensitivity := func(a, b epoch) int { return cmp.Compare(a.Sensitivity, b.Sensitivity) }
	if low, high := slices.MinFunc(known, bySensitivity), slices.MaxFunc(known, bySensitivity); high.Sensitivity > sensitivitySpread*low.Sensitivity {
		c.warnings.add("", "sensitivities range from %.4g (%s) to %.4g (%s) and are not applied; "+
			"templates absorb this, but for FK on raw counts set each sensor's gain", low.Sensitivity, low.Sensor.ID, high.Sensitivity, high.Sensor.ID)
	}
}
