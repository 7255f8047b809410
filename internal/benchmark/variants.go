package main

import (
	"context"
	"fmt"

	"github.com/matchfield/matchfield/compute/field"
	"github.com/matchfield/matchfield/compute/fk"
	"github.com/matchfield/matchfield/compute/recipe"
)

// variants times, on one thread, the work that the baseline has no counterpart for.
func variants(ctx context.Context, b *bench) error {
	header("ranked scores, 1000 templates", "all sensors", "one sensor down")
	filterbank, likelihood := b.recipe, b.recipe
	filterbank.Estimator, likelihood.Statistic = recipe.Filterbank, recipe.Likelihood
	for _, v := range []struct {
		name   string
		recipe recipe.Recipe
		rank   int
	}{
		{"rank 1", b.recipe, 1}, {"rank 2", b.recipe, 2}, {"rank 3", b.recipe, 3},
		{"filterbank", filterbank, 1}, {"likelihood", likelihood, 1},
	} {
		templates, err := b.bank(v.recipe, 1000, v.rank)
		if err != nil {
			return err
		}
		seconds, err := b.typical(b.timed(1, b.classify(ctx, templates, b.traces)), b.timed(1, b.classify(ctx, templates, b.traces[1:])))
		if err != nil {
			return fmt.Errorf("%s: %w", v.name, err)
		}
		row(v.name, duration(seconds[0]), duration(seconds[1]))
	}
	return fkVariants(ctx, b)
}

func fkVariants(ctx context.Context, b *bench) error {
	plan, entries, err := b.entries(b.recipe, len(b.scene.Sources), 1)
	if err != nil {
		return err
	}
	empty, err := b.bank(b.recipe, 0, 1)
	if err != nil {
		return err
	}
	o, err := b.observe(empty, b.traces)
	if err != nil {
		return err
	}
	analyzer, own, other := fk.New(plan), entries[0].Template, entries[len(entries)-1].Template
	offset := func(t *field.Template) func() error {
		return func() error { analyzer.Offset(o, t); return nil }
	}
	header("FK", "")
	for _, v := range []struct {
		name string
		work func() error
	}{
		{"peak on 1001 x 1001", b.peak(ctx, empty, fk.Grid{MaxSKm: grid.MaxSKm, StepSKm: grid.StepSKm / 5})},
		{"plane wave of an ensemble", func() error { _, err := analyzer.Fit(ctx, own, grid); return err }},
		{"relative-FK offset from the source's template", offset(own)},
		{"the same from another source's", offset(other)},
	} {
		seconds, err := b.typical(b.timed(1, v.work))
		if err != nil {
			return fmt.Errorf("%s: %w", v.name, err)
		}
		row(v.name, duration(seconds[0]))
	}
	return nil
}
