package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/matchfield/matchfield/internal/cmd/experiments/scan"
)

func init() {
	cmd := &cobra.Command{Use: "scan TRIAL...", Short: "The detector's trials: " + strings.Join(scan.Names(), ", ")}
	count := cmd.Flags().Uint64("seeds", 5, "how many seeds to sum, from --seed on")
	cmd.RunE = func(cmd *cobra.Command, trials []string) error {
		setup := scan.Setup{Data: *dataDir}
		for n := range *count {
			setup.Seeds = append(setup.Seeds, *seed+n)
		}
		return scan.Run(cmd.Context(), cmd.OutOrStdout(), setup, trials)
	}
	root.AddCommand(cmd)
}
