package main

import (
	"cmp"
	"net/http"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"plat/cmd/plat/internal/client"
)

func listCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "list", Short: "List the collections", Args: cobra.NoArgs}
	return readingTarget().bind(cmd, func(c *client.Client, _ []string) error {
		var answer struct {
			Collections []struct {
				ID, Index, Problem string
				Count              int
				GeometryTypes      []string
			}
		}
		if err := c.JSON(cmd.Context(), http.MethodGet, "/collections", nil, nil, &answer); err != nil {
			return err
		}
		table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
		say(table, "NAME\tFEATURES\tINDEX\tGEOMETRY")
		for _, each := range answer.Collections {
			geometry := cmp.Or(printable(each.Problem), strings.Join(each.GeometryTypes, ", "))
			say(table, "%s\t%d\t%s\t%s", each.ID, each.Count, each.Index, geometry)
		}
		return table.Flush()
	})
}

func dropCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "drop COLLECTION...", Short: "Delete collections", Args: cobra.MinimumNArgs(1)}
	return new(target).bind(cmd, func(c *client.Client, names []string) error {
		for _, name := range names {
			if err := c.JSON(cmd.Context(), http.MethodDelete, client.CollectionPath(name), nil, nil, nil); err != nil {
				return err
			}
			say(cmd.OutOrStdout(), "dropped %s", name)
		}
		return nil
	})
}
