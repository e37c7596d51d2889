package main

import (
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"plat/cmd/plat/internal/client"
	"plat/cmd/plat/internal/files"
	"plat/cmd/plat/internal/terminal"
	"plat/cmd/plat/internal/usage"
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
		".shp":      "shp",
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
	formats := exportFormats()
	name := strings.ToLower(output)
	format, known := formats[filepath.Ext(name)]
	if !known {
		return "", fmt.Errorf("name a file with -o that ends in one of %s, not %q", exportExtensions(), output)
	}
	if stem, isZip := strings.CutSuffix(name, ".zip"); isZip {
		if inner, known := formats[filepath.Ext(stem)]; known && inner != format {
			return "", fmt.Errorf("only a shapefile is written as a zip; leave .zip off the end of %q", output)
		}
	}
	return format, nil
}

func exportCommand() *cobra.Command {
	var output, format, filter, bbox, maxZoom string
	cmd := &cobra.Command{
		Use:   "export COLLECTION -o FILE",
		Short: "Write a collection to a file",
		Long: "Write a collection to a file, whose extension tells the format. A file that\n" +
			"is there is replaced, once the new one is whole.\n\n" + formatsWritten,
		Example: usage.Examples(
			"plat export roads -o roads.gpkg",
			"plat export roads -o wide.fgb --bbox 2,48,3,49 --filter 'lanes>2'",
			"plat export roads -o roads.pmtiles --max-zoom 12",
		),
		Args: usage.Takes(1, 1, "one collection"),
	}
	cmd.Flags().StringVarP(&output, "output", "o", "",
		"the `file`: "+exportExtensions()+" (a zipped shapefile); - is GeoJSON on standard output")
	cmd.Flags().StringVar(&filter, "filter", "", "write only the features that pass this `CQL2` filter")
	cmd.Flags().StringVar(&bbox, "bbox", "", "write only the features that meet this `box`: west,south,east,north")
	cmd.Flags().StringVar(&maxZoom, "max-zoom", "",
		"the deepest `zoom` of a .pmtiles file (default: 14, or less for data that covers much of the world)")
	cmd.PreRunE = func(cmd *cobra.Command, _ []string) (err error) {
		if output == "" {
			return fmt.Errorf("name the file to write with -o, as in: %s", usage.FirstExample(cmd))
		}
		if err := files.CheckOutput(output); err != nil {
			return err
		}
		format, err = exportFormat(output)
		return err
	}
	return readingTarget().bind(cmd, func(c *client.Client, names []string) error {
		query := url.Values{"f": {format}}
		for name, value := range map[string]string{"filter": filter, "bbox": bbox, "max-zoom": maxZoom} {
			if value != "" {
				query.Set(name, value)
			}
		}
		answer, err := c.Do(cmd.Context(), http.MethodGet, client.CollectionPath(names[0])+"/export", query, nil)
		if err != nil {
			return explainMissing(cmd.Context(), c, names[0], err)
		}
		defer func() { _ = answer.Close() }()
		notes, err := saveExport(cmd, answer, names[0], output)
		if err != nil {
			return err
		}
		printLosses(cmd.ErrOrStderr(), answer.Header, notes)
		return nil
	})
}

// saveExport returns the notes that come with a shapefile.
func saveExport(cmd *cobra.Command, answer io.Reader, collection, output string) (notes string, err error) {
	if strings.EqualFold(filepath.Ext(output), ".shp") {
		return files.UnpackShapefile(cmd.OutOrStdout(), answer, collection, output)
	}
	if err := files.Deliver(cmd, answer, output); err != nil {
		return "", err
	}
	return files.ZippedNotes(output), nil
}

// printLosses tells what the format could not hold. Notes say more than headers, as they name each field.
func printLosses(out io.Writer, header http.Header, notes string) {
	if notes == "" {
		for _, detail := range header.Values("Plat-Warning-Detail") {
			terminal.Say(out, "  warning: %s", detail)
		}
		return
	}
	prefix := "warning: "
	for _, line := range strings.FieldsFunc(notes, func(r rune) bool { return r == '\r' || r == '\n' }) {
		terminal.Say(out, "  %s%s", prefix, line)
		prefix = ""
	}
}
