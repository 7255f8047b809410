package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"runtime"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/matchfield/matchfield/service"
	"github.com/matchfield/matchfield/store"
)

// instanceFlags configure a process that runs the service, with or without a listener.
type instanceFlags struct {
	database            databaseFlags
	workers             int
	limits              service.Limits
	logLevel, logFormat string
}

func (f *instanceFlags) flags(logLevel string) *pflag.FlagSet {
	set := pflag.NewFlagSet("instance", pflag.ContinueOnError)
	set.IntVar(&f.workers, "workers", runtime.GOMAXPROCS(0), "jobs to work at once; 0 leaves them to other processes")
	set.StringVar(&f.logLevel, "log-level", logLevel, "debug, info, warn or error")
	set.StringVar(&f.logFormat, "log-format", "text", "text or json")

	l, d := &f.limits, service.DefaultLimits()
	set.Int64Var(&l.RequestBytes, "max-request-bytes", d.RequestBytes, "limit on a body, before and after gunzip")
	set.Int64Var(&l.UploadBytes, "max-upload-bytes", d.UploadBytes, "limit on a body that is streamed into the database, before and after gunzip")
	set.IntVar(&l.Samples, "max-samples", d.Samples, "limit on the samples decoded from a body")
	set.IntVar(&l.Nesting, "max-nesting", d.Nesting, "limit on the depth of JSON and XML")
	set.IntVar(&l.Sensors, "max-sensors", d.Sensors, "limit on an array's sensors")
	set.IntVar(&l.Bands, "max-bands", d.Bands, "limit on a recipe's bands")
	set.DurationVar(&l.Window, "max-window", d.Window, "limit on a recipe's window")
	set.IntVar(&l.GridPoints, "max-grid-points", d.GridPoints, "limit on the points along a side of a slowness grid")
	set.DurationVar(&l.Work, "max-work", d.Work, "limit on the estimated time that one request takes of one core")
	set.Int64Var(&l.MemoryBytes, "max-memory-bytes", d.MemoryBytes, "limit on the memory of all requests in flight")
	withVariables(set).AddFlagSet(f.database.flags())
	return set
}

func (f *instanceFlags) logger(w io.Writer) (*slog.Logger, error) {
	var level slog.Level
	if level.UnmarshalText([]byte(f.logLevel)) != nil {
		return nil, fmt.Errorf("--log-level is %q; use debug, info, warn or error", f.logLevel)
	}
	switch options := (&slog.HandlerOptions{Level: level}); f.logFormat {
	case "text":
		return slog.New(slog.NewTextHandler(w, options)), nil
	case "json":
		return slog.New(slog.NewJSONHandler(w, options)), nil
	}
	return nil, fmt.Errorf("--log-format is %q; use text or json", f.logFormat)
}

// instance is a running service.
type instance struct {
	svc   *service.Service
	store *store.Store
	log   *slog.Logger
}

// run starts the service and calls use. The service outlives use, so that requests in flight can finish.
func (f *instanceFlags) run(cmd *cobra.Command, how embedding, use func(context.Context, instance) error) (err error) {
	ctx := cmd.Context()
	log, err := f.logger(cmd.ErrOrStderr())
	if err := errors.Join(err, f.limits.Validate()); err != nil {
		return err
	}
	if f.workers < 0 {
		return errors.New("--workers cannot be negative")
	}
	const requestConns = 12
	st, closeStore, err := f.database.open(ctx, how, requestConns+2*f.workers, log)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, closeStore()) }()
	svc, err := service.New(ctx, st, service.Config{Workers: f.workers, Limits: f.limits, Logger: log})
	if err != nil {
		return err
	}

	ctx, quit := context.WithCancel(ctx)
	defer quit()
	running, stop := context.WithCancel(context.WithoutCancel(ctx))
	stopped := make(chan error, 1)
	go func() {
		defer quit()
		stopped <- svc.Run(running)
	}()
	err = use(ctx, instance{svc: svc, store: st, log: log})
	stop()
	return errors.Join(err, <-stopped)
}

func newWorker() *cobra.Command {
	var f instanceFlags
	cmd := &cobra.Command{
		Use:     "worker",
		Short:   "Work jobs for the services that share a database",
		Example: "  matchfield worker --database-url postgres://matchfield@db.example.org/matchfield",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if f.workers == 0 {
				return errors.New("a worker needs --workers of at least 1")
			}
			return f.run(cmd, join, func(ctx context.Context, in instance) error {
				in.log.Info("working", "workers", f.workers)
				<-ctx.Done()
				return nil
			})
		},
	}
	cmd.Flags().AddFlagSet(f.flags("info"))
	return cmd
}
