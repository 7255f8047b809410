package main

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/matchfield/matchfield/compute/wave"
	"github.com/matchfield/matchfield/formats/wavejson"
	"github.com/matchfield/matchfield/internal/simulate"
)

// size is a request's size along each axis, as a multiple of the usual.
type size struct{ sensors, bands, window, body, grid, arrivals int }

// scaling shows how a request's time and memory grow when one thing in it is made ten times larger.
func scaling(ctx context.Context, b *bench) error {
	b = &bench{workload: b.workload, rounds: min(b.rounds, 3), round: b.round} // the largest request takes seconds
	header("request", "ten times the", "time", "grows", "allocated", "grows")
	return withSite(ctx, func(s *site) error {
		return s.serve(ctx, 1, func(c *caller) error {
			for n, trial := range []struct {
				request, axis string
				larger        size
			}{
				{"classify", "sensors", size{sensors: 10}},
				{"classify", "bands", size{bands: 10}},
				{"classify", "window", size{window: 10, body: 10}},
				{"classify", "body", size{body: 10}},
				{"classify, JSON", "body", size{body: 10}},
				{"classify, no onset", "body", size{body: 10}},
				{"decode", "body", size{body: 10}},
				{"fk", "sensors", size{sensors: 10}},
				{"fk", "grid points", size{grid: 10}},
				{"build", "arrivals", size{arrivals: 10}},
				{"build", "sensors", size{sensors: 10}},
			} {
				usual, larger := b.sized(c, fmt.Sprint("usual-", n), trial.request, size{}), b.sized(c, fmt.Sprint("larger-", n), trial.request, trial.larger)
				seconds, err := b.typical(b.timed(1, usual), b.timed(1, larger))
				if err != nil {
					return err
				}
				bytes := []float64{c.allocation(usual), c.allocation(larger)}
				row(trial.request, trial.axis, duration(seconds[0]), significant(seconds[1]/seconds[0])+"x", megabytes(bytes[0]), significant(bytes[1]/bytes[0])+"x")
			}
			return nil
		})
	})
}

// sized sets up an array with one template, and returns a request of the given size to it.
func (b *bench) sized(c *caller, name, request string, s size) func() error {
	scene, r := *b.scene, b.recipe
	if s.sensors > 1 {
		scene.Sensors = simulate.Ring("R", 1.5, len(scene.Sensors)*s.sensors, 0)
	}
	r.StepHz /= float64(max(s.bands, 1))
	r.WindowS *= float64(max(s.window, 1))
	scene.BeforeS, scene.AfterS = 3*float64(max(s.body, 1)), 7*float64(max(s.body, 1))
	mine := scene.Sources[0]
	c.setUp(name, scene.Sensors, r)
	c.learn(name, &scene, mine, 10*max(s.arrivals, 1))

	blast := scene.Blast(mine, mine.Blasts)
	traces, path := wave.Join(scene.Record(blast)), "/v1/arrays/"+name
	switch body, at := c.mseed(traces), "?"+onsetQuery(blast.Pick); request {
	case "classify":
		return c.work("POST "+path+"/classify"+at, body)
	case "classify, JSON":
		return c.work("POST "+path+"/classify"+at, wavejson.Append(nil, traces...))
	case "classify, no onset":
		return c.work("POST "+path+"/classify", body)
	case "decode":
		return c.work("POST /v1/waveforms/decode", body)
	case "fk":
		step := grid.StepSKm / math.Sqrt(float64(max(s.grid, 1)))
		return c.work(fmt.Sprintf("POST %s/fk%s&max_slowness_s_km=%g&step_s_km=%g", path, at, grid.MaxSKm, step), body)
	}
	built, body := 0, c.json(map[string]string{"source": mine.Name})
	return func() error {
		built++
		return c.work(fmt.Sprintf("PUT %s/templates/t%d", path, built), body)()
	}
}

// allocation returns the bytes that the service allocates for a request.
func (c *caller) allocation(request func() error) float64 {
	const total = "go_memstats_alloc_bytes_total"
	first, before, repeats := c.metric(total), c.metric(total), 0.0
	for began := time.Now(); time.Since(began) < time.Second/2; repeats++ {
		if err := request(); err != nil {
			c.err = err
		}
	}
	return (c.metric(total) - before - (before - first)) / repeats // less what reading the metric takes
}
