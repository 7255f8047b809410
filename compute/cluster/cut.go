package cluster

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/matchfield/matchfield/compute/internal/parallel"
)

// Distances here are 1 - similarity.
const (
	// minSilhouette is the customary level under which clusters are no real structure.
	minSilhouette = 0.25

	// minSeparation is how many times the median distance between nearest
	// neighbours must lie between any two clusters. A silhouette alone would
	// slice one broad population, which has no such gaps.
	minSeparation = 1.5

	// strayRatio is how many times the median merge's distance sets an arrival apart from its cluster.
	strayRatio = 2

	// leastDistance is the rounding of a similarity, as between copies of one arrival.
	leastDistance = 1e-6

	// triedCuts bounds the cuts that are judged, each at quadratic cost.
	triedCuts = 48
)

// suggestCut returns the cut with the best silhouette of those that give
// well-separated clusters, or else one that keeps a single population. Either
// is then raised to cut off strays.
func suggestCut(ctx context.Context, similarity [][]float32, d Dendrogram, minSize int) (float64, error) {
	joins, gap := d.joins(minSize), minSeparation*neighbourDistance(similarity)
	tried := slices.Clone(joins)
	slices.SortStableFunc(tried, func(a, b int) int { return cmp.Compare(d.size(d.Merges[b].Right), d.size(d.Merges[a].Right)) })
	scores := make([]float64, min(len(tried), triedCuts))
	err := parallel.Each(ctx, len(scores), func(_ context.Context, i int) error {
		if clusters := atLeast(d.Groups(d.cutBefore(tried[i])), minSize); separation(similarity, clusters) >= gap {
			scores[i] = silhouette(similarity, clusters)
		}
		return nil
	})
	if err != nil {
		return 0, err
	}
	stop := len(d.Merges)
	if len(scores) > 0 && slices.Max(scores) >= minSilhouette {
		stop = tried[slices.Index(scores, slices.Max(scores))]
	}
	start := 0
	if at, _ := slices.BinarySearch(joins, stop); at > 0 {
		start = joins[at-1]
	}
	return d.cutBefore(d.firstStray(start, stop)), nil
}

// joins returns the merges of two clusters; the others only gather in outliers.
func (d Dendrogram) joins(minSize int) []int {
	var joins []int
	for at, m := range d.Merges {
		if d.size(m.Right) >= max(minSize, 2) {
			joins = append(joins, at)
		}
	}
	return joins
}

// cutBefore returns a cut that keeps only the merges before at.
func (d Dendrogram) cutBefore(at int) float64 {
	if at == len(d.Merges) {
		return math.Floor(d.Merges[at-1].Similarity*1000) / 1000
	}
	return (d.Merges[at-1].Similarity + d.Merges[at].Similarity) / 2
}

// firstStray returns the first merge between start and stop that is far beyond
// the median one and a clear step from the one before, or stop if none is.
// Where there are clusters, it must also reach halfway to the next: a weak
// event lies far from its fellows by their own standard, but not by that.
func (d Dendrogram) firstStray(start, stop int) int {
	middle := (stop - 1) / 2
	typical := max(1-d.Merges[middle].Similarity, leastDistance)
	far := strayRatio * typical
	if stop < len(d.Merges) {
		far = max(far, (1-d.Merges[stop].Similarity)/2)
	}
	for at := max(start, middle) + 1; at < stop; at++ {
		before, here := d.Merges[at-1].Similarity, d.Merges[at].Similarity
		if 1-here > far && before-here > typical/4 {
			return at
		}
	}
	return stop
}

// neighbourDistance returns the median distance from an arrival to its nearest.
func neighbourDistance(similarity [][]float32) float64 {
	nearest := make([]float32, len(similarity))
	for i, row := range similarity {
		for j, s := range row {
			if j != i {
				nearest[i] = max(nearest[i], s)
			}
		}
	}
	slices.Sort(nearest)
	return max(1-float64(nearest[len(nearest)/2]), leastDistance)
}

// separation returns the least distance between members of two clusters.
func separation(similarity [][]float32, clusters [][]int) float64 {
	var closest float32
	var before []int
	for _, members := range clusters {
		for _, i := range members {
			for _, j := range before {
				closest = max(closest, similarity[i][j])
			}
		}
		before = append(before, members...)
	}
	return 1 - float64(closest)
}

// atLeast returns those of groups, which come largest first, that have minSize members.
func atLeast(groups [][]int, minSize int) [][]int {
	if at := slices.IndexFunc(groups, func(g []int) bool { return len(g) < minSize }); at >= 0 {
		return groups[:at]
	}
	return groups
}

// silhouette returns the mean over all arrivals of (b-a)/max(a,b), where a is
// an arrival's mean distance within its cluster and b that to the nearest
// other. Arrivals that are alone or in no cluster count as zero.
func silhouette(similarity [][]float32, clusters [][]int) float64 {
	if len(clusters) < 2 {
		return 0
	}
	var sum float64
	for own, members := range clusters {
		if len(members) < 2 {
			continue
		}
		for _, i := range members {
			a, b := 1-(total(similarity[i], members)-1)/float64(len(members)-1), 1.0
			for other, strangers := range clusters {
				if other != own {
					b = min(b, 1-total(similarity[i], strangers)/float64(len(strangers)))
				}
			}
			sum += (b - a) / max(a, b, leastDistance)
		}
	}
	return sum / float64(len(similarity))
}
