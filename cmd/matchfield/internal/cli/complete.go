package cli

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/matchfield/matchfield/api/client"
)

// completionTimeout keeps a shell from hanging on a service that is slow or away.
const completionTimeout = 2 * time.Second

// namesOf lists what a placeholder stands for. The array is "" where the command has none yet.
var namesOf = map[string]func(c *call, array string) pager{
	"ARRAY":    func(c *call, _ string) pager { return c.arrays() },
	"SOURCE":   func(c *call, _ string) pager { return c.sources() },
	"RECIPE":   (*call).recipes,
	"UPLOAD":   (*call).uploads,
	"TEMPLATE": func(c *call, array string) pager { return c.templates(array, client.ListTemplatesParams{}) },
	"ARRIVAL":  func(c *call, array string) pager { return c.arrivals(array, client.ListArrivalsParams{}) },
	"JOB":      func(c *call, array string) pager { return c.jobs(array, client.ListJobsParams{}) },
}

func completeArgument(cmd *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
	return complete(cmd, placeholderAt(cmd, len(args)), args, typed)
}

// complete offers what may stand for a placeholder. It fails silently, as there is nowhere to complain.
func complete(cmd *cobra.Command, placeholder string, args []string, typed string) (names []string, _ cobra.ShellCompDirective) {
	if slices.Contains([]string{"FILE", "PICKS", "WAVEFORM"}, placeholder) {
		return nil, cobra.ShellCompDirectiveDefault
	}
	if placeholder == "CLASSIFIER" {
		return classifierNames, cobra.ShellCompDirectiveNoFileComp
	}
	fetch := namesOf[placeholder]
	if fetch == nil {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	ctx, cancel := context.WithTimeout(cmd.Context(), completionTimeout)
	defer cancel()
	c, err := newCall(ctx, cmd, 0)
	if err != nil {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	defer c.close()

	var array string
	if len(args) > 0 && placeholderAt(cmd, 0) == "ARRAY" {
		array = args[0]
	}
	items, _ := list[struct{ ID, Name, Kind, State string }](0, fetch(c, array))
	for _, item := range values(items) {
		name, description := item.Name, strings.TrimSpace(item.Kind+" "+item.State)
		if item.ID != "" {
			name, description = item.ID, item.Name+description
		}
		if strings.HasPrefix(name, typed) {
			names = append(names, strings.TrimSuffix(cobra.CompletionWithDesc(clean(name), clean(description)), "\t"))
		}
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}
