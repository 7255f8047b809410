// Scantrials measures the detector on the Rutford recordings and on simulated
// data, and prints the tables of docs/detection.md.
//
// Usage:
//
//	go run ./internal/cmd/scantrials [-data DIR] [-seed N] [-seeds N] TRIAL...
//
// The trials are rutford, rehearsal, aftershocks, two-arrays, kola and week.
package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
	"text/tabwriter"
)

// setup is what every trial may draw on.
type setup struct {
	data  string   // the folder of public recordings and site coordinates
	seeds []uint64 // of the simulations, whose counts are summed
}

var trials = map[string]func(context.Context, io.Writer, setup) error{
	"rutford":     printRutford,
	"rehearsal":   printRehearsal,
	"aftershocks": printAftershocks,
	"two-arrays":  printTwoArrays,
	"week":        printWeek,
	"kola":        printKola,
}

func main() {
	data := flag.String("data", cmp.Or(os.Getenv("MATCHFIELD_TEST_DATA"), "../shared/data"), "the `folder` that holds rutford/ and array_sites.csv")
	first := flag.Uint64("seed", 1, "the first seed of the simulations")
	count := flag.Uint64("seeds", 5, "how many seeds to run")
	flag.Parse()
	s := setup{data: *data}
	for n := range *count {
		s.seeds = append(s.seeds, *first+n)
	}
	if err := run(context.Background(), os.Stdout, s, flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "scantrials:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, w io.Writer, s setup, names []string) error {
	if len(names) == 0 || slices.ContainsFunc(names, func(name string) bool { return trials[name] == nil }) {
		return fmt.Errorf("name one or more trials, of %s", strings.Join(slices.Sorted(maps.Keys(trials)), ", "))
	}
	if len(s.seeds) == 0 {
		return errors.New("-seeds must be at least 1")
	}
	for _, name := range names {
		table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
		if err := trials[name](ctx, table, s); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		fmt.Fprintln(table)
		if err := table.Flush(); err != nil {
			return err
		}
	}
	return nil
}

// share formats a count as "n of total (percent)".
func share(n, total int) string {
	return fmt.Sprintf("%d of %d (%.1f%%)", n, total, 100*float64(n)/float64(max(total, 1)))
}
