package verdict

import (
	"math"

	"github.com/matchfield/matchfield/compute/fk"
	"github.com/matchfield/matchfield/compute/internal/estimator"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
)

// What is assumed before there is evidence. At the default miss rate, a
// template of one arrival then asks for a fifth of the way from the score of
// noise to a perfect one, and an offset within a quarter of the beam's width.
var (
	priorContrast   = population{mean: 1.16, between: 0.13 * 0.13, within: 0.11 * 0.11}
	priorRootOffset = population{mean: 0.25, between: 0.05 * 0.05, within: 0.05 * 0.05} // of beam widths
)

// Members that are all but copies of each other do not narrow a prediction below these.
const (
	leastContrastSpread   = 0.035
	leastRootOffsetSpread = 0.025 // of beam widths
)

// leastMissRate stands in for zero, at which the limits would be infinite.
const leastMissRate = 1e-9

// wholeShare is the least share, of the most sensors that any template has, that a whole one has.
const wholeShare = 0.7

// Judge gives verdicts for the templates of one array and recipe. It is immutable.
type Judge struct {
	recipe    recipe.Recipe
	fk        *fk.Analyzer
	snapshots float64 // independent ones, in all bands
	rootBeam  float64 // the root of the beam's width in s/km; 0 if the array has no aperture
	spreads   float64 // from a prediction to its limit

	score, offset population
	values        int

	// Few sensors measure an offset poorly, and must not loosen the limits of whole templates.
	wholeOffset  population
	wholeSensors float64 // the fewest
}

// NewJudge pools the evidence of all the templates under a plan.
// It takes a few nanoseconds a template: make a new one whenever they change.
func NewJudge(plan *spectral.Plan, summaries []Summary) *Judge {
	r := plan.Recipe()
	// The score and the offset share the misses equally.
	missesEach := 1 - math.Sqrt(1-max(r.MissRate, leastMissRate))
	j := &Judge{recipe: r, fk: fk.New(plan), snapshots: estimator.IndependentSnapshots(&r), spreads: -tail.Quantile(missesEach)}
	if beam := j.fk.BeamWidthSKm(); isFinite(beam) {
		j.rootBeam = math.Sqrt(beam)
	}
	for _, s := range summaries {
		j.wholeSensors = max(j.wholeSensors, wholeShare*float64(s.sensors))
	}
	var scores, offsets, wholeOffsets pool
	for _, s := range summaries {
		scores.add(s.score)
		offsets.add(s.offset)
		if j.isWhole(s.sensors) {
			wholeOffsets.add(s.offset)
		}
		j.values += s.score.count
	}
	beam := j.rootBeam * j.rootBeam
	j.score = scores.fit(priorContrast)
	prior := population{priorRootOffset.mean * j.rootBeam, priorRootOffset.between * beam, priorRootOffset.within * beam}
	j.offset, j.wholeOffset = offsets.fit(prior), wholeOffsets.fit(prior)
	return j
}

func (j *Judge) isWhole(sensors int) bool { return float64(sensors) >= j.wholeSensors }

// Candidate is a source's best template, and how an event fits it.
type Candidate struct {
	Source    string
	Summary   Summary
	Score     float64
	OffsetSKm float64 // the distance of the relative-FK peak from zero
	Sensors   int     // live, and in the template
}

// Decide judges an event by its candidates, which come best first and one a
// source. Of the second it reads only Source and Score, and of the rest nothing.
func (j *Judge) Decide(ranked []Candidate) Verdict {
	if len(ranked) == 0 {
		return Verdict{Kind: Unknown, cause: noTemplates}
	}
	best := ranked[0]
	v := Verdict{Kind: Unknown, OwnValues: best.Summary.score.count, PooledValues: j.values, best: best.Source, sensors: best.Sensors}
	if !isFinite(best.Score) || !isFinite(best.OffsetSKm) {
		v.cause = tooFewSensors
		return v
	}
	v.Score, v.OffsetSKm = best.Score, math.Abs(best.OffsetSKm)
	if len(ranked) > 1 && isFinite(ranked[1].Score) {
		v.HasRival, v.rival, v.Margin = true, ranked[1].Source, best.Score-ranked[1].Score
	}
	s := newScale(j.recipe.Statistic, best.Summary.rank, best.Sensors, best.Summary.members())
	if !s.informative() {
		v.ScoreLimit, v.cause = 1, tooFewSensors
		return v
	}
	ceiling := s.noiseCeiling(j.snapshots)
	scoreLimit, scoreP := j.weighScore(v.Score, best.Summary, s)
	offsetLimit, offsetP := j.weighOffset(v.OffsetSKm, best.Summary, best.Sensors)
	v.ScoreLimit, v.OffsetLimitSKm, v.MarginLimit = max(scoreLimit, ceiling), offsetLimit, s.margin(v.Score)
	least := min(scoreP, offsetP)
	v.PValue = least * (2 - least) // Šidák's correction for two tests

	switch {
	case v.Score < ceiling:
		v.cause = likeNoise
	case v.Score < v.ScoreLimit:
		v.cause = lowScore
	case v.OffsetSKm > v.OffsetLimitSKm:
		v.cause = farOffset
	case v.HasRival && v.Margin < v.MarginLimit:
		v.Kind, v.cause = Ambiguous, closeRival
	default:
		v.Kind, v.cause = Attributed, fits
	}
	return v
}

// weighScore returns the limit, and the chance that one of the source's events scores this low.
func (j *Judge) weighScore(score float64, own Summary, s scale) (limit, p float64) {
	centre, spread := j.score.predict(own.score)
	spread = max(spread, leastContrastSpread)
	return s.score(centre - j.spreads*spread), tail.CDF((s.contrast(score) - centre) / spread)
}

// weighOffset returns the limit, and the chance that one of the source's events lies this far off.
func (j *Judge) weighOffset(offsetSKm float64, own Summary, sensors int) (limitSKm, p float64) {
	if j.rootBeam == 0 { // sensors at one place see no direction
		return offsetSKm, 1
	}
	peers := j.offset
	if j.isWhole(max(own.sensors, sensors)) {
		peers = j.wholeOffset
	}
	centre, spread := peers.predict(own.offset)
	spread = max(spread, leastRootOffsetSpread*j.rootBeam)
	return offsetFromRoot(centre+j.spreads*spread, own.members()), tail.CDF((centre - rootOffset(offsetSKm, own.members())) / spread)
}
