package main

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"time"

	"github.com/matchfield/matchfield/compute/bank"
	"github.com/matchfield/matchfield/compute/detect"
	"github.com/matchfield/matchfield/compute/fk"
	"github.com/matchfield/matchfield/compute/recipe"
	"github.com/matchfield/matchfield/compute/wave"
)

// arithmetic compares the library's calls with the baselines, one thread each.
func arithmetic(ctx context.Context, b *bench) error {
	obspyBins := b.recipe
	obspyBins.StepHz /= 2 // ObsPy pads 160 samples to 256
	comparisonHeader()
	return errors.Join(
		b.compareClassify(ctx, 1000, 1.5),
		b.compareClassify(ctx, 10_000, 3),
		b.compareFK(ctx, "FK, 201 x 201", "fk", b.recipe, 4),
		b.compareFK(ctx, "FK on ObsPy's 65 bins, against ObsPy", "obspy", obspyBins, 200),
		b.compareScan(ctx),
	)
}

func (b *bench) compareClassify(ctx context.Context, count int, target float64) error {
	templates, err := b.bank(b.recipe, count, 1)
	if err != nil {
		return err
	}
	return b.compare(fmt.Sprintf("window to ranked scores, %d templates", count),
		b.timed(1, b.classify(ctx, templates, b.traces)), b.baseline(task{Work: "classify", Recipe: b.recipe, Templates: count}), target)
}

func (w *workload) classify(ctx context.Context, templates *bank.Bank, traces []wave.Trace) func() error {
	return func() error {
		o, err := w.observe(templates, traces)
		if err != nil {
			return err
		}
		scores, err := templates.Scores(ctx, o)
		if err == nil && len(templates.Rank(scores, 5)) != 5 {
			err = errors.New("the ranking is short")
		}
		return err
	}
}

func (b *bench) compareFK(ctx context.Context, name, rival string, r recipe.Recipe, target float64) error {
	empty, err := b.bank(r, 0, 1)
	if err != nil {
		return err
	}
	return b.compare(name, b.timed(1, b.peak(ctx, empty, grid)), b.baseline(task{Work: rival, Recipe: r}), target)
}

func (w *workload) peak(ctx context.Context, b *bank.Bank, g fk.Grid) func() error {
	analyzer := fk.New(b.Plan())
	return func() error {
		o, err := w.observe(b, w.traces)
		if err == nil {
			_, err = analyzer.Peak(ctx, o, g)
		}
		return err
	}
}

func (b *bench) compareScan(ctx context.Context) error {
	const count = 100
	templates, err := b.bank(b.recipe, count, 1)
	if err != nil {
		return err
	}
	hour := wave.Span{From: b.onset, To: b.onset.Add(scanLength)}
	traces := b.scene.Noise(1, hour, b.scene.NoiseRMS)
	for i, source := range b.scene.Sources {
		event := b.scene.Blast(source, source.Blasts).Event
		event.Onset = hour.From.Add(time.Duration(i+1) * 5 * time.Minute)
		b.scene.Add(traces, b.scene.Medium, event)
	}
	numpy := b.baseline(task{Work: "scan", Recipe: b.recipe, Templates: count})

	hops := int((scanLength-wave.Seconds(b.recipe.WindowS))/scanHop) + 1 - scanLag
	stretch := bank.Stretch{Traces: traces, First: hour.From.Add(scanLag * scanHop), Hop: scanHop, Count: hops}
	values := make([]float32, hops*count)
	statistic := func() error { return templates.Statistic(ctx, values, stretch, scanLag) }
	if err := b.compare("scan of an hour, 100 templates: the statistic", b.timed(1, statistic), numpy, 3); err != nil {
		return err
	}

	detector, err := detect.New(templates, detect.Limits{}, detect.Options{HopS: scanHop.Seconds()})
	if err != nil {
		return err
	}
	scan := func() error {
		result, err := detector.Scan(ctx, hour, traces)
		if err == nil && len(result.Triggers) < len(b.scene.Sources) {
			err = fmt.Errorf("%d blasts made %d triggers", len(b.scene.Sources), len(result.Triggers))
		}
		return err
	}
	if err := b.compare("the whole detector on that hour", b.timed(1, scan), numpy, 3); err != nil || runtime.NumCPU() < 2 {
		return err
	}
	return b.compare("the detector on two threads, against one", b.timed(2, scan), b.timed(1, scan), 1.7)
}
