package bank

import (
	"cmp"
	"math"
	"slices"
	"strings"
)

// Match is a template with its score.
type Match struct {
	*Member
	Score float64
}

// Rank returns the best template of each source, best first, given the bank's
// scores of one window. It stops at top sources, unless top is zero or less.
// Equal scores are ordered by name, and a score that is NaN is passed over.
func (b *Bank) Rank(scores []float64, top int) []Match {
	seen := map[string]bool{}
	return b.pick(scores, top, func(sorted []Match) []Match {
		clear(seen)
		return slices.DeleteFunc(sorted, func(m Match) bool {
			again := seen[m.Source]
			seen[m.Source] = true
			return again
		})
	})
}

// Best is [Bank.Rank] with every template of a source, not its best alone.
func (b *Bank) Best(scores []float64, top int) []Match {
	return b.pick(scores, top, func(sorted []Match) []Match { return sorted })
}

// pick returns the top matches that thin leaves. It keeps a short list, which
// it sorts and cuts when full, so most members cost one comparison.
func (b *Bank) pick(scores []float64, top int, thin func(sorted []Match) []Match) []Match {
	if top <= 0 || top > len(b.members) {
		top = len(b.members)
	}
	var matches []Match
	floor := math.Inf(-1)
	cut := func() {
		slices.SortFunc(matches, bestFirst)
		if matches = thin(matches); len(matches) >= top && top > 0 {
			matches, floor = matches[:top], matches[top-1].Score
		}
	}
	for i, m := range b.members {
		if scores[i] >= floor {
			if matches = append(matches, Match{m, scores[i]}); len(matches) > 2*top+8 {
				cut()
			}
		}
	}
	cut()
	return matches
}

func bestFirst(p, q Match) int {
	if p.Score != q.Score {
		return cmp.Compare(q.Score, p.Score)
	}
	return strings.Compare(p.Name, q.Name)
}
