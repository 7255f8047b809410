// Package cluster groups arrivals by the likeness of their wavefields.
//
// An ensemble over mixed subpopulations, such as two pits of one mine, fits
// none of them. A dendrogram of the arrivals shows the subpopulations, which
// need a template each, and the arrivals that belong elsewhere.
package cluster

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/matchfield/matchfield/compute/field"
)

// MaxArrivals bounds a run, whose time and memory grow as the square of their number.
const MaxArrivals = 5000

const defaultMinSize = 3

// Arrival is an observation to be clustered. All must come from one recipe and array.
type Arrival struct {
	Observation *field.Observation
	Label       string // its source; empty if unknown
}

// Options control [Run]. The zero value gives single linkage at the suggested cut.
type Options struct {
	Linkage  Linkage
	Cut      float64            // groups that join at this similarity or more are one; zero asks for a suggestion
	MinSize  int                // the members of smaller groups are outliers; zero means 3
	Progress func(done float64) // told the share of the work done, by one goroutine at a time; may be nil
}

// Result is a clustering. Arrivals are named by their index in the input.
type Result struct {
	Similarity   [][]float32 `json:"similarity"`
	Linkage      Linkage     `json:"linkage"`
	Dendrogram   Dendrogram  `json:"dendrogram"`
	Cut          float64     `json:"cut"`
	SuggestedCut float64     `json:"suggested_cut"`
	Silhouette   float64     `json:"silhouette"` // how distinct the clusters are, up to 1; zero for fewer than two
	Clusters     []Cluster   `json:"clusters"`   // largest first
	Outliers     []int       `json:"outliers"`
	Mislabels    []Mislabel  `json:"mislabels"`
}

// Cluster is a subpopulation.
type Cluster struct {
	Members  []int          `json:"members"`
	Label    string         `json:"label"`    // the commonest among its labelled members, if any
	Labels   map[string]int `json:"labels"`   // how many members have each
	Cohesion float64        `json:"cohesion"` // the mean similarity of two members
}

// Run clusters arrivals. It fails only if they or the options are unfit, or ctx ends.
func Run(ctx context.Context, arrivals []Arrival, options Options) (*Result, error) {
	options.Linkage, options.MinSize = cmp.Or(options.Linkage, Single), cmp.Or(options.MinSize, defaultMinSize)
	if err := cmp.Or(options.check(), checkArrivals(arrivals)); err != nil {
		return nil, err
	}
	similarity, err := similarities(ctx, arrivals, options.Progress)
	if err != nil {
		return nil, err
	}
	r := &Result{Similarity: similarity, Linkage: options.Linkage, Clusters: []Cluster{}, Outliers: []int{}}
	r.Dendrogram = link(similarity, options.Linkage)
	if r.SuggestedCut, err = suggestCut(ctx, similarity, r.Dendrogram, options.MinSize); err != nil {
		return nil, err
	}
	r.Cut = cmp.Or(options.Cut, r.SuggestedCut)
	groups := r.Dendrogram.Groups(r.Cut)
	for _, members := range groups {
		if len(members) < min(options.MinSize, len(arrivals)) {
			r.Outliers = append(r.Outliers, members...)
		} else {
			r.Clusters = append(r.Clusters, describe(members, arrivals, similarity))
		}
	}
	slices.Sort(r.Outliers)
	r.Silhouette = silhouette(similarity, atLeast(groups, options.MinSize))
	r.Mislabels = mislabels(arrivals, similarity)
	return r, nil
}

func (o Options) check() error {
	switch {
	case o.Linkage != Single && o.Linkage != Average && o.Linkage != Complete:
		return fmt.Errorf("linkage is %q; use %q, %q or %q", o.Linkage, Single, Average, Complete)
	case !(o.Cut >= 0 && o.Cut <= 1):
		return fmt.Errorf("cut is %g; give a similarity from 0 to 1, or none to have one suggested", o.Cut)
	case o.MinSize < 0:
		return fmt.Errorf("min_size is %d; give 1 or more", o.MinSize)
	}
	return nil
}

func checkArrivals(arrivals []Arrival) error {
	if n := len(arrivals); n < 2 || n > MaxArrivals {
		return fmt.Errorf("cannot cluster %d arrivals; choose from 2 to %d", n, MaxArrivals)
	}
	first := arrivals[0].Observation
	for i, a := range arrivals {
		if !slices.Equal(a.Observation.SensorIDs, first.SensorIDs) || a.Observation.Snapshots.Bands != first.Snapshots.Bands {
			return fmt.Errorf("arrival %d has other sensors or bands than the first; observe all under one recipe and array", i)
		}
	}
	return nil
}

func describe(members []int, arrivals []Arrival, similarity [][]float32) Cluster {
	c := Cluster{Members: members, Labels: map[string]int{}, Cohesion: 1}
	var sum float64
	for _, i := range members {
		sum += total(similarity[i], members) - 1
		if label := arrivals[i].Label; label != "" {
			if c.Labels[label]++; c.Labels[label] > c.Labels[c.Label] {
				c.Label = label
			}
		}
	}
	if n := len(members); n > 1 {
		c.Cohesion = sum / float64(n*(n-1))
	}
	return c
}

// total sums one arrival's similarities to members.
func total(row []float32, members []int) float64 {
	var sum float64
	for _, j := range members {
		sum += float64(row[j])
	}
	return sum
}
