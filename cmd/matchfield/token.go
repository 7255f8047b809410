package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/matchfield/matchfield/internal/access"
	"github.com/matchfield/matchfield/store/tokens"
)

func newToken() *cobra.Command {
	var database databaseFlags
	cmd := &cobra.Command{
		Use:   "token",
		Short: "Create, list and revoke bearer tokens",
		Long:  "Create, list and revoke bearer tokens. Give the same --database-url or --data-dir as to serve.",
	}
	cmd.PersistentFlags().AddFlagSet(database.flags())
	cmd.AddCommand(newTokenCreate(&database), newTokenList(&database), newTokenRevoke(&database))
	return cmd
}

func (f *databaseFlags) withTokens(ctx context.Context, use func(*tokens.Store) error) error {
	st, closeStore, err := f.open(ctx, either, 0, slog.New(slog.DiscardHandler))
	if err != nil {
		return err
	}
	return errors.Join(use(tokens.New(st.Pool())), closeStore())
}

func newTokenCreate(database *databaseFlags) *cobra.Command {
	var name, roleName string
	cmd := &cobra.Command{
		Use:     "create --name NAME [--role ROLE]",
		Short:   "Create a token and print it, for the only time",
		Example: "  export MATCHFIELD_TOKEN=$(matchfield token create --name analyst --role curate)",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			role, err := access.ParseRole(roleName)
			if err != nil {
				return err
			}
			return database.withTokens(cmd.Context(), func(t *tokens.Store) error {
				_, secret, err := t.Create(cmd.Context(), name, role)
				if err == nil {
					_, err = fmt.Fprintln(cmd.OutOrStdout(), secret)
				}
				return err
			})
		},
	}
	cmd.Flags().StringVar(&name, "name", "", "who holds it, as the history will show")
	cmd.Flags().StringVar(&roleName, "role", access.Classify.String(), "classify, curate or admin")
	cobra.CheckErr(cmd.MarkFlagRequired("name"))
	return cmd
}

func newTokenList(database *databaseFlags) *cobra.Command {
	return &cobra.Command{
		Use:   "list",
		Short: "List tokens, without their secrets",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return database.withTokens(cmd.Context(), func(t *tokens.Store) error {
				list, err := t.List(cmd.Context())
				if err != nil {
					return err
				}
				w := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
				fmt.Fprintln(w, "NAME\tROLE\tCREATED\tREVOKED")
				for _, token := range list {
					revoked := "-"
					if token.RevokedAt != nil {
						revoked = token.RevokedAt.UTC().Format(time.RFC3339)
					}
					fmt.Fprintf(w, "%s\t%s\t%s\t%s\n", token.Name, token.Role, token.CreatedAt.UTC().Format(time.RFC3339), revoked)
				}
				return w.Flush()
			})
		},
	}
}

func newTokenRevoke(database *databaseFlags) *cobra.Command {
	return &cobra.Command{
		Use:   "revoke NAME",
		Short: "End a token on every instance",
		Args:  cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return database.withTokens(cmd.Context(), func(t *tokens.Store) error { return t.Revoke(cmd.Context(), args[0]) })
		},
	}
}
