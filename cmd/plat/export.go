package main

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"plat/cmd/plat/internal/client"
)

var exportFormats = map[string]string{
	".geojson": "geojson", ".json": "geojson", ".ndjson": "ndjson", ".geojsonl": "ndjson", ".jsonl": "ndjson", ".csv": "csv", ".pmtiles": "pmtiles",
}

func exportCommand() *cobra.Command {
	var output, maxZoom string
	cmd := &cobra.Command{Use: "export COLLECTION -o FILE", Short: "Write a collection to a file", Args: cobra.ExactArgs(1)}
	cmd.Flags().StringVarP(&output, "output", "o", "", "the `file`: .geojson, .ndjson, .csv or .pmtiles; - is GeoJSON on standard output")
	cmd.Flags().StringVar(&maxZoom, "max-zoom", "", "the deepest `zoom` of a .pmtiles file (default: 14, or less for data that covers much of the world)")
	return new(target).bind(cmd, func(c *client.Client, names []string) error {
		format := exportFormats[strings.ToLower(filepath.Ext(output))]
		if output == "-" {
			format = "geojson"
		} else if format == "" {
			return fmt.Errorf("name a file with -o that ends in .geojson, .ndjson, .csv or .pmtiles, not %q", output)
		}
		query := url.Values{"f": {format}}
		if maxZoom != "" {
			query.Set("max-zoom", maxZoom)
		}
		return download(cmd, c, client.CollectionPath(names[0])+"/export", query, output)
	})
}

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
