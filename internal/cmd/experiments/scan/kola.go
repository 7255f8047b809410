package scan

import (
	"context"
	"fmt"
	"io"
	"time"

	"github.com/matchfield/matchfield/compute/detect"
	"github.com/matchfield/matchfield/compute/spectral"
	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/internal/simulate"
	"github.com/matchfield/matchfield/internal/simulate/sequence"
)

// kolaResult is a scan of simulated blasts under the filterbank recipe.
type kolaResult struct {
	blasts, foreign tally
	others          census
}

// add learns from so many blasts of each mine, and scans a record of others.
func (r *kolaResult) add(ctx context.Context, seed uint64, learnt, scanned int) error {
	scene := simulate.Kola(seed)
	plan, err := spectral.NewPlan(scene.Recipe, scene.Sensors)
	if err != nil {
		return err
	}
	var blasts []simulate.Blast
	var arrivals []sequence.Arrival
	for _, source := range scene.Sources {
		for n := range min(learnt, source.Blasts) {
			b := scene.Blast(source, n)
			blasts, arrivals = append(blasts, b), append(arrivals, sequence.Arrival{Source: b.Source, Onset: b.Pick})
		}
	}
	reg, err := learn(ctx, plan, arrivals, func(i int) []wave.Trace { return scene.Record(blasts[i]) })
	if err != nil {
		return err
	}
	record := sequence.Kola(scene, time.Date(2021, 3, 1, 9, 0, 0, 0, time.UTC), scanned)
	triggers, err := reg.scan(ctx, record.Traces, detect.Options{})
	foreign, mines := partition(record.Arrivals, func(a sequence.Arrival) bool { return a.Source == sequence.Elsewhere })
	r.others.add(r.foreign.add(foreign, r.blasts.add(mines, triggers, regionalToleranceS), regionalToleranceS))
	return err
}

func printKola(ctx context.Context, w io.Writer, s Setup) error {
	var r kolaResult
	for _, seed := range s.Seeds {
		if err := r.add(ctx, seed, 18, 40); err != nil {
			return err
		}
	}
	fmt.Fprintf(w, "SIMULATED Kola blasts, filterbank recipe, templates of 18 blasts a mine, seeds %v\n", s.Seeds)
	r.blasts.print(w)
	fmt.Fprintf(w, "waves from elsewhere detected\t%d of %d\nall else\t%v\n", r.foreign.detected, r.foreign.arrivals, r.others)
	return nil
}
