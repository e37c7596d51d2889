package main

import (
	"net/http"

	"github.com/spf13/cobra"

	"plat/cmd/plat/internal/client"
)

// healthCommand is for a container, which has no curl.
func healthCommand() *cobra.Command {
	var server string
	cmd := &cobra.Command{Use: "health", Short: "Succeed if a server is ready", Args: cobra.NoArgs}
	cmd.Flags().StringVar(&server, "server", "http://127.0.0.1:8080", "the server's `URL`")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		c, err := client.New(server, "")
		if err != nil {
			return err
		}
		defer c.Close()
		return c.JSON(cmd.Context(), http.MethodGet, "/readyz", nil, nil, nil)
	}
	return cmd
}
