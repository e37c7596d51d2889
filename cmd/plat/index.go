package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"plat/cmd/plat/internal/client"
	"plat/cmd/plat/internal/compare"
	"plat/cmd/plat/internal/files"
	"plat/cmd/plat/internal/terminal"
	"plat/cmd/plat/internal/usage"
	"plat/ingest"
)

func indexCommand() *cobra.Command {
	var options ingest.Options
	var windowPercent float64
	var splitPolicies, asJSON bool
	var likeness likenessFlags
	maxUnzipped := usage.Size(ingest.DefaultMaxBytes)
	cmd := &cobra.Command{
		Use:     "compare FILE",
		Short:   "Build every kind of index on a file's boxes, values, shapes or routes, and measure each",
		Example: usage.Examples("plat index compare roads.gpkg", "plat index compare houses.csv --values price,rooms"),
		Args:    usage.Takes(1, 1, "one file"),
		RunE: func(cmd *cobra.Command, paths []string) error {
			if err := files.CheckInput(paths[0]); err != nil {
				return err
			}
			options.MaxBytes = int64(maxUnzipped)
			if likeness.given() {
				return compareSimilarity(cmd, paths[0], options, &likeness, asJSON)
			}
			if !(windowPercent > 0 && windowPercent <= 100) {
				return errors.New("--window must be above 0 and at most 100")
			}
			entries, err := compare.ReadBoxes(paths[0], options)
			if err != nil {
				return unreadable(paths[0], err)
			}
			report, err := compare.NewWorkload(entries, windowPercent/100).Report(cmd.Context(), splitPolicies)
			if err != nil {
				return err
			}
			if asJSON {
				return printJSON(cmd.OutOrStdout(), report)
			}
			report.Print(cmd.OutOrStdout(), windowPercent)
			return nil
		},
	}
	flags := cmd.Flags()
	flags.Float64Var(&windowPercent, "window", 0.01, "the `percentage` of the extent that a window covers")
	flags.BoolVar(&splitPolicies, "split-policies", false, "add Hilbert trees with 1-to-2, 3-to-4 and 4-to-5 splits")
	flags.BoolVar(&asJSON, "json", false, "print the figures as JSON")
	likeness.register(flags)
	reading := map[string]*string{
		"source-crs":       &options.SourceCRS,
		"encoding":         &options.Encoding,
		"layer":            &options.Layer,
		"geometry-columns": &options.GeometryColumns,
		"antimeridian":     &options.Antimeridian,
	}
	for _, option := range uploadOptions {
		if value := reading[option.name]; value != nil {
			flags.StringVar(value, option.name, "", option.usage)
		}
	}
	flags.BoolVar(&options.SkipInvalid, "skip-invalid", false, "leave out bad features instead of failing")
	flags.Var(&maxUnzipped, "max-unzipped", maxUnzippedUsage)
	return usage.Group(&cobra.Command{Use: "index", Short: "Find out which index suits your data"}, cmd)
}

// unreadable is the error for a file that the command reads itself, not through a server.
func unreadable(path string, err error) error {
	return fmt.Errorf("%s: %s", terminal.Shown(path), client.AsFlags(err.Error()))
}

func printJSON(out io.Writer, document any) error {
	encoder := json.NewEncoder(out)
	encoder.SetIndent("", "  ")
	return encoder.Encode(document)
}
