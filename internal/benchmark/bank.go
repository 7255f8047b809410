package main

import (
	"context"
	"fmt"
	"runtime"

	"github.com/matchfield/matchfield/compute/bank"
)

// largeBank measures building, holding and changing 10,000 templates, on one thread.
func largeBank(_ context.Context, b *bench) error {
	plan, entries, err := b.entries(b.recipe, 10_001, 1)
	if err != nil {
		return err
	}
	extra, entries := entries[0], entries[1:]
	before := heapBytes()
	full, err := bank.New(plan).With(entries...)
	if err != nil {
		return err
	}
	held := heapBytes() - before

	with := func(to *bank.Bank, entries ...bank.Entry) timer {
		return b.timed(1, func() error { _, err := to.With(entries...); return err })
	}
	seconds, err := b.typical(with(bank.New(plan), entries...), with(full, extra), with(full, entries[5000]))
	if err != nil {
		return err
	}
	header("bank of 10000 templates", "")
	row("memory", fmt.Sprintf("%.0f MB", held/1e6))
	for i, name := range []string{"build", "add one", "replace one"} {
		row(name, duration(seconds[i]))
	}
	return nil
}

// heapBytes returns the size of what is reachable.
func heapBytes() float64 {
	runtime.GC()
	runtime.GC() // pools are emptied over two collections
	var m runtime.MemStats
	runtime.ReadMemStats(&m)
	return float64(m.HeapAlloc)
}
