// Package scan measures the detector on the Rutford recordings and on simulated
// data, and prints the tables of docs/detection.md.
package scan

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"
)

// Setup is what every trial may draw on.
type Setup struct {
	Data  string   // the folder of public recordings and site coordinates
	Seeds []uint64 // of the simulations, whose counts are summed
}

var trials = map[string]func(context.Context, io.Writer, Setup) error{
	"rutford":     printRutford,
	"rehearsal":   printRehearsal,
	"aftershocks": printAftershocks,
	"two-arrays":  printTwoArrays,
	"week":        printWeek,
	"kola":        printKola,
}

// Names returns the names of the trials.
func Names() []string { return slices.Sorted(maps.Keys(trials)) }

// Run runs the named trials and prints their tables.
func Run(ctx context.Context, w io.Writer, s Setup, names []string) error {
	if len(names) == 0 || slices.ContainsFunc(names, func(name string) bool { return trials[name] == nil }) {
		return fmt.Errorf("name one or more trials, of %s", strings.Join(Names(), ", "))
	}
	if len(s.Seeds) == 0 {
		return errors.New("--seeds must be at least 1")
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
