package main

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/matchfield/matchfield/api"
)

const (
	headerTimeout  = 10 * time.Second
	idleTimeout    = 2 * time.Minute
	drainTimeout   = 20 * time.Second // for requests in flight at shutdown
	maxHeaderBytes = 64 << 10
)

// serveFlags configure a process that listens.
type serveFlags struct {
	instanceFlags
	listen, cert, key string
	api               api.Config
}

func (f *serveFlags) flags(logLevel string) *pflag.FlagSet {
	set := pflag.NewFlagSet("serve", pflag.ContinueOnError)
	set.StringVar(&f.listen, "listen", "127.0.0.1:8080", "`address` to listen on; any but loopback needs a token")
	set.StringVar(&f.cert, "tls-cert", "", "PEM `file` of the certificate chain, to serve HTTPS")
	set.StringVar(&f.key, "tls-key", "", "PEM `file` of its private key")
	set.BoolVar(&f.api.AllowAnonymous, "allow-anonymous", false, "while there are no tokens, let anyone who can connect do anything")
	set.StringSliceVar(&f.api.CORSOrigins, "cors-origin", nil, "`origin` of a web front-end that may call the API; repeatable")
	set.StringSliceVar(&f.api.AllowedHosts, "allowed-host", nil, "further host `name` that an open service answers to; repeatable")
	set.DurationVar(&f.api.Timeout, "request-timeout", 5*time.Minute, "limit on a request that is not an upload, download or event stream")
	withVariables(set).AddFlagSet(f.instanceFlags.flags(logLevel))
	return set
}

func newServe() *cobra.Command {
	var f serveFlags
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Run the service",
		Long:  "Run the service. Each flag can be given as a variable: MATCHFIELD_DATA_DIR for --data-dir, and so on.",
		Example: `  matchfield serve
  matchfield serve --listen 127.0.0.1:9000 --data-dir /srv/matchfield
  matchfield serve --database-url postgres://matchfield@db.example.org/matchfield`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return f.serve(cmd, func(ctx context.Context, _ instance, _ string) error {
				<-ctx.Done()
				return nil
			})
		},
	}
	cmd.Flags().AddFlagSet(f.flags("info"))
	return cmd
}

// serve runs the service and answers requests at a URL for as long as meanwhile runs.
func (f *serveFlags) serve(cmd *cobra.Command, meanwhile func(ctx context.Context, in instance, url string) error) error {
	if f.api.Timeout <= 0 {
		return errors.New("--request-timeout must be positive")
	}
	// First, so that a busy port or a bad certificate is reported before Postgres starts.
	listener, scheme, err := f.bind(cmd.Context())
	if err != nil {
		return err
	}
	defer listener.Close()
	return f.run(cmd, own, func(ctx context.Context, in instance) error {
		return in.answer(ctx, listener, f.api, func(ctx context.Context) error {
			url := scheme + "://" + listener.Addr().String()
			in.log.Info("listening", "url", url)
			return meanwhile(ctx, in, url)
		})
	})
}

func (f *serveFlags) bind(ctx context.Context) (listener net.Listener, scheme string, err error) {
	var certificate tls.Certificate
	if (f.cert == "") != (f.key == "") {
		return nil, "", errors.New("give both --tls-cert and --tls-key, or neither")
	} else if f.cert != "" {
		if certificate, err = tls.LoadX509KeyPair(f.cert, f.key); err != nil {
			return nil, "", fmt.Errorf("load the TLS certificate: %w", err)
		}
	}
	if listener, err = new(net.ListenConfig).Listen(ctx, "tcp", f.listen); err != nil {
		return nil, "", fmt.Errorf("%w; choose another address with --listen", err)
	}
	if f.cert == "" {
		return listener, "http", nil
	}
	return tls.NewListener(listener, &tls.Config{Certificates: []tls.Certificate{certificate}, NextProtos: []string{"h2", "http/1.1"}}), "https", nil
}

// answer serves the API on a listener for as long as meanwhile runs, and then lets requests finish.
func (in instance) answer(ctx context.Context, listener net.Listener, config api.Config, meanwhile func(context.Context) error) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	config.Addr, config.Logger, config.Stopping = listener.Addr(), in.log, ctx.Done()
	handler, err := api.New(in.svc, config)
	if err != nil {
		return err
	}
	// Reads and writes have deadlines of their own, which move as long as data do.
	server := &http.Server{
		Handler: handler, ReadHeaderTimeout: headerTimeout, IdleTimeout: idleTimeout, MaxHeaderBytes: maxHeaderBytes,
		ErrorLog: slog.NewLogLogger(in.log.Handler(), slog.LevelWarn),
	}
	served := make(chan error, 1)
	go func() {
		defer stop()
		served <- server.Serve(listener)
	}()
	err = meanwhile(ctx)
	stop()

	drain, cancel := context.WithTimeout(context.WithoutCancel(ctx), drainTimeout)
	defer cancel()
	if server.Shutdown(drain) != nil {
		in.log.Warn("cutting off the requests that are still in flight")
		err = errors.Join(err, server.Close())
	}
	if cause := <-served; !errors.Is(cause, http.ErrServerClosed) {
		err = errors.Join(err, cause)
	}
	return err
}
