package main

import (
	"errors"
	"net/http"

	"github.com/spf13/cobra"

	"plat/cmd/plat/internal/client"
)

func checkCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "check",
		Short:   "Verify the stored pages, ids and boxes against each other",
		Example: examples("plat check --data plat-data"),
		Args:    noArguments,
	}
	return readingTarget().bind(cmd, func(c *client.Client, _ []string) error {
		var report struct {
			OK          bool
			Problems    []string
			Collections []struct {
				ID       string
				Count    int
				Problems []string
			}
		}
		if err := c.JSON(cmd.Context(), http.MethodGet, "/check", nil, nil, &report); err != nil {
			return c.Unrouted(err)
		}
		for _, each := range report.Collections {
			if len(each.Problems) == 0 {
				say(cmd.OutOrStdout(), "%s: ok, %s", each.ID, counted(each.Count))
			}
			for _, problem := range each.Problems {
				say(cmd.OutOrStdout(), "%s: %s", each.ID, problem)
			}
		}
		for _, problem := range report.Problems {
			say(cmd.OutOrStdout(), "%s", problem)
		}
		if !report.OK {
			return errors.New("the data is damaged; upload those collections again, restore a backup, " +
				"or copy what is sound to a new folder with plat salvage")
		}
		if len(report.Collections) == 0 {
			say(cmd.OutOrStdout(), "ok, no collections")
		}
		return nil
	})
}
