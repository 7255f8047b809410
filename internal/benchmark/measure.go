package main

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"time"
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
		slices.Sort(times)
		return times[len(times)/2], nil
	}
}

// best returns each timer's best round. The timers take turns, so that a busy
// spell on the machine falls on all alike.
func (b *bench) best(timers ...timer) ([]float64, error) {
	seconds := slices.Repeat([]float64{math.Inf(1)}, len(timers))
	for range b.rounds {
		for i, t := range timers {
			s, err := t()
			if err != nil {
				return nil, err
			}
			seconds[i] = min(seconds[i], s) // a NaN, for work that cannot be timed, stays
		}
	}
	return seconds, nil
}

// compare prints a row under comparisonHeader. Target is the least speed-up wanted, or zero.
func (b *bench) compare(name string, ours, baseline timer, target float64) error {
	s, err := b.best(ours, baseline)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	speedUp, goal := "", ""
	if target > 0 {
		goal = fmt.Sprintf("%gx", target)
	}
	if ratio := s[1] / s[0]; !math.IsNaN(ratio) {
		speedUp = significant(ratio) + "x"
		if ratio < target {
			goal += " MISSED"
		}
	}
	row(name, duration(s[0]), duration(s[1]), speedUp, goal)
	return nil
}

func comparisonHeader() { header("work", "Matchfield", "baseline", "speed-up", "target") }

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
