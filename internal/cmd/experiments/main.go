// Command experiments reproduces the accuracy figures in the documentation.
// Each experiment is a file that adds its subcommand to root.
package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/matchfield/matchfield/internal/dataset"
)

var root = &cobra.Command{
	Use:               "experiments",
	Short:             "Reproduce the accuracy figures in the documentation",
	SilenceUsage:      true,
	CompletionOptions: cobra.CompletionOptions{DisableDefaultCmd: true},
}

var (
	seed    = root.PersistentFlags().Uint64("seed", 1, "seed of simulated data (101 to 103 were used in fitting and design)")
	dataDir = root.PersistentFlags().String("data", cmp.Or(os.Getenv("MATCHFIELD_TEST_DATA"), filepath.Join("..", "shared", "data")),
		"folder that holds rutford/ and array_sites.csv")
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := root.ExecuteContext(ctx)
	stop()
	if err != nil {
		os.Exit(1)
	}
}

// experiment adds a subcommand.
func experiment(name, summary string, run func(ctx context.Context) error) {
	root.AddCommand(&cobra.Command{
		Use: name, Short: summary, Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return run(cmd.Context()) },
	})
}

func loadRutford() (*dataset.Recording, error) {
	r, err := dataset.Rutford(filepath.Join(*dataDir, "rutford"))
	if err != nil {
		return nil, fmt.Errorf("%w; name the folder that holds rutford/ with --data", err)
	}
	return r, nil
}

// printTable prints a title and aligned rows.
func printTable(title string, rows [][]string) {
	var text strings.Builder
	w := tabwriter.NewWriter(&text, 0, 0, 3, ' ', 0)
	for _, row := range rows {
		_, _ = fmt.Fprintln(w, strings.Join(row, "\t")) // a Builder cannot fail
	}
	_ = w.Flush()
	_, _ = fmt.Fprintf(root.OutOrStdout(), "%s\n\n%s\n", title, &text)
}

// share formats a count, which may be a mean, as a part of a total.
func share[N int | float64](count N, total int) string {
	return fmt.Sprintf("%.5g/%d (%.1f%%)", float64(count), total, 100*float64(count)/float64(total))
}
