package verdict

import (
	"math"

	"github.com/matchfield/matchfield/compute/internal/estimator"
	"github.com/matchfield/matchfield/compute/recipe"
)

// maxCoherence keeps templates of noiseless data from demanding the impossible.
const maxCoherence = 0.99

// scale makes scores comparable across statistics, ranks, numbers of live
// sensors and numbers of members, in three steps:
//
//	excess     the score above that of white noise, as a share of the most possible
//	coherence  the excess that a template of endless members would have given
//	contrast   √-log(1 - coherence), which scatters about symmetrically, and equally at any level
type scale struct {
	likelihood       bool
	sensors, members float64
	noise            float64 // the share of white noise that the template's vectors capture
}

func newScale(statistic recipe.Statistic, rank, sensors, members int) scale {
	s := scale{likelihood: statistic == recipe.Likelihood, sensors: float64(max(sensors, 1)), members: float64(members)}
	if s.likelihood {
		rank = 1 // it uses the whole ensemble, whatever the rank
	}
	s.noise = float64(max(rank, 1)) / s.sensors
	return s
}

// informative reports whether some wavefield lies outside the template's span.
func (s scale) informative() bool { return s.noise < 1 }

// noiseLikelihood is the likelihood of white noise under an ensemble of rank one.
// Above that, a likelihood is close to -log(1 - excess).
func (s scale) noiseLikelihood() float64 {
	const signalToLoading = (1 - estimator.Shrinkage) / estimator.Shrinkage
	return -math.Log1p(signalToLoading*s.sensors)/s.sensors - math.Log1p(-s.noise)
}

func (s scale) excess(score float64) float64 {
	if s.likelihood {
		return -math.Expm1(s.noiseLikelihood() - score)
	}
	return (score - s.noise) / (1 - s.noise)
}

func (s scale) contrast(score float64) float64 {
	excess := s.excess(score)
	coherence := excess
	if m := s.members; excess > 0 { // the inverse of the formula in score
		coherence = (excess*(m-1) + math.Sqrt(excess*excess*(m-1)*(m-1)+4*m*excess)) / (2 * m)
	}
	return math.Copysign(math.Sqrt(math.Abs(math.Log1p(-min(coherence, maxCoherence)))), coherence)
}

// score is the inverse of contrast. Each member strays from the source's
// wavefield as far as the event does, so m members leave the template an error
// of 1/m times the event's own.
func (s scale) score(contrast float64) float64 {
	q := -math.Expm1(-contrast * math.Abs(contrast))
	excess := q
	if m := s.members; q > 0 {
		excess = m * q * q / (m*q + 1 - q)
	}
	if s.likelihood {
		return s.noiseLikelihood() - math.Log1p(-excess)
	}
	return s.noise + excess*(1-s.noise)
}

// margin returns the lead over the next source that a score needs. The worse the
// fit, the clearer the lead must be: an event from an unknown neighbour fits
// several templates about equally, and none well.
func (s scale) margin(score float64) float64 {
	const (
		least = 0.03 // leads are shares of the energy left unexplained

		// The lead at the score of noise. Likelihoods tell sources apart more sharply.
		most, mostLikelihood = 0.3, 0.7
	)
	misfit := max(1-s.excess(score), 1-maxCoherence)
	if s.likelihood { // a logarithm of the unexplained energy, so a lead is a share already
		return max(least, mostLikelihood*misfit*misfit)
	}
	return max(least, most*misfit*misfit) * misfit * (1 - s.noise)
}

// noiseCeiling returns the score that white noise all but never reaches, given
// the number of independent snapshots in all bands together. A coherent wave
// from elsewhere has fewer, so the ceiling is never under a fixed excess.
func (s scale) noiseCeiling(snapshots float64) float64 {
	const deviations, leastExcess = 5, 0.15
	deviation := math.Sqrt(s.noise * (1 - s.noise) / (s.sensors*snapshots + 1))
	if s.likelihood { // under any ensemble, the likelihood of white noise is about zero or less
		return deviations * deviation / (1 - s.noise)
	}
	return s.noise + max(deviations*deviation, leastExcess*(1-s.noise))
}

// rootOffset returns the square root of the offset that a template of endless
// members would have given. The root of a distance scatters almost symmetrically.
func rootOffset(offsetSKm float64, members int) float64 {
	return math.Sqrt(offsetSKm / offsetGrowth(members))
}

func offsetFromRoot(root float64, members int) float64 {
	return root * root * offsetGrowth(members)
}

func offsetGrowth(members int) float64 { return math.Sqrt(1 + 1/float64(members)) }
