package service

import (
	"cmp"
	"context"
	"math"
	"time"

	"github.com/matchfield/matchfield/compute/cluster"
	"github.com/matchfield/matchfield/compute/evaluate"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/internal/fault"
	"github.com/matchfield/matchfield/internal/registry"
	"github.com/matchfield/matchfield/store"
)

const (
	defaultMinClusterSize = 3
	// maxSimilarityRows keeps a result's matrix to about 13 MB of JSON.
	maxSimilarityRows = 1500
)

// ClusteringParams asks for arrivals to be clustered: the listed ones, or else those that pass the filters.
type ClusteringParams struct {
	Recipe     string    `json:"recipe"`
	Arrivals   []string  `json:"arrivals,omitempty"`
	Source     string    `json:"source,omitempty"`
	Phase      string    `json:"phase,omitempty"`
	Unlabelled bool      `json:"unlabelled,omitempty"`
	From       time.Time `json:"from,omitzero"`
	To         time.Time `json:"to,omitzero"`

	Linkage cluster.Linkage `json:"linkage,omitempty"`
	Cut     float64         `json:"cut,omitempty"` // zero to have one suggested
	MinSize int             `json:"min_size,omitempty"`
}

// Omission is an arrival that was left out, and why.
type Omission = evaluate.Omission

type clusteringResult struct {
	Recipe       string             `json:"recipe"`
	Linkage      cluster.Linkage    `json:"linkage"`
	Cut          float64            `json:"cut"`
	SuggestedCut float64            `json:"suggested_cut"`
	MinSize      int                `json:"min_size"`
	Arrivals     []clusteredArrival `json:"arrivals"`
	Similarity   [][]float32        `json:"similarity"`
	Merges       []cluster.Merge    `json:"merges"`
	Order        []int              `json:"order"`
	Clusters     []clusterSummary   `json:"clusters"`
	Outliers     []string           `json:"outliers"`
	Mislabels    []mislabel         `json:"mislabels"`
	Unusable     []Omission         `json:"unusable"`
}

type clusteredArrival struct {
	ID     string    `json:"id"`
	Source *string   `json:"source"`
	Phase  string    `json:"phase"`
	Onset  time.Time `json:"onset"`
}

type clusterSummary struct {
	Arrivals []string       `json:"arrivals"`
	Source   *string        `json:"source"`
	Sources  map[string]int `json:"sources"`
	Cohesion float64        `json:"cohesion"`
}

type mislabel struct {
	Arrival             string  `json:"arrival"`
	Source              string  `json:"source"`
	SuggestedSource     string  `json:"suggested_source"`
	Similarity          float64 `json:"similarity"`
	SuggestedSimilarity float64 `json:"suggested_similarity"`
}

// StartClustering starts a job that finds subpopulations, outliers and likely mislabels.
func (s *Service) StartClustering(ctx context.Context, array string, p ClusteringParams) (Job, error) {
	if p.Arrivals != nil && (p.Source != "" || p.Phase != "" || p.Unlabelled || !p.From.IsZero() || !p.To.IsZero()) {
		return Job{}, fault.Invalid.New("invalid_field", "give either a list of arrivals or filters, not both")
	}
	if _, _, err := s.arrivalsToCluster(ctx, array, p); err != nil {
		return Job{}, err
	}
	return s.submit(ctx, array, clusteringJob, p)
}

func (s *Service) arrivalsToCluster(ctx context.Context, array string, p ClusteringParams) (plan *spectral.Plan, arrivals []registry.Arrival, err error) {
	err = s.store.Read(ctx, func(q store.Queries) error {
		if _, plan, err = storedPlan(ctx, q, array, p.Recipe, store.NoLock); err != nil {
			return err
		}
		if p.Arrivals != nil {
			arrivals, err = namedArrivals(ctx, q, array, p.Arrivals)
			return err
		}
		filter := registry.ArrivalFilter{Source: p.Source, Phase: p.Phase, Unlabelled: p.Unlabelled, Included: true, From: p.From, To: p.To}
		page, err := q.Arrivals(ctx, array, filter, registry.Paging{Limit: cluster.MaxArrivals + 1})
		arrivals = page.Items
		return err
	})
	if err != nil {
		return nil, nil, err
	}
	if len(arrivals) > cluster.MaxArrivals {
		return nil, nil, fault.Invalid.New("too_many_arrivals", "over %d arrivals were chosen; narrow them by source or time", cluster.MaxArrivals)
	} else if len(arrivals) < 2 {
		return nil, nil, fault.Invalid.New("no_arrivals", "%d arrival(s) were chosen, and clustering needs at least 2", len(arrivals))
	}
	memory := cost{bytes: ensembleCost(plan.Recipe(), len(plan.Sensors()), len(arrivals)).bytes}
	return plan, arrivals, s.checkCost(ctx, memory, "use fewer arrivals, sensors or bands")
}

func (s *Service) runClustering(ctx context.Context, job Job, p ClusteringParams, progress func(float64)) (*clusteringResult, error) {
	plan, arrivals, err := s.arrivalsToCluster(ctx, job.Array, p)
	if err != nil {
		return nil, err
	}
	result := &clusteringResult{Recipe: p.Recipe, MinSize: cmp.Or(p.MinSize, defaultMinClusterSize), Unusable: []Omission{}}
	var usable []cluster.Arrival
	for i, a := range arrivals {
		o, err := s.observeArrival(ctx, s.store.Queries, job.Array, plan, a)
		if fault.Invalid.Is(err) || fault.NotFound.Is(err) {
			result.Unusable = append(result.Unusable, Omission{Arrival: a.ID, Reason: err.Error()})
			continue
		} else if err != nil {
			return nil, err
		}
		usable = append(usable, cluster.Arrival{Observation: o, Label: a.Source})
		result.Arrivals = append(result.Arrivals, clusteredArrival{ID: a.ID, Source: sourceOrNull(a.Source), Phase: a.Phase, Onset: a.Onset})
		progress(float64(i+1) / float64(len(arrivals)) / 2)
	}
	if len(usable) < 2 {
		return nil, fault.Invalid.New("no_arrivals", "under 2 of the arrivals are usable under recipe %q; %s", p.Recipe, result.Unusable[0].Reason)
	}
	found, err := cluster.Run(ctx, usable, cluster.Options{
		Linkage: p.Linkage, Cut: p.Cut, MinSize: result.MinSize, Progress: func(done float64) { progress((1 + done) / 2) },
	})
	if err != nil {
		return nil, err
	}
	result.describe(found)
	return result, nil
}

// describe fills in what was found of r.Arrivals, naming them by id.
func (r *clusteringResult) describe(found *cluster.Result) {
	r.Linkage, r.Cut, r.SuggestedCut = found.Linkage, found.Cut, found.SuggestedCut
	r.Merges, r.Order, r.Outliers = found.Dendrogram.Merges, found.Dendrogram.Order, r.ids(found.Outliers)
	r.Clusters, r.Mislabels = make([]clusterSummary, len(found.Clusters)), make([]mislabel, len(found.Mislabels))
	for i, c := range found.Clusters {
		r.Clusters[i] = clusterSummary{Arrivals: r.ids(c.Members), Source: sourceOrNull(c.Label), Sources: c.Labels, Cohesion: c.Cohesion}
	}
	for i, m := range found.Mislabels {
		r.Mislabels[i] = mislabel{r.Arrivals[m.Arrival].ID, m.Label, m.Suggested, m.LabelSimilarity, m.SuggestedSimilarity}
	}
	if len(found.Similarity) <= maxSimilarityRows {
		r.Similarity = found.Similarity
	}
	for _, row := range r.Similarity {
		for j, x := range row {
			row[j] = float32(math.Round(1000*float64(x)) / 1000)
		}
	}
}

func (r *clusteringResult) ids(indices []int) []string {
	ids := make([]string, len(indices))
	for i, index := range indices {
		ids[i] = r.Arrivals[index].ID
	}
	return ids
}

func sourceOrNull(name string) *string {
	if name == "" {
		return nil
	}
	return &name
}
