package verdict

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/matchfield/matchfield/compute/internal/robust"
)

// sample sums up one template's values of one measure.
type sample struct {
	count         int
	mean, squares float64 // squares of the deviations from the mean
}

// newSample pulls outliers in first, so that one mislabelled member cannot
// throw a template's limits wide open. It changes values.
func newSample(values []float64, leastSpread float64) sample {
	const deviations = 3
	if len(values) == 0 {
		return sample{}
	}
	centre := median(values)
	distances := make([]float64, len(values))
	for i, x := range values {
		distances[i] = math.Abs(x - centre)
	}
	reach := deviations * max(robust.MADToSigma*median(distances), leastSpread*math.Abs(centre))
	for i, x := range values {
		values[i] = min(max(x, centre-reach), centre+reach)
	}
	mean, variance := stat.PopMeanVariance(values, nil)
	return sample{len(values), mean, variance * float64(len(values))}
}

// median takes the mean of the middle two, unlike [robust.Median]: a template may have only two values.
func median(x []float64) float64 {
	slices.Sort(x)
	return (x[(len(x)-1)/2] + x[len(x)/2]) / 2
}

// Leave-one-out values share their events: two members give one comparison, twice.
func (s sample) independent() float64 { return float64(max(s.count-1, 1)) }
func (s sample) freedom() float64     { return float64(max(s.count-2, 0)) }

// population is a random-effects model of one measure: templates' levels
// scatter about mean, and each template's events scatter about its level.
type population struct {
	mean, between, within float64 // between and within are variances
}

// How much evidence it takes to outweigh what is assumed.
const (
	priorTemplates = 2  // against the prior's variance between templates
	priorFreedom   = 4  // against the prior's variance within a template
	pooledFreedom  = 10 // against the array's variance, for a template's own
)

// pool gathers the samples of an array's templates.
type pool struct {
	templates        float64
	means, meansSq   float64
	meanErrors       float64 // the sum of the means' variances, in units of the variance within
	squares, freedom float64
}

func (p *pool) add(s sample) {
	if s.count == 0 {
		return
	}
	p.templates++
	p.means += s.mean
	p.meansSq += s.mean * s.mean
	p.meanErrors += 1 / s.independent()
	p.squares += s.squares
	p.freedom += s.freedom()
}

// fit estimates the population by the method of moments, leaning on a prior where evidence is thin.
func (p *pool) fit(prior population) population {
	n := p.templates
	if n == 0 {
		return prior
	}
	mean := p.means / n
	within := (priorFreedom*prior.within + p.squares) / (priorFreedom + p.freedom)
	scatter := max(p.meansSq-n*mean*mean-within*p.meanErrors*(n-1)/n, 0)
	between := (priorTemplates*prior.between + scatter) / (priorTemplates + n - 1)
	return population{mean, between * (1 + 1/n), within} // the mean is uncertain too
}

// predict returns where a template's next value should fall, and how widely:
// its own sample, shrunk toward the population.
func (p population) predict(s sample) (centre, spread float64) {
	if s.count == 0 {
		return p.mean, math.Sqrt(p.within + p.between)
	}
	within := (pooledFreedom*p.within + s.squares) / (pooledFreedom + s.freedom())
	trust := p.between / (p.between + within/s.independent())
	return p.mean + trust*(s.mean-p.mean), math.Sqrt(within + (1-trust)*p.between)
}

// tail is the distribution of a value about its prediction, in spreads. It is
// heavier than a Gaussian because events vary in size, and spreads are estimated.
var tail = distuv.StudentsT{Sigma: 1, Nu: 6}
