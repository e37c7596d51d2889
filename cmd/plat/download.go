package main

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"plat/cmd/plat/internal/client"
)

// download saves an answer under a temporary name first, so that a failure leaves no half of a file.
func download(cmd *cobra.Command, c *client.Client, path string, query url.Values, output string) error {
	answer, err := c.Do(cmd.Context(), http.MethodGet, path, query, nil)
	if err != nil {
		return err
	}
	defer func() { _ = answer.Close() }()
	if output == "-" {
		_, err := io.Copy(cmd.OutOrStdout(), answer)
		return err
	}
	partial := fmt.Sprintf("%s.%d.partial", output, os.Getpid())
	file, err := os.Create(partial)
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(partial) }()
	body, done := withProgress(answer, filepath.Base(output), -1)
	size, err := io.Copy(file, body)
	done()
	if err = errors.Join(err, file.Sync(), file.Close()); err != nil {
		return fmt.Errorf("%s was not written: %w", output, err)
	}
	if err := os.Rename(partial, output); err != nil {
		return err
	}
	say(cmd.OutOrStdout(), "wrote %s (%d bytes)", output, size)
	return nil
}
