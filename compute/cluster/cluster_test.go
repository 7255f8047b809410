package cluster_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/matchfield/matchfield/compute/cluster"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/internal/simulate"
)

// mines simulates blasts in the Kola scene, seen through the quicker estimator.
type mines struct {
	*simulate.Scene
	plan *spectral.Plan
}

func newMines(seed uint64) mines {
	scene := simulate.Kola(seed)
	scene.Recipe.Estimator, scene.Recipe.MinSNR = recipe.Multitaper, 0
	scene.Sources[0].SpreadKm = 0.15 // a compact pit
	plan, err := spectral.NewPlan(scene.Recipe, scene.Sensors)
	if err != nil {
		panic(err)
	}
	return mines{scene, plan}
}

// blasts returns a source's first blasts under a label, without the first absent sensors.
func (m mines) blasts(source simulate.Source, count int, label string, absent int) []cluster.Arrival {
	arrivals := make([]cluster.Arrival, count)
	for n := range arrivals {
		blast := m.Blast(source, n)
		o, _, err := m.plan.Observe(m.Record(blast)[absent:], blast.Pick)
		if err != nil {
			panic(err)
		}
		arrivals[n] = cluster.Arrival{Observation: o, Label: label}
	}
	return arrivals
}

// twoPits returns 20 blasts that alternate between a mine's pits, then 2 of another mine's under its label.
func (m mines) twoPits() []cluster.Arrival {
	mine := m.Sources[0]
	mine.Pits = []geo.Offset{{EastKm: -1.5}, {EastKm: 1.5}}
	return append(m.blasts(mine, 20, "mine", 0), m.blasts(m.Sources[1], 2, "mine", 0)...)
}

func run(t testing.TB, arrivals []cluster.Arrival, options cluster.Options) *cluster.Result {
	t.Helper()
	result, err := cluster.Run(t.Context(), arrivals, options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func members(result *cluster.Result) string {
	var groups [][]int
	for _, c := range result.Clusters {
		groups = append(groups, c.Members)
	}
	return fmt.Sprint(groups, result.Outliers)
}

func TestFindsTwoPitsAndTwoMislabels(t *testing.T) {
	const scenes = 20
	var parted, isolated, named int
	for seed := range uint64(scenes) {
		m := newMines(seed)
		arrivals := m.twoPits()
		result := run(t, arrivals, cluster.Options{})
		if len(result.Clusters) == 2 && isOnePit(result.Clusters[0]) && isOnePit(result.Clusters[1]) {
			parted++
		}
		if slices.Contains(result.Outliers, 20) && slices.Contains(result.Outliers, 21) {
			isolated++
		}

		// With the other mine's own arrivals beside them, the strays can be given a label.
		for _, mislabel := range run(t, append(arrivals, m.blasts(m.Sources[1], 12, "other", 0)[2:]...), cluster.Options{}).Mislabels {
			if named++; mislabel.Arrival/2 != 10 || mislabel.Suggested != "other" {
				t.Errorf("seed %d: wrongly suspects %+v", seed, mislabel)
			}
		}
	}
	t.Logf("of %d scenes, the pits are parted in %d and both strays are outliers in %d; %d of %d strays are relabelled", scenes, parted, isolated, named, 2*scenes)
	if min(parted, isolated, named/2) < scenes*9/10 {
		t.Error("want nine in ten of each")
	}
}

// isOnePit reports whether c holds most of one pit's blasts and nothing else.
func isOnePit(c cluster.Cluster) bool {
	return len(c.Members) >= 8 && !slices.ContainsFunc(c.Members, func(i int) bool { return i >= 20 || i%2 != c.Members[0]%2 })
}

func TestClusterTakesItsCommonestLabel(t *testing.T) {
	m := newMines(1)
	arrivals := m.blasts(m.Sources[0], 6, "", 0)
	arrivals[0].Label, arrivals[1].Label, arrivals[2].Label = "a", "b", "b"
	if got := run(t, arrivals, cluster.Options{Cut: 0.01}).Clusters[0]; got.Label != "b" || fmt.Sprint(got.Labels) != "map[a:1 b:2]" {
		t.Errorf("got %+v", got)
	}
}

func TestOnePopulationStaysWhole(t *testing.T) {
	m := newMines(1)
	arrivals := m.blasts(m.Sources[0], 12, "", 0)
	if got := members(run(t, arrivals, cluster.Options{})); got != "[[0 1 2 3 4 5 6 7 8 9 10 11]] []" {
		t.Errorf("alone: %s", got)
	}
	arrivals = append(arrivals, m.blasts(m.Sources[1], 1, "", 0)...)
	if got := members(run(t, arrivals, cluster.Options{})); got != "[[0 1 2 3 4 5 6 7 8 9 10 11]] [12]" {
		t.Errorf("with a stray: %s", got)
	}
	if got := run(t, arrivals, cluster.Options{Cut: 1}); len(got.Outliers) != 13 || got.SuggestedCut == 1 {
		t.Errorf("cut at 1: %s", members(got))
	}
}

func TestSimilarityUsesSharedSensors(t *testing.T) {
	m := newMines(1)
	whole, partial := m.blasts(m.Sources[0], 1, "", 0), m.blasts(m.Sources[0], 1, "", 8)
	if got := run(t, append(whole, partial...), cluster.Options{}).Similarity[0][1]; math.Abs(float64(got)-1) > 0.01 {
		t.Errorf("a blast and itself on half the array have similarity %g", got)
	}
}

func TestRefusals(t *testing.T) {
	m := newMines(1)
	arrivals := m.blasts(m.Sources[0], 2, "", 0)
	for _, options := range []cluster.Options{{Linkage: "ward"}, {Cut: 1.5}, {Cut: math.NaN()}, {MinSize: -1}} {
		if _, err := cluster.Run(t.Context(), arrivals, options); err == nil {
			t.Errorf("took %+v", options)
		}
	}
	if _, err := cluster.Run(t.Context(), arrivals[:1], cluster.Options{}); err == nil {
		t.Error("clustered one arrival")
	}
	ctx, cancel := context.WithCancel(t.Context())
	if _, err := cluster.Run(ctx, arrivals, cluster.Options{Progress: func(float64) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled midway: %v", err)
	}
}

func ExampleRun() {
	arrivals := newMines(1).twoPits() // simulated
	result, err := cluster.Run(context.Background(), arrivals, cluster.Options{})
	if err != nil {
		panic(err)
	}
	for _, c := range result.Clusters {
		fmt.Println(c.Label, c.Members)
	}
	fmt.Println("outliers", result.Outliers)
	// Output:
	// mine [0 2 4 6 8 10 12 14 16 18]
	// mine [1 3 5 7 9 11 13 15 17 19]
	// outliers [20 21]
}

func BenchmarkRun(b *testing.B) {
	m := newMines(1)
	var arrivals []cluster.Arrival
	for n := range 30 {
		source := m.Sources[n%len(m.Sources)]
		source.Name += fmt.Sprint(n)
		arrivals = append(arrivals, m.blasts(source, 100, source.District, 0)...)
	}
	for _, count := range []int{300, 3000} {
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				run(b, arrivals[:count], cluster.Options{})
			}
		})
	}
}
