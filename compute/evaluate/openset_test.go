package evaluate_test

import (
	"reflect"
	"slices"
	"testing"

	"github.com/matchfield/matchfield/compute/evaluate"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/internal/dataset"
	"github.com/matchfield/matchfield/internal/simulate"
)

func openSet(t *testing.T, data evaluate.Dataset, r recipe.Recipe, o evaluate.Options) *evaluate.OpenSetReport {
	t.Helper()
	report, err := evaluate.OpenSet(t.Context(), data, r, o)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func TestOpenSetOnScatteredWavefields(t *testing.T) {
	if testing.Short() {
		t.Skip("simulates 549 blasts")
	}
	scene := simulate.Kola(1)
	report := openSet(t, dataset.Simulated(scene), scene.Recipe, evaluate.Options{SplitAt: midyear})
	// The bar guards the figures of docs/verdict.md, which for this seed are under 90%.
	known, strangers := report.Known, report.Strangers
	if known.Total != 274 || 100*known.Right < 85*known.Total || strangers.Total != 274 || 100*strangers.Wrong > 15*strangers.Total {
		t.Errorf("want 85%% of known events right and of strangers refused, got %+v and %+v", known, strangers)
	}
}

func TestPlaneWavesFromAnyDirectionAreNotAttributed(t *testing.T) {
	data, r := mines(4, 12)
	waves := dataset.PlaneWaves(simulate.Kola(1), midyear, 100)
	var got evaluate.Tally
	for _, d := range openSet(t, dataset.WithNoise(data, waves), r, evaluate.Options{SplitAt: midyear}).Decisions {
		if d.Source == waves.Name {
			got.Add(d)
		}
	}
	if got.Total != 100 || got.Wrong > 0 || got.Unknown < 98 {
		t.Errorf("got %+v", got)
	}
}

func TestOpenSetFoldsJudgeEveryEventTwice(t *testing.T) {
	data, r := mines(2, 5)
	report := openSet(t, data, r, evaluate.Options{})
	if report.Method != evaluate.Folds || report.Known.Total != 10 || report.Strangers.Total != 10 || report.Strangers.Right != 0 {
		t.Errorf("%s: %+v, %+v", report.Method, report.Known, report.Strangers)
	}
}

// A stranger's verdict must be the one that it gets where its source was never learnt.
func TestWithheldSourceTouchesNoLimit(t *testing.T) {
	data, r := mines(3, 8)
	source, o := data.Arrivals[0].Source, evaluate.Options{SplitAt: midyear}
	strangers := func() []evaluate.Decision {
		return slices.DeleteFunc(openSet(t, data, r, o).Decisions, func(d evaluate.Decision) bool { return !d.Stranger || d.Source != source })
	}
	withheld := strangers()
	for i, a := range data.Arrivals {
		if a.Source == source {
			data.Arrivals[i].Weight = 0
		}
	}
	if unlearnt := strangers(); len(withheld) != 4 || !reflect.DeepEqual(withheld, unlearnt) {
		t.Errorf("withheld: %+v\nnever learnt: %+v", withheld, unlearnt)
	}
}
