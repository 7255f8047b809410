package cli

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/spf13/cobra"

	"github.com/matchfield/matchfield/api/client"
)

// exitCode tells a script how a command ended. The numbers are promised in docs/cli.md.
type exitCode int

const (
	exitFailed       exitCode = 1
	exitUsage        exitCode = 2
	exitBadInput     exitCode = 3
	exitNotFound     exitCode = 4
	exitConflict     exitCode = 5
	exitDenied       exitCode = 6
	exitUnavailable  exitCode = 7
	exitPartial      exitCode = 8
	exitUnattributed exitCode = 9
	exitInterrupted  exitCode = 130
)

const exitCodesHelp = `0    done
1    failed: a job, the service, or writing the results
2    the command line is wrong
3    an input cannot be read, or the service refused it
4    no such array, recipe, source, arrival, template or job
5    in conflict with what exists: in the registry, or a file
6    the token is missing or wrong, or its role is too low
7    the service does not answer, or stayed busy
8    done in part: some rows or templates were rejected
9    not attributed, under classify --require-attribution
130  interrupted`

type exitError struct {
	error
	code exitCode
}

func (e exitError) Unwrap() error { return e.error }

// errorf returns an error that ends the command with the code.
func (code exitCode) errorf(format string, args ...any) error {
	return exitError{fmt.Errorf(format, args...), code}
}

func codeOf(err error) exitCode {
	if e, ok := errors.AsType[exitError](err); ok {
		return e.code
	}
	p, ok := errors.AsType[*client.Problem](err)
	if !ok {
		return exitFailed
	}
	switch p.Status {
	case http.StatusBadRequest, http.StatusRequestEntityTooLarge, http.StatusUnprocessableEntity:
		return exitBadInput
	case http.StatusNotFound:
		return exitNotFound
	case http.StatusConflict, http.StatusPreconditionFailed:
		return exitConflict
	case http.StatusUnauthorized, http.StatusForbidden:
		return exitDenied
	case http.StatusTooManyRequests, http.StatusBadGateway, http.StatusServiceUnavailable, http.StatusGatewayTimeout:
		return exitUnavailable
	}
	return exitFailed
}

// concernsOneItem reports whether a command that works through many items should go on after err.
func concernsOneItem(err error) bool {
	code := codeOf(err)
	return code == exitBadInput || code == exitConflict
}

// Execute runs the command that root's arguments name, reports any error, and returns the exit code.
func Execute(ctx context.Context, root *cobra.Command) int {
	root.SilenceErrors, root.SilenceUsage = true, true
	started := false // an error before then is one of usage
	visit(root, func(cmd *cobra.Command) {
		if cmd.HasSubCommands() {
			cmd.Args, cmd.RunE = refuseUnknownCommand, func(cmd *cobra.Command, _ []string) error { return cmd.Help() }
		} else if run := cmd.RunE; run != nil {
			cmd.RunE = func(cmd *cobra.Command, args []string) error {
				started = true
				return run(cmd, args)
			}
		}
	})
	cmd, err := root.ExecuteContextC(ctx)
	if err == nil {
		return 0
	}
	code, text := codeOf(err), err.Error()
	switch {
	case !started || code == exitUsage:
		code, text = exitUsage, text+"\nRun '"+cmd.CommandPath()+" --help' for usage."
	case code != exitInterrupted && ctx.Err() != nil && (errors.Is(err, ctx.Err()) || errors.Is(err, context.Cause(ctx))):
		code, text = exitInterrupted, "interrupted"
	case code == exitDenied:
		text += "\nThe token is read from " + tokenVariable + "; 'matchfield token create' makes one."
	}
	fmt.Fprintln(root.ErrOrStderr(), "matchfield:", cleanLines(text))
	return int(code)
}

// refuseUnknownCommand stands in for cobra, which answers a mistyped subcommand with help and success.
func refuseUnknownCommand(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	cmd.SuggestionsMinimumDistance = 2
	if near := cmd.SuggestionsFor(args[0]); len(near) > 0 {
		return fmt.Errorf("unknown command %q; did you mean %s?", args[0], strings.Join(near, " or "))
	}
	return fmt.Errorf("unknown command %q", args[0])
}
