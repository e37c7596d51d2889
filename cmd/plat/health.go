package main

import (
	"net/http"

	"github.com/spf13/cobra"

	"plat/cmd/plat/internal/client"
	"plat/cmd/plat/internal/usage"
)

// healthCommand is for a container, which has no curl.
func healthCommand() *cobra.Command {
	var server string
	cmd := &cobra.Command{Use: "health", Short: "Succeed if a server is ready", Args: usage.NoArguments}
	cmd.Example = usage.Examples("plat health --server " + defaultServer)
	cmd.Flags().StringVar(&server, "server", defaultServer, "the server's `URL`")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		c, err := client.New(server, "")
		if err != nil {
			return err
		}
		defer c.Close()
		return c.Unrouted(c.JSON(cmd.Context(), http.MethodGet, client.ReadyPath, nil, nil, nil))
	}
	return cmd
}
