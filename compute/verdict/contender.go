package verdict

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/matchfield/matchfield/compute/bank"
	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/internal/hermitian"
)

// An event is far outside a template's limits if its p-value is under this share of the miss rate.
const farShare = 0.1

// contender is a template that may be the answer. What it costs to learn of it is learnt once, if at all.
type contender struct {
	bank.Match
	*hearing
	tier int

	copied   *field.Template
	measured *Candidate
}

func (c *contender) template() *field.Template {
	if c.copied == nil {
		c.copied = c.bank.Template(c.Member)
	}
	return c.copied
}

func (c *contender) candidate() Candidate {
	if c.measured == nil {
		o, t := c.observation, c.template()
		c.measured = &Candidate{Source: c.Source, Summary: c.summary(c.Member), Score: c.Score, OffsetSKm: c.judge.fk.Offset(o, t).Slowness.SKm()}
		for i, id := range o.SensorIDs {
			if o.Live[i] && slices.Contains(t.SensorIDs, id) {
				c.measured.Sensors++
			}
		}
	}
	return *c.measured
}

func (c *contender) alone() Verdict { return c.judge.Decide([]Candidate{c.candidate()}) }

// fits reports whether the event is within c's own limits.
func (c *contender) fits() bool { return c.alone().Kind != Unknown }

// ruledOut reports whether the event is far outside them, as few of the source's own misses are.
func (c *contender) ruledOut() bool {
	v := c.alone()
	return v.cause == tooFewSensors || v.cause == likeNoise || v.Kind == Unknown && v.PValue < farShare*c.judge.recipe.MissRate
}

// displaces reports whether c goes before a template that covers more. The
// better that one fits, the more c must show on what they share.
func (c *contender) displaces(wider *contender) bool {
	if c.Source == wider.Source {
		return !wider.fits() && c.fits()
	}
	switch lead := c.lead(wider); {
	case wider.fits(): // on more sensors, each of which could have told against it
		return lead >= 1 && c.fits() && lead >= float64(wider.candidate().Sensors)/float64(c.candidate().Sensors)
	case wider.ruledOut():
		return lead >= 1 || lead > -1 && c.fits()
	default:
		return lead >= 1 && c.fits()
	}
}

// contests reports whether c leaves in doubt a leader of another tier and source.
func (c *contender) contests(leader *contender) bool {
	if c.tier > leader.tier {
		return c.lead(leader) >= 1 && c.fits()
	}
	return leader.lead(c) < 1 && !c.ruledOut()
}

// lead returns how far c scores above another on the sensors and bands that
// both have, in margins: 1 is a clear lead. It is 0 if they share too little.
func (c *contender) lead(other *contender) float64 {
	mine, theirs := c.template(), other.template()
	o, r := *c.observation, c.judge.recipe
	o.Live, r.BandWeights = slices.Clone(o.Live), slices.Clone(r.Weights())
	for i, id := range o.SensorIDs {
		o.Live[i] = o.Live[i] && slices.Contains(mine.SensorIDs, id) && slices.Contains(theirs.SensorIDs, id)
	}
	for k := range r.BandWeights {
		if hermitian.Norm2(mine.Vectors.At(k, 0)) == 0 || hermitian.Norm2(theirs.Vectors.At(k, 0)) == 0 {
			r.BandWeights[k] = 0
		}
	}
	if floats.Sum(r.BandWeights) == 0 {
		return 0
	}
	a, b := mine.Score(&o, r), theirs.Score(&o, r)
	s := newScale(r.Statistic, max(mine.Vectors.Rank, theirs.Vectors.Rank), a.Sensors, 1)
	if !s.informative() {
		return 0
	}
	return (a.Total - b.Total) / s.margin(max(a.Total, b.Total))
}
