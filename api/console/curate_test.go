package console_test

import (
	"fmt"
	"strconv"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/internal/apitest"
)

func TestEvaluateClusterAndSplit(t *testing.T) {
	s, b := start(t)
	scene := loadKola(s)
	right, wrong := scene.Sources[0].Name, scene.Sources[2].Name
	blast := scene.Blast(scene.Sources[0], blastsEach)
	blast.Source = wrong
	stray := s.PostBlast(scene, blast)

	// The confusion matrix leads to the event with the wrong label.
	b.open("#/arrays/kola/evaluations")
	b.tick("open_set")
	b.press("Start evaluation")
	b.see("tr", "Matched field", "24 of 25")
	b.see("tr", "Source withheld")
	b.figure("Scores", "Score", "Events", "true source")
	b.press(right + " given to " + right)
	b.see(".events", fmt.Sprintf("Events of %s given to %s (%d)", right, right, blastsEach))
	b.press(wrong + " given to " + right)
	b.open(b.link())
	b.see(".events", fmt.Sprintf("Events of %s given to %s (1)", wrong, right))
	b.press(shown(stray.Onset))
	b.see(".facts", stray.ID)

	b.press("Curate")
	b.choose("linkage", "average")
	b.press("Start clustering")
	b.figure("Similarity", "Arrival")
	b.see("tr", shown(stray.Onset), wrong, right)
	b.press("Relabel")
	b.see("tr", "relabelled")
	if got := len(arrivals(s, right)); got != blastsEach+1 {
		t.Errorf("%s has %d arrivals, want the stray too", right, got)
	}

	// Wherever the cut is put, the page finds the clusters that the service does.
	agree := func() (cut float64, clusters int) {
		t.Helper()
		cut, err := strconv.ParseFloat(b.param("cut"), 64)
		b.must(err)
		want := apitest.Result[client.Clustering](s.Client, s.Do("POST "+kola+"/clusterings", map[string]any{"linkage": "average", "cut": cut}))
		b.figure("Dendrogram", fmt.Sprintf("cut %.3f", cut))
		b.see("[role=status]", fmt.Sprintf(": %d cluster", len(want.Clusters)), fmt.Sprintf("and %d outlier", len(want.Outliers)))
		return cut, len(want.Clusters)
	}
	area := figureSelector("Dendrogram") + " .area .paper"
	b.drag(area, 0, -0.49*b.locate(area).Height)
	if _, clusters := agree(); clusters != 1 {
		t.Errorf("above the root there are %d clusters", clusters)
	}
	b.drag(area, 0, 30)
	dragged, _ := agree()
	b.focus("[role=slider]")
	b.keys(kb.ArrowUp + kb.ArrowUp)
	b.open(b.link())
	if cut, _ := agree(); fmt.Sprintf("%.3f", dragged-cut) != "0.010" {
		t.Errorf("two steps moved the cut from %v to %v", dragged, cut)
	}

	b.press("Use the suggested cut")
	b.press("Split into templates…")
	b.press("Build templates")
	b.see(".success", "Built ", right+".pn.1", "Retired")
	if got := template(s, right).State; got != client.TemplateStateRetired {
		t.Errorf("the template that was split is %s", got)
	}
}

func TestTuneAndRebuild(t *testing.T) {
	s, b := start(t)
	scene := s.LoadKola(2, 6)

	b.open("#/arrays/kola/tunings")
	b.press("Start tuning")
	b.see("h2", "Recommended")
	b.press("Save as a recipe…")
	b.enter("name", "default")
	b.press("Save recipe")
	b.see("[role=alert]", "already a recipe default")
	b.enter("name", "tuned")
	b.press("Save recipe")

	b.press("rebuild them")
	b.choose("to_recipe", "tuned")
	b.press("Start rebuild")
	b.see("h2", "Built 2 templates")
	if got := template(s, scene.Sources[0].Name+".tuned").Recipe; got != "tuned" {
		t.Errorf("the copy has recipe %s", got)
	}

	b.press("Attribute")
	b.choose("recipe", "tuned")
	b.press("Try an example")
	b.see("tr", scene.Sources[0].Name+".tuned")
}
