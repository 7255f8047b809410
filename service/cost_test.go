package service

import (
	"testing"
	"time"

	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/wave"
)

func TestAStitchedWindowCostsWhatAWholeOneDoes(t *testing.T) {
	piece := func(startS float64, samples int) wave.Trace {
		return wave.Trace{ID: "A", Start: time.Unix(0, 0).Add(wave.Seconds(startS)), SampleRateHz: 40, Samples: make([]float64, samples)}
	}
	costOf := func(traces ...wave.Trace) cost { return windowCost(recipe.Default(), traces, plainFlopsPerS) }
	whole, stitched, parted := costOf(piece(0, 160)), costOf(piece(0, 80), piece(2.01, 80)), costOf(piece(0, 80), piece(9, 80))
	if whole.seconds == 0 || stitched != whole || parted != (cost{}) {
		t.Errorf("whole %v, stitched %v, parted by a gap %v", whole, stitched, parted)
	}
}
