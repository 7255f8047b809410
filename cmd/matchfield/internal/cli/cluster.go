package cli

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/spf13/cobra"

	"github.com/matchfield/matchfield/api/client"
)

func newCluster() *cobra.Command {
	var in client.ClusteringInput
	cmd, f := command(&cobra.Command{
		Use:   "cluster ARRAY",
		Short: "Find subpopulations, outliers and mislabels among the arrivals",
		Long: `Find subpopulations, outliers and likely mislabels among the arrivals. It changes
nothing: 'matchfield split' turns its clusters into templates.`,
		Example: "  matchfield cluster arces\n  matchfield cluster arces --source kirovsk --linkage average",
	}, func(c *call, args []string) error {
		return c.follow(c.api.StartClustering(c.lingering(), args[0], in))
	})
	f.recipe(&in.Recipe)
	f.arrivalFilters(&in.Source, &in.Phase)
	cmd.Flags().BoolVar(&in.Unlabelled, "unlabelled", false, "only arrivals without a source")
	f.span(&in.From, &in.To)
	choice(f, &in.Linkage, "linkage", "the `LINKAGE`, by default the first of", "single", "average", "complete")
	f.number(&in.Cut, "cut", "cut the dendrogram at this `SIMILARITY` (default: suggested)")
	f.integer(&in.MinSize, "min-size", "groups of fewer than `N` arrivals are outliers (default 3)")
	f.detach()
	return cmd
}

func (c *call) reportClustering(j client.Job, r client.Clustering) error {
	c.say("%s in %s and %s, by %s linkage cut at %.3f (suggested: %.3f).",
		count(len(r.Arrivals), "arrival"), count(len(r.Clusters), "cluster"), count(len(r.Outliers), "outlier"), r.Linkage, r.Cut, r.SuggestedCut)
	clusters := newSheet("CLUSTER, ARRIVALS, COHESION, LABELS")
	for i, k := range r.Clusters {
		clusters.add(i+1, len(k.Arrivals), fixed(k.Cohesion, 3), tallyText(k.Sources))
	}
	c.section("", clusters)

	byID := map[string]client.ClusteredArrival{}
	for _, a := range r.Arrivals {
		byID[a.ID] = a
	}
	mislabels := newSheet("ARRIVAL, ONSET, LABEL, SIMILARITY, SUGGESTED, SIMILARITY")
	for _, m := range r.Mislabels {
		mislabels.add(m.Arrival, byID[m.Arrival].Onset, m.Source, fixed(m.Similarity, 3), m.SuggestedSource, fixed(m.SuggestedSimilarity, 3))
	}
	c.section("Likely mislabels:", mislabels)
	outliers := newSheet("ARRIVAL, ONSET, LABEL")
	for _, id := range r.Outliers {
		outliers.add(id, byID[id].Onset, byID[id].Source)
	}
	c.section("Outliers:", outliers)
	c.section("Unusable:", omissionSheet(r.Unusable))
	if len(r.Clusters) > 0 {
		c.say("")
		c.say("To make templates of the clusters: matchfield split %s %s", j.Array, j.ID)
	}
	return nil
}

// tallyText writes the largest counts first: "kirovsk (12), koashva (1)".
func tallyText(counts map[string]int) string {
	names := slices.SortedFunc(maps.Keys(counts), func(a, b string) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) })
	for i, name := range names {
		names[i] = fmt.Sprintf("%s (%d)", name, counts[name])
	}
	return abridge(names)
}

func omissionSheet(omissions []client.Omission) *sheet {
	s := newSheet("ARRIVAL, REASON")
	for _, o := range omissions {
		s.add(o.Arrival, o.Reason)
	}
	return s
}

func newSplit() *cobra.Command {
	var in client.SplitInput
	cmd, f := command(&cobra.Command{
		Use:   "split ARRAY JOB",
		Short: "Build a template for each subpopulation that cluster found",
		Long: `Build a template for each subpopulation that the clustering JOB found, and retire
the templates that they replace. Outliers and likely mislabels are left out. A
cluster of unlabelled arrivals gets a new source. All of it happens, or none.`,
		Example: "  job=$(matchfield cluster arces --json | jq -r .id)\n  matchfield split arces $job --cut 0.7",
	}, func(c *call, args []string) error {
		a, err := read[client.Split](c.api.SplitClustering(c.ctx, args[0], args[1], in))
		if err != nil {
			return err
		}
		return show(c, a, c.printSplit)
	})
	f.number(&in.Cut, "cut", "cut the dendrogram at this `SIMILARITY` (default: the clustering's)")
	f.integer(&in.MinSize, "min-size", "a template needs `N` arrivals (default: the clustering's)")
	f.integer(&in.Rank, "rank", "keep `N` eigenvectors (default 1)")
	choice(f, &in.State, "state", "the `STATE` of new templates", "active", "draft")
	cmd.Flags().BoolVar(&in.KeepExisting, "keep-existing", false, "retire no templates")
	f.text(&in.SourcePrefix, "source-prefix", "name new sources `PREFIX`-1 and so on (default \"cluster\")")
	return cmd
}

func (c *call) printSplit(r client.Split) {
	c.printBuilt(r.Templates)
	c.say("%s built.", count(len(r.Templates), "template"))
	if len(r.Retired) > 0 {
		c.say("Retired: %s.", abridge(r.Retired))
	}
	if len(r.NewSources) > 0 {
		c.say("New sources: %s.", abridge(r.NewSources))
	}
	c.section("Left out:", omissionSheet(r.LeftOut))
}
