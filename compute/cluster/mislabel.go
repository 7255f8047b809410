package cluster

import (
	"maps"
	"slices"
)

const (
	// witnesses is how many arrivals of a label must resemble one for it to
	// belong there, so that two with the same mistake cannot vouch for each other.
	witnesses = 3

	// mislabelRatio is how much nearer, in 1 - similarity, another label must be.
	mislabelRatio = 1.25
)

// Mislabel is an arrival that is clearly more like another label's arrivals than its own.
// Each similarity is that to the label's third most similar arrival, or its last if it has fewer.
type Mislabel struct {
	Arrival             int     `json:"arrival"`
	Label               string  `json:"label"`
	LabelSimilarity     float64 `json:"label_similarity"`
	Suggested           string  `json:"suggested"`
	SuggestedSimilarity float64 `json:"suggested_similarity"`
}

// mislabels does not depend on the cut. It passes over an arrival that is the
// only one of its label, and suggests no such label.
func mislabels(arrivals []Arrival, similarity [][]float32) []Mislabel {
	byLabel := map[string][]int{}
	for i, a := range arrivals {
		if a.Label != "" {
			byLabel[a.Label] = append(byLabel[a.Label], i)
		}
	}
	maps.DeleteFunc(byLabel, func(_ string, members []int) bool { return len(members) < 2 })
	labels := slices.Sorted(maps.Keys(byLabel))

	found := []Mislabel{}
	for i, a := range arrivals {
		if byLabel[a.Label] == nil {
			continue
		}
		m := Mislabel{Arrival: i, Label: a.Label}
		for _, label := range labels {
			if s := support(similarity[i], byLabel[label], i); label == a.Label {
				m.LabelSimilarity = s
			} else if s > m.SuggestedSimilarity {
				m.Suggested, m.SuggestedSimilarity = label, s
			}
		}
		if 1-m.LabelSimilarity > mislabelRatio*(1-m.SuggestedSimilarity) {
			found = append(found, m)
		}
	}
	return found
}

// support returns the similarity in row of the last witness among members other than self.
func support(row []float32, members []int, self int) float64 {
	best := make([]float32, 0, witnesses+1) // ascending
	for _, j := range members {
		if j == self {
			continue
		}
		at, _ := slices.BinarySearch(best, row[j])
		if best = slices.Insert(best, at, row[j]); len(best) > witnesses {
			best = slices.Delete(best, 0, 1)
		}
	}
	return float64(best[0])
}
