package main

import (
	"archive/zip"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"plat/cmd/plat/internal/client"
	"plat/ingest"
)

// exportFormats returns the value of the parameter f for each last extension of a file's name.
func exportFormats() map[string]string {
	formats := map[string]string{
		".geojson":  "geojson",
		".json":     "geojson",
		".ndjson":   "ndjson",
		".geojsonl": "ndjson",
		".jsonl":    "ndjson",
		".csv":      "csv",
		".pmtiles":  "pmtiles",
	}
	for _, format := range ingest.OutputFormats() {
		formats[filepath.Ext(format.Extension)] = format.Name
	}
	return formats
}

func exportExtensions() string { return strings.Join(slices.Sorted(maps.Keys(exportFormats())), ", ") }

func exportFormat(output string) (string, error) {
	if output == "-" {
		return "geojson", nil
	}
	extension := strings.ToLower(filepath.Ext(output))
	if extension == ".shp" {
		return "", fmt.Errorf("a shapefile is several files, which come in a zip; use -o %q, and unzip that", output+".zip")
	}
	format, known := exportFormats()[extension]
	if !known {
		return "", fmt.Errorf("name a file with -o that ends in one of %s, not %q", exportExtensions(), output)
	}
	return format, nil
}

func exportCommand() *cobra.Command {
	var output, maxZoom string
	cmd := &cobra.Command{
		Use:   "export COLLECTION -o FILE",
		Short: "Write a collection to a file",
		Args:  cobra.ExactArgs(1),
	}
	cmd.Flags().StringVarP(&output, "output", "o", "",
		"the `file`: "+exportExtensions()+" (a shapefile); - is GeoJSON on standard output")
	cmd.Flags().StringVar(&maxZoom, "max-zoom", "",
		"the deepest `zoom` of a .pmtiles file (default: 14, or less for data that covers much of the world)")
	return readingTarget().bind(cmd, func(c *client.Client, names []string) error {
		format, err := exportFormat(output)
		if err != nil {
			return err
		}
		query := url.Values{"f": {format}}
		if maxZoom != "" {
			query.Set("max-zoom", maxZoom)
		}
		answer, err := c.Do(cmd.Context(), http.MethodGet, client.CollectionPath(names[0])+"/export", query, nil)
		if err != nil {
			return err
		}
		defer func() { _ = answer.Close() }()
		if err := deliver(cmd, answer, output); err != nil {
			return err
		}
		printLosses(cmd.ErrOrStderr(), answer.Header.Values("Plat-Warning"), output)
		return nil
	})
}

// printLosses tells what the format could not hold. The headers give only the kinds; a zip has the details.
func printLosses(out io.Writer, kinds []string, output string) {
	if len(kinds) == 0 {
		return
	}
	say(out, "  warning: %s", printable(strings.Join(kinds, ", ")))
	for line := range strings.Lines(zippedNotes(output)) {
		line = strings.TrimRight(line, "\r\n")
		if line != "" {
			say(out, "  %s", printable(line))
		}
	}
}

// zippedNotes returns the warnings in a zipped shapefile, or "" for any other file.
func zippedNotes(path string) string {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return "" // To open a pipe would wait for a writer.
	}
	archive, err := zip.OpenReader(path)
	if err != nil {
		return ""
	}
	defer func() { _ = archive.Close() }()
	notes, _ := fs.ReadFile(archive, "WARNINGS.txt")
	return string(notes)
}
