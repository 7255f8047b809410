package field

import (
	"math"
	"slices"

	"github.com/matchfield/matchfield/compute/internal/estimator"
	"github.com/matchfield/matchfield/compute/internal/hermitian"
	"github.com/matchfield/matchfield/compute/recipe"
)

// Score says how well an observation fits a template.
type Score struct {
	Total   float64
	Bands   []float64 // zero for a band that takes no part
	Sensors int       // the live sensors that the template has; under 2, Total is the lowest possible
}

// Score compares o, made under r, with the template by r's statistic and band weights.
//
// Only the live sensors that the template has take part, and only the bands
// in which both have energy. The likelihood reads t.Ensemble and is a
// logarithm, zero for a white ensemble. The other statistics read t.Vectors
// and lie in [0, 1].
func (t *Template) Score(o *Observation, r recipe.Recipe) Score {
	shared := t.share(o)
	score := Score{Bands: make([]float64, o.Snapshots.Bands), Sensors: len(shared.own)}
	fit := shared.capture
	if r.Statistic == recipe.Likelihood {
		fit = shared.likelihood
		// No field is less likely: det C ≤ N⁻ᴺ, and no eigenvalue of C is under shrinkage/N.
		score.Total = math.Log(estimator.Shrinkage)
	}
	if score.Sensors < 2 {
		return score
	}

	var sum, weights, heaviest float64
	for _, weight := range r.BandWeights {
		heaviest = max(heaviest, weight)
	}
	for k := range score.Bands {
		energy := shared.load(k)
		if !(energy > 0 && energy <= math.MaxFloat64) {
			continue
		}
		value, ok := fit(k, energy)
		if !ok {
			continue
		}
		score.Bands[k] = value
		weight := 1.0
		if len(r.BandWeights) > 0 {
			weight = r.BandWeights[k] / heaviest // so that no product with an energy overflows
		}
		if r.Statistic == recipe.Energy {
			weight *= energy
		}
		sum += weight * value
		weights += weight
	}
	if weights > 0 {
		score.Total = sum / weights
	}
	return score
}

// overlap is a template and an observation cut to the live sensors they share, one band at a time.
type overlap struct {
	template    *Template
	observation *Observation
	own, theirs []int // the shared sensors' places in the template and in the observation

	y               Snapshots // the band loaded
	vectors, matrix []complex128
}

func (t *Template) share(o *Observation) *overlap {
	n := len(t.SensorIDs)
	s := &overlap{template: t, observation: o, own: make([]int, 0, n), theirs: make([]int, 0, n)}
	for i, id := range t.SensorIDs {
		j := i
		if j >= len(o.SensorIDs) || o.SensorIDs[j] != id {
			j = slices.Index(o.SensorIDs, id)
		}
		if j >= 0 && o.Live[j] {
			s.own, s.theirs = append(s.own, i), append(s.theirs, j)
		}
	}
	count := o.Snapshots.Count
	s.y = Snapshots{Bands: 1, Count: count, Sensors: len(s.own), Data: make([]complex128, count*len(s.own))}
	return s
}

// load cuts band k of the observation into s.y and returns its summed energy.
func (s *overlap) load(k int) float64 {
	for j := range s.y.Count {
		hermitian.Gather(s.y.At(0, j), s.observation.Snapshots.At(k, j), s.theirs)
	}
	return hermitian.Norm2(s.y.Data)
}

// capture returns the share of the loaded band's energy that the best vector
// in the template's span takes: the largest eigenvalue of EᴴRE, over tr R.
func (s *overlap) capture(k int, energy float64) (float64, bool) {
	n, rank := len(s.own), s.template.Vectors.Rank
	if s.vectors == nil {
		s.vectors, s.matrix = make([]complex128, rank*n), make([]complex128, rank*rank+rank)
	}
	for r := range rank {
		hermitian.Gather(s.vectors[r*n:], s.template.Vectors.At(k, r), s.own)
	}
	if n < len(s.template.SensorIDs) {
		hermitian.Orthonormalize(s.vectors, n)
	}
	if hermitian.Norm2(s.vectors) == 0 {
		return 0, false
	}

	projected, beams := s.matrix[:rank*rank], s.matrix[rank*rank:]
	clear(projected)
	for j := range s.y.Count {
		for r := range beams {
			beams[r] = hermitian.Dot(s.vectors[r*n:][:n], s.y.At(0, j))
		}
		hermitian.AddOuter(projected, 1, beams)
	}
	return min(hermitian.Largest(projected, rank)/energy, 1), true
}

// likelihood returns -log(det(C)^(1/N) tr(C⁻¹R) / tr R) for the loaded band,
// which it whitens in place. C is the ensemble of the shared sensors at unit
// trace, shrunk toward I/N.
func (s *overlap) likelihood(k int, energy float64) (float64, bool) {
	n, ensemble := len(s.own), s.template.Ensemble
	if len(ensemble.Data) == 0 {
		return 0, false
	}
	if s.matrix == nil {
		s.matrix = make([]complex128, n*n)
	}
	c := s.matrix
	cutMatrix(c, ensemble.Band(k), ensemble.Sensors, s.own)
	total := trace(c, n)
	if total <= emptyBelow {
		return 0, false
	}
	hermitian.Scale((1-estimator.Shrinkage)/total, c)
	for i := range n {
		c[i*n+i] += complex(estimator.Shrinkage/float64(n), 0)
	}
	logDet, ok := hermitian.Cholesky(c, n)
	if !ok {
		return 0, false
	}
	for j := range s.y.Count {
		hermitian.Whiten(c, s.y.At(0, j))
	}
	return -logDet/float64(n) - math.Log(hermitian.Norm2(s.y.Data)/energy), true
}

// cutMatrix copies the rows and columns at places of the n×n matrix src to dst.
func cutMatrix(dst, src []complex128, n int, places []int) {
	for row, at := range places {
		hermitian.Gather(dst[row*len(places):], src[at*n:], places)
	}
}
