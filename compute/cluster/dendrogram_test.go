package cluster

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// between is the oracle: a linkage's definition, from all pairs.
func between(linkage Linkage, similarity [][]float32, a, b []int) float64 {
	var pairs []float64
	var sum float64
	for _, i := range a {
		for _, j := range b {
			pairs, sum = append(pairs, float64(similarity[i][j])), sum+float64(similarity[i][j])
		}
	}
	return map[Linkage]float64{Single: slices.Max(pairs), Complete: slices.Min(pairs), Average: sum / float64(len(pairs))}[linkage]
}

func randomSimilarity(rng *rand.Rand, n, levels int) [][]float32 {
	similarity := make([][]float32, n)
	for i := range similarity {
		similarity[i] = make([]float32, n)
		similarity[i][i] = 1
		for j := range i {
			s := float32(rng.IntN(levels)) / float32(levels)
			similarity[i][j], similarity[j][i] = s, s
		}
	}
	return similarity
}

func TestEachMergeJoinsTheMostSimilarGroups(t *testing.T) {
	for seed := range uint64(60) {
		n, linkage := 2+int(seed%19), []Linkage{Single, Average, Complete}[seed%3]
		similarity := randomSimilarity(rand.New(rand.NewPCG(seed, 0)), n, []int{4, 1e6}[seed%2]) // with ties, and without
		d := link(similarity, linkage)

		groups := map[int][]int{}
		for i := range n {
			groups[i] = []int{i}
		}
		for at, m := range d.Merges {
			var best float64
			for a := range groups {
				for b := range groups {
					if a < b {
						best = max(best, between(linkage, similarity, groups[a], groups[b]))
					}
				}
			}
			joined := slices.Concat(groups[m.Left], groups[m.Right])
			if got := between(linkage, similarity, groups[m.Left], groups[m.Right]); math.Abs(got-best) > 1e-6 || math.Abs(got-m.Similarity) > 1e-6 || m.Size != len(joined) {
				t.Fatalf("seed %d: %s merge %+v joins groups at %g, the best being %g", seed, linkage, m, got, best)
			}
			delete(groups, m.Left)
			delete(groups, m.Right)
			groups[n+at] = joined
			if last := at == n-2; (last || d.Merges[at+1].Similarity < m.Similarity) && len(d.Groups(m.Similarity)) != len(groups) {
				t.Errorf("seed %d: a cut at %g gives %v, want %v", seed, m.Similarity, d.Groups(m.Similarity), groups)
			}
		}
		if !slices.Equal(d.Order, groups[2*n-2]) {
			t.Errorf("seed %d: the order is %v, want %v", seed, d.Order, groups[2*n-2])
		}
	}
}
