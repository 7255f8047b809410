// Matchfield tells which known source made a signal recorded on a seismic array.
// This command is both the service and its command-line client: run
// "matchfield demo" to try it, and "matchfield help" for the rest.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/matchfield/matchfield/cmd/matchfield/internal/cli"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	context.AfterFunc(ctx, stop)       // a second signal ends the process at once
	cobra.EnableCommandSorting = false // help lists them in the order of use
	os.Exit(cli.Execute(ctx, newRoot()))
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use: "matchfield",
		Long: `Matchfield tells which known source made a signal recorded on a seismic array.

Client commands call the service at --server, with the token in MATCHFIELD_TOKEN.
'matchfield help exit-codes' lists their exit codes.`,
		Example: `  matchfield serve &
  matchfield array create arces sensors.csv --recipe recipe.json
  matchfield import arces picks.csv waveforms/
  matchfield build arces
  matchfield classify arces event.mseed --onset 2007-06-30T06:30:31.4Z`,
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error { return applyEnvironment(cmd.Flags()) },
	}
	cli.AddCommands(root)
	cli.AddGroup(root, "Run the service:", newDemo(), newServe(), newWorker(), newToken())
	root.AddCommand(newVersion())
	return root
}
