package main

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"
)

// A timer runs one round and returns the median seconds of the work in it.
type timer func() (float64, error)

// timed returns the timer of work on so many threads.
func (b *bench) timed(threads int, work func() error) timer {
	return func() (float64, error) {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(threads))
		var times []float64
		for start := time.Now(); len(times) < 3 || time.Since(start) < b.round; {
			began := time.Now()
			if err := work(); err != nil {
				return 0, err
			}
			times = append(times, time.Since(began).Seconds())
		}
		return quantile(times, 0.5), nil
	}
}

// takeTurns returns each timer's rounds. The timers take turns, so that a busy
// spell on the machine falls on all alike.
func (b *bench) takeTurns(timers ...timer) ([][]float64, error) {
	rounds := make([][]float64, len(timers))
	for range b.rounds {
		for i, t := range timers {
			s, err := t()
			if err != nil {
				return nil, err
			}
			rounds[i] = append(rounds[i], s)
		}
	}
	return rounds, nil
}

// typical returns each timer's median round.
func (b *bench) typical(timers ...timer) ([]float64, error) {
	rounds, err := b.takeTurns(timers...)
	seconds := make([]float64, len(rounds))
	for i, times := range rounds {
		seconds[i] = quantile(times, 0.5)
	}
	return seconds, err
}

func quantile(values []float64, share float64) float64 {
	return slices.Sorted(slices.Values(values))[int(share*float64(len(values)))]
}

// compare prints a row under comparisonHeader. Target is the least speed-up wanted, or zero.
// Speed-ups are taken round by round, since a shared machine's own speed wanders.
func (b *bench) compare(name string, ours, baseline timer, target float64) error {
	rounds, err := b.takeTurns(ours, baseline)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	ratios := floats.DivTo(make([]float64, b.rounds), rounds[1], rounds[0])
	speedUp, goal := "", ""
	if target > 0 {
		goal = fmt.Sprintf("%gx", target)
	}
	if ratio := quantile(ratios, 0.5); !math.IsNaN(ratio) {
		speedUp = fmt.Sprintf("%sx (%s-%s)", significant(ratio), significant(quantile(ratios, 0.25)), significant(quantile(ratios, 0.75)))
		if ratio < target {
			goal += " MISSED"
		}
	}
	row(name, duration(quantile(rounds[0], 0.5)), duration(quantile(rounds[1], 0.5)), speedUp, goal)
	return nil
}

func comparisonHeader() { header("work", "Matchfield", "baseline", "speed-up (quartiles)", "target") }

// header begins a Markdown table.
func header(cells ...string) {
	fmt.Println()
	row(cells...)
	fmt.Println("|" + strings.Repeat("---|", len(cells)))
}

func row(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

func duration(seconds float64) string {
	switch {
	case math.IsNaN(seconds):
		return "not measured"
	case seconds < 1:
		return significant(seconds*1e3) + " ms"
	}
	return significant(seconds) + " s"
}

// significant writes a positive number to two digits, or whole if it has more.
func significant(x float64) string {
	return fmt.Sprintf("%.*f", max(0, 1-int(math.Floor(math.Log10(x)))), x)
}
