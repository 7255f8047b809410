package main

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"net/http"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/matchfield/matchfield/api"
	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/cmd/matchfield/internal/demo"
	"github.com/matchfield/matchfield/internal/access"
	"github.com/matchfield/matchfield/store/tokens"
)

func newDemo() *cobra.Command {
	var f serveFlags
	var exit bool
	f.database.dirSuffix = "-demo" // apart from the user's real registry
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Run the service on a simulated experiment",
		Long: `Start the service, load a simulation of the Kola mines experiment through the API,
attribute blasts that it has not seen, and keep serving. It takes the flags of serve.`,
		Example: "  matchfield demo\n  matchfield demo --exit",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return f.serve(cmd, func(ctx context.Context, in instance, url string) error {
				var example demo.Example
				err := in.privately(ctx, f.api, func(ctx context.Context, c *client.Client) (err error) {
					example, err = demo.Run(ctx, c, cmd.OutOrStdout())
					return err
				})
				if err != nil || exit {
					return err
				}
				return invite(ctx, cmd, url, example, !in.svc.Keys().Empty())
			})
		},
	}
	cmd.Flags().AddFlagSet(f.flags("warn"))
	cmd.Flags().BoolVar(&exit, "exit", false, "stop after the attributions instead of serving on")
	return cmd
}

// privately gives use a client of a loopback listener of its own, which works
// whatever the certificate and the tokens of the public one.
func (in instance) privately(ctx context.Context, config api.Config, use func(context.Context, *client.Client) error) (err error) {
	var secret string
	if !in.svc.Keys().Empty() {
		name, keeper := "demo-"+rand.Text()[:8], tokens.New(in.store.Pool())
		if _, secret, err = keeper.Create(ctx, name, access.Curate); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, keeper.Revoke(context.WithoutCancel(ctx), name)) }()
		if err := keeper.Load(ctx, in.svc.Keys()); err != nil {
			return err
		}
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", "127.0.0.1:0")
	if err != nil {
		return err
	}
	defer listener.Close()
	transport := &http.Transport{MaxIdleConnsPerHost: demo.Concurrency}
	c, err := client.NewClient("http://"+listener.Addr().String(), client.WithHTTPClient(&http.Client{Transport: transport}),
		client.WithRequestEditorFn(func(_ context.Context, r *http.Request) error {
			if secret != "" {
				r.Header.Set("Authorization", "Bearer "+secret)
			}
			return nil
		}))
	if err != nil {
		return err
	}
	return in.answer(ctx, listener, config, func(ctx context.Context) error {
		defer transport.CloseIdleConnections()
		return use(ctx, c)
	})
}

// invite prints a request to try, and keeps its file until ctx ends.
func invite(ctx context.Context, cmd *cobra.Command, url string, example demo.Example, needsToken bool) error {
	dir, err := os.MkdirTemp("", "matchfield-demo-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	file := filepath.Join(dir, "blast.mseed")
	if err := os.WriteFile(file, example.Waveform, 0o600); err != nil {
		return err
	}
	header := ""
	if needsToken {
		header = ` -H "Authorization: Bearer $MATCHFIELD_TOKEN"`
	}
	fmt.Fprintf(cmd.OutOrStdout(), "\nThe console is at %s/. Or classify a simulated blast of %s yourself:\n\n  curl%s --data-binary @%s '%s%s'\n\nCtrl-C stops the service.\n",
		url, example.Source, header, file, url, example.Path)
	<-ctx.Done()
	return nil
}
