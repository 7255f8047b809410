// Package cli holds the commands that call a Matchfield service. They use
// nothing but its public API, through the generated client.
//
// Results go to standard output, as tables or as one JSON value. Notes,
// warnings and progress go to standard error.
package cli

import (
	"bufio"
	"cmp"
	"context"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/matchfield/matchfield/api/client"
)

const (
	serverVariable = "MATCHFIELD_SERVER"
	tokenVariable  = "MATCHFIELD_TOKEN"
	defaultServer  = "http://127.0.0.1:8080"
	defaultRecipe  = "default"
)

// AddCommands gives root the client's commands. Those added later do not get the client's flags.
func AddCommands(root *cobra.Command) {
	AddGroup(root, "Attribute signals:", newClassify(), newFK(), newScan())
	AddGroup(root, "Learn sources:", newImport(), newBuild(), newCluster(), newSplit(), newEvaluate(), newTune())
	AddGroup(root, "Look after the registry:",
		newArray(), newRecipe(), newSource(), newArrival(), newTemplate(), newDetection(), newJob(), newArchive())
	visit(root, addCommonFlags)
	root.AddCommand(&cobra.Command{Use: "exit-codes", Short: "What each exit code means", Long: exitCodesHelp})
}

// AddGroup adds commands that help lists under a title.
func AddGroup(root *cobra.Command, title string, commands ...*cobra.Command) {
	root.AddGroup(&cobra.Group{ID: title, Title: title})
	for _, cmd := range commands {
		cmd.GroupID = title
		root.AddCommand(cmd)
	}
}

// addCommonFlags adds the flags of every client command. They are not persistent, since serve
// and token must refuse them; parents have them so that they may come before the command's name.
func addCommonFlags(cmd *cobra.Command) {
	cmd.Flags().String("server", "", "`URL` of the service (default $"+serverVariable+", or "+defaultServer+")")
	cmd.Flags().Bool("json", false, "print JSON instead of tables")
}

// visit calls do for cmd and every command under it.
func visit(cmd *cobra.Command, do func(*cobra.Command)) {
	do(cmd)
	for _, child := range cmd.Commands() {
		visit(child, do)
	}
}

// parent returns a command that only holds others.
func parent(name, short string, commands ...*cobra.Command) *cobra.Command {
	cmd := &cobra.Command{Use: name, Short: short}
	cmd.AddCommand(commands...)
	return cmd
}

// command completes cmd. Its arguments are checked and completed by their placeholders in cmd.Use.
func command(cmd *cobra.Command, run func(c *call, args []string) error) (*cobra.Command, flags) {
	cmd.Args, cmd.ValidArgsFunction = checkArguments, completeArgument
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		c, err := newCall(cmd.Context(), cmd, maxRetries)
		if err != nil {
			return err
		}
		defer c.close()
		if err = c.checkOutputs(); err == nil {
			err = run(c, args)
		}
		return cmp.Or(err, c.out.Flush())
	}
	cmd.Flags().SortFlags = false
	return cmd, flags{cmd}
}

// call is one run of a command.
type call struct {
	ctx   context.Context
	cmd   *cobra.Command
	api   *client.Client
	json  bool
	out   *bufio.Writer // which keeps the first error for Flush
	notes io.Writer
	bar   *progress // the latest, if any

	cleanups []func()
}

func newCall(ctx context.Context, cmd *cobra.Command, retries int) (*call, error) {
	c := &call{ctx: ctx, cmd: cmd, out: bufio.NewWriter(cmd.OutOrStdout()), notes: cmd.ErrOrStderr()}
	c.json = c.flag("json") == "true"
	t, err := newTransport(cmp.Or(c.flag("server"), os.Getenv(serverVariable), defaultServer), os.Getenv(tokenVariable))
	if err != nil {
		return nil, err
	}
	t.retries, t.note = retries, c.note
	c.cleanups = append(c.cleanups, t.http.CloseIdleConnections)
	c.api, err = client.NewClient(t.server.String(), client.WithHTTPClient(t))
	return c, err
}

// flag returns a flag's value, or "" if the command has no such flag.
func (c *call) flag(name string) string {
	if f := c.cmd.Flag(name); f != nil {
		return f.Value.String()
	}
	return ""
}

func (c *call) close() {
	c.bar.close()
	for _, cleanup := range c.cleanups {
		cleanup()
	}
}

// value returns what p points to, or the zero value.
func value[T any](p *T) (v T) {
	if p != nil {
		v = *p
	}
	return v
}
