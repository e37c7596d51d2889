package main

import (
	"net/http"

	"github.com/spf13/cobra"

	"plat/cmd/plat/internal/client"
	"plat/cmd/plat/internal/terminal"
	"plat/cmd/plat/internal/usage"
)

func repackCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "repack COLLECTION...",
		Short:   "Store collections again with neighbours together, after many single inserts",
		Example: usage.Examples("plat repack roads"),
		Args:    usage.Takes(1, usage.Unlimited, "the collections to repack"),
	}
	return new(target).bind(cmd, func(c *client.Client, names []string) error {
		for _, name := range names {
			path := client.CollectionPath(name) + "/repack"
			if err := c.JSON(cmd.Context(), http.MethodPost, path, nil, nil, nil); err != nil {
				return explainMissing(cmd.Context(), c, name, err)
			}
			terminal.Say(cmd.OutOrStdout(), "repacked %s", name)
		}
		return nil
	})
}
