package service

import (
	"fmt"
	"slices"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/internal/registry"
)

func leftOutWarnings(v registry.Version) (warnings []field.Warning) {
	for _, m := range v.Members {
		if m.LeftOut != "" {
			warnings = append(warnings, field.Warning{Code: "arrival_left_out", Detail: m.LeftOut})
		}
	}
	return warnings
}

// caveats tells where a template knows less than its recipe would let it.
func caveats(plan *spectral.Plan, t *field.Template, members []field.Member) (warnings []field.Warning) {
	warn := func(code field.Code, format string, args ...any) {
		warnings = append(warnings, field.Warning{Code: code, Detail: fmt.Sprintf(format, args...)})
	}
	if absent := without(plan.SensorIDs(), t.SensorIDs); len(absent) > 0 {
		warn("sensors_unlearnt", "no arrival has usable data of %s, so the template scores on %d of %d sensors; add arrivals that have them",
			abridge(absent), len(t.SensorIDs), len(plan.SensorIDs()))
	}
	if a, b, found := strangers(members); found {
		warn("sensors_unpaired", "no arrival has both %s and %s, so the phase between them is not known; add one that has", a, b)
	}
	empty := 0
	for k := range t.Ensemble.Bands {
		if t.Ensemble.Trace(k) == 0 {
			empty++
		}
	}
	if empty > 0 {
		warn("bands_unlearnt", "in %d of %d bands no arrival exceeds min_snr, so the template scores on the rest; add stronger arrivals", empty, t.Ensemble.Bands)
	}
	unmeasured := len(slices.DeleteFunc(slices.Clone(members), func(m field.Member) bool { return m.Observation.SNR != nil }))
	if plan.Recipe().MinSNR > 0 && unmeasured > 0 {
		warn(spectral.NoNoise, "%d of %d arrivals have no clean noise before their window, so they count in every band whatever min_snr says", unmeasured, len(members))
	}
	return warnings
}

// strangers returns two sensors that members have, but never together.
func strangers(members []field.Member) (a, b string, found bool) {
	together := func(i, j int) bool {
		return slices.ContainsFunc(members, func(m field.Member) bool { return m.Observation.Live[i] && m.Observation.Live[j] })
	}
	ids := members[0].Observation.SensorIDs
	for i := range ids {
		for j := range i {
			if !together(i, j) && together(i, i) && together(j, j) {
				return ids[j], ids[i], true
			}
		}
	}
	return "", "", false
}

// without returns the ids that are not among the others.
func without(ids, others []string) []string {
	return slices.DeleteFunc(slices.Clone(ids), func(id string) bool { return slices.Contains(others, id) })
}
