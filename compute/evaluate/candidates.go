package evaluate

import (
	"fmt"

	"github.com/matchfield/matchfield/compute/recipe"
)

// Candidate is a recipe and a rank to try.
type Candidate struct {
	Name   string        `json:"name"`
	Recipe recipe.Recipe `json:"recipe"`
	Rank   int           `json:"rank"` // of every template; 0 keeps the data set's
}

// Candidates returns a base recipe, named "base", and then the valid recipes
// that differ from it in one respect: statistic, rank, band, window or tapers.
func Candidates(base recipe.Recipe) []Candidate {
	all := []Candidate{{Name: "base", Recipe: base}}
	if base.Validate() != nil {
		return all
	}
	vary := func(name string, change func(r *recipe.Recipe)) {
		r := base
		if change(&r); r.Validate() == nil {
			all = append(all, Candidate{Name: name, Recipe: r})
		}
	}
	for _, statistic := range []recipe.Statistic{recipe.BandMean, recipe.Energy, recipe.Likelihood} {
		if statistic != base.Statistic {
			vary(string(statistic), func(r *recipe.Recipe) { r.Statistic = statistic })
		}
	}
	if base.Statistic != recipe.Likelihood { // which uses every eigenvector already
		for _, rank := range []int{2, 3} {
			all = append(all, Candidate{Name: fmt.Sprintf("rank_%d", rank), Recipe: base, Rank: rank})
		}
	}
	if bands, third := base.Bands(), base.Bands()/3; third > 0 {
		vary("lower_band", func(r *recipe.Recipe) { keepBands(r, 0, bands-third) })
		vary("upper_band", func(r *recipe.Recipe) { keepBands(r, third, bands) })
	}
	vary("shorter_window", func(r *recipe.Recipe) { r.WindowS, r.LeadS = r.WindowS/2, r.LeadS/2 })
	vary("longer_window", func(r *recipe.Recipe) { r.WindowS, r.LeadS = r.WindowS*1.5, r.LeadS*1.5 })
	if base.Estimator == recipe.Multitaper {
		// A taper more takes half a unit more of time-bandwidth.
		vary("fewer_tapers", func(r *recipe.Recipe) { r.Tapers, r.TimeBandwidth = r.Tapers-1, r.TimeBandwidth-0.5 })
		vary("more_tapers", func(r *recipe.Recipe) { r.Tapers, r.TimeBandwidth = r.Tapers+2, r.TimeBandwidth+1 })
	}
	return all
}

// keepBands narrows a recipe to its bands from first up to end.
func keepBands(r *recipe.Recipe, first, end int) {
	hz := r.Frequencies()
	r.MinHz, r.MaxHz = hz[first], hz[end-1]
	if len(r.BandWeights) > 0 {
		r.BandWeights = r.BandWeights[first:end:end]
	}
}
