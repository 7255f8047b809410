package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats/wavejson"
)

const (
	array    = "bench"
	loadTime = 3 * time.Second
)

// wholeRequests measures the service as its clients see it, on loopback.
func wholeRequests(ctx context.Context, b *bench) error {
	traces := wave.Cut(b.traces, wave.Span{From: b.onset.Add(-3 * time.Second), To: b.onset.Add(7 * time.Second)})
	classify := "POST /v1/arrays/" + array + "/classify?" + onsetQuery(b.onset)
	return withSite(ctx, func(s *site) error {
		for _, step := range []func() error{
			func() error { return s.stock(ctx, b.workload, 1000) },
			func() error {
				return s.serve(ctx, 1, func(c *caller) error { return b.compareRequests(c, classify, traces) })
			},
			func() error {
				return s.serve(ctx, 0, func(c *caller) error { return load(c.work(classify, c.mseed(traces))) })
			},
			func() error { return s.stock(ctx, b.workload, 10_000) },
			func() error {
				return s.serve(ctx, 0, func(c *caller) error { return b.largeService(c, classify, traces) })
			},
		} {
			if err := step(); err != nil {
				return err
			}
		}
		return nil
	})
}

func (b *bench) compareRequests(c *caller, classify string, traces []wave.Trace) error {
	fk := fmt.Sprintf("POST /v1/arrays/%s/fk?%s&max_slowness_s_km=%g&step_s_km=%g", array, onsetQuery(b.onset), grid.MaxSKm, grid.StepSKm)
	numpy := b.baseline(task{Work: "classify", Recipe: b.recipe, Templates: 1000})
	comparisonHeader()
	return errors.Join(
		b.compare("a request that does nothing, against that arithmetic", b.timed(1, c.work("GET /healthz", nil)), numpy, 0),
		b.compare("HTTP classify, miniSEED, 1000 templates", b.timed(1, c.work(classify, c.mseed(traces))), numpy, 0.5),
		b.compare("the same in JSON", b.timed(1, c.work(classify, wavejson.Append(nil, traces...))), numpy, 0.25),
		b.compare("HTTP FK, peak only, beside those templates", b.timed(1, c.work(fk, c.mseed(traces))), b.baseline(task{Work: "fk", Recipe: b.recipe}), 3),
	)
}

// load has clients repeat a request, each as soon as its last is answered, for a set time.
func load(request func() error) error {
	header("clients", "requests a second", "p50", "p99", "refused")
	for _, clients := range []int{1, 8, 64} {
		times, refused := make([][]float64, clients), make([]int, clients)
		var group errgroup.Group
		start := time.Now()
		for i := range clients {
			group.Go(func() error {
				for time.Since(start) < loadTime {
					began := time.Now()
					if err := request(); errors.Is(err, errBusy) {
						refused[i]++
					} else if err != nil {
						return err
					} else {
						times[i] = append(times[i], time.Since(began).Seconds())
					}
				}
				return nil
			})
		}
		if err := group.Wait(); err != nil {
			return err
		}
		all, refusals := slices.Concat(times...), 0
		for _, n := range refused {
			refusals += n
		}
		row(fmt.Sprint(clients), significant(float64(len(all))/time.Since(start).Seconds()),
			duration(quantile(all, 0.5)), duration(quantile(all, 0.99)), fmt.Sprint(refusals))
	}
	return nil
}

func (b *bench) largeService(c *caller, classify string, traces []wave.Trace) error {
	const resident = "process_resident_memory_bytes"
	header(fmt.Sprintf("service with %.0f templates", c.metric("matchfield_active_templates")), "")
	row("start-up, until ready", duration(c.startUp.Seconds()))
	row("resident memory when ready", megabytes(c.metric(resident)))

	added, body := 0, c.json(map[string]string{"source": b.scene.Sources[0].Name})
	add := func() error {
		added++
		return c.work(fmt.Sprintf("PUT /v1/arrays/%s/templates/added-%d", array, added), body)()
	}
	seconds, err := b.typical(b.timed(1, c.work(classify, c.mseed(traces))), b.timed(1, add))
	if err != nil {
		return err
	}
	row("HTTP classify", duration(seconds[0]))
	row("build, store and serve one more, of 5 arrivals", duration(seconds[1]))
	row("resident memory after those requests", megabytes(c.metric(resident)))
	return nil
}

func megabytes(bytes float64) string { return significant(bytes/1e6) + " MB" }
