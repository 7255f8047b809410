package verdict

import (
	"slices"

	"github.com/matchfield/matchfield/compute/bank"
	"github.com/matchfield/matchfield/compute/field"
)

// Ranking is the order of a bank's sources in one window.
// It keeps what it has worked out, and so is not safe for concurrent use.
type Ranking struct {
	// Matches holds one template a source. The first is the one that is judged,
	// and the rest follow by score. So does the first, unless Uneven is set.
	Matches []bank.Match

	// Uneven says that some templates cover far less of the window than others
	// (see [bank.Bank.Tiers]), and Partial that the first match is one of them.
	Uneven, Partial bool

	hearing
	tiers  [][]*contender // the two best sources of each
	leader *contender
}

// hearing is what the templates are tried on.
type hearing struct {
	judge       *Judge
	bank        *bank.Bank
	summary     func(*bank.Member) Summary
	observation *field.Observation
}

// Rank orders up to top sources, or all if top is zero or less, given b's
// scores of o. A template whose score is NaN takes no part.
//
// Scores decide among templates that cover about as much of the window. But
// anything fits a template of few sensors or bands well, so such a one comes
// first only if it displaces the best of those that cover more.
func (j *Judge) Rank(b *bank.Bank, summary func(*bank.Member) Summary, o *field.Observation, scores []float64, top int) *Ranking {
	if top <= 0 {
		top = b.Len()
	}
	r := &Ranking{hearing: hearing{j, b, summary, o}}
	tiers := b.Tiers(o, scores, max(top, 2))
	for i, tier := range tiers {
		var best []*contender
		for _, m := range tier[:min(2, len(tier))] {
			best = append(best, &contender{Match: m, hearing: &r.hearing, tier: i})
		}
		if r.tiers = append(r.tiers, best); len(best) > 0 && (r.leader == nil || best[0].displaces(r.leader)) {
			r.leader = best[0]
		}
	}
	if r.leader == nil {
		return r
	}
	r.Uneven, r.Partial = len(tiers) > 1, r.leader.tier > 0
	rest := tiers[0]
	if r.Uneven {
		rest = b.Rank(scores, top)
	}
	rest = slices.DeleteFunc(rest, func(m bank.Match) bool { return m.Source == r.leader.Source })
	r.Matches = slices.Insert(rest[:min(top-1, len(rest))], 0, r.leader.Match)
	return r
}

// Verdict judges the first match. Its margin is that over the next source of its own tier.
func (r *Ranking) Verdict() Verdict {
	if r.leader == nil {
		return r.judge.Decide(nil)
	}
	candidates := []Candidate{r.leader.candidate()}
	for _, next := range r.tiers[r.leader.tier][1:] {
		candidates = append(candidates, Candidate{Source: next.Source, Score: next.Score})
	}
	v := r.judge.Decide(candidates)
	for _, tier := range r.tiers {
		for _, c := range tier {
			if v.Kind == Attributed && c.tier != r.leader.tier && c.Source != r.leader.Source && c.contests(r.leader) {
				v.Kind, v.cause, v.rival = Ambiguous, unevenRival, c.Source
			}
		}
	}
	return v
}

// Beats reports whether r's first match is a better one than that of another
// window on the same sensors. Both must have one.
func (r *Ranking) Beats(other *Ranking) bool {
	mine, theirs := r.leader, other.leader
	switch {
	case mine.tier == theirs.tier:
		return mine.Score > theirs.Score
	case mine.fits() != theirs.fits():
		return mine.fits()
	default:
		return mine.tier < theirs.tier
	}
}
