package main

import (
	"errors"
	"net/http"

	"github.com/spf13/cobra"

	"plat/cmd/plat/internal/client"
	"plat/cmd/plat/internal/terminal"
	"plat/cmd/plat/internal/usage"
)

func checkCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "check",
		Short:   "Verify the stored pages, ids and boxes against each other",
		Example: usage.Examples("plat check --data plat-data"),
		Args:    usage.NoArguments,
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
				terminal.Say(cmd.OutOrStdout(), "%s: ok, %s", each.ID, terminal.Counted(each.Count))
			}
			for _, problem := range each.Problems {
				terminal.Say(cmd.OutOrStdout(), "%s: %s", each.ID, problem)
			}
		}
		for _, problem := range report.Problems {
			terminal.Say(cmd.OutOrStdout(), "%s", problem)
		}
		if !report.OK {
			return errors.New("the data is damaged; upload those collections again, restore a backup, " +
				"or copy what is sound to a new folder with plat salvage")
		}
		if len(report.Collections) == 0 {
			terminal.Say(cmd.OutOrStdout(), "ok, no collections")
		}
		return nil
	})
}
