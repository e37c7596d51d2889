package main

import (
	"fmt"
	"net/url"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"plat/cmd/plat/internal/client"
)

var exportFormats = map[string]string{
	".geojson":  "geojson",
	".json":     "geojson",
	".ndjson":   "ndjson",
	".geojsonl": "ndjson",
	".jsonl":    "ndjson",
	".csv":      "csv",
	".pmtiles":  "pmtiles",
}

func exportCommand() *cobra.Command {
	var output, maxZoom string
	cmd := &cobra.Command{
		Use:   "export COLLECTION -o FILE",
		Short: "Write a collection to a file",
		Args:  cobra.ExactArgs(1),
	}
	cmd.Flags().StringVarP(&output, "output", "o", "",
		"the `file`: .geojson, .ndjson, .csv or .pmtiles; - is GeoJSON on standard output")
	cmd.Flags().StringVar(&maxZoom, "max-zoom", "",
		"the deepest `zoom` of a .pmtiles file (default: 14, or less for data that covers much of the world)")
	return readingTarget().bind(cmd, func(c *client.Client, names []string) error {
		format := exportFormats[strings.ToLower(filepath.Ext(output))]
		if output == "-" {
			format = "geojson"
		}
		if format == "" {
			return fmt.Errorf("name a file with -o that ends in .geojson, .ndjson, .csv or .pmtiles, not %q", output)
		}
		query := url.Values{"f": {format}}
		if maxZoom != "" {
			query.Set("max-zoom", maxZoom)
		}
		return download(cmd, c, client.CollectionPath(names[0])+"/export", query, output)
	})
}
