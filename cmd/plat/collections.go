package main

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"plat/cmd/plat/internal/client"
	"plat/cmd/plat/internal/spelling"
	"plat/cmd/plat/internal/terminal"
	"plat/cmd/plat/internal/usage"
)

func listCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "list", Short: "List the collections", Args: usage.NoArguments}
	cmd.Example = usage.Examples("plat list", "plat list --server "+defaultServer)
	return readingTarget().bind(cmd, func(c *client.Client, _ []string) error {
		collections, err := c.Collections(cmd.Context())
		if err != nil {
			return err
		}
		table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
		terminal.Say(table, "NAME\tFEATURES\tINDEX\tGEOMETRY")
		for _, each := range collections {
			geometry := cmp.Or(each.Problem, strings.Join(each.GeometryTypes, ", "))
			terminal.Say(table, "%s\t%d\t%s\t%s", each.ID, each.Count, each.Index, geometry)
		}
		return table.Flush()
	})
}

func dropCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "drop COLLECTION...",
		Short:   "Delete collections",
		Example: usage.Examples("plat drop roads"),
		Args:    usage.Takes(1, usage.Unlimited, "the collections to delete"),
	}
	return new(target).bind(cmd, func(c *client.Client, names []string) error {
		for _, name := range names {
			err := c.JSON(cmd.Context(), http.MethodDelete, client.CollectionPath(name), nil, nil, nil)
			if err != nil {
				return explainMissing(cmd.Context(), c, name, err)
			}
			terminal.Say(cmd.OutOrStdout(), "dropped %s", name)
		}
		return nil
	})
}

// explainMissing says which collections there are if a request for one found none, and passes any other error on.
func explainMissing(ctx context.Context, c *client.Client, name string, failure error) error {
	if !client.IsNotFound(failure) {
		return failure
	}
	collections, err := c.Collections(ctx)
	if err != nil {
		return err
	}
	var names []string
	for _, each := range collections {
		names = append(names, each.ID)
	}
	if slices.Contains(names, name) {
		return failure
	}
	if len(names) == 0 {
		return fmt.Errorf("there is no collection %q, nor any other; `plat import FILE` makes one", name)
	}
	if guess := spelling.Meant(client.CollectionName(name), names, nil); guess != "" && name != "" {
		return fmt.Errorf("there is no collection %q. Did you mean %s?", name, guess)
	}
	return fmt.Errorf("there is no collection %q; `plat list` shows those that there are", name)
}
