package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"plat/cmd/plat/internal/compare"
	"plat/ingest"
)

func indexCommand() *cobra.Command {
	var options ingest.Options
	var windowPercent float64
	var splitPolicies, asJSON bool
	var likeness likenessFlags
	cmd := &cobra.Command{
		Use:   "compare FILE",
		Short: "Build every kind of index on a file's boxes, values, shapes or routes, and measure each",
		Args:  cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, paths []string) error {
			if likeness.given() {
				return compareSimilarity(cmd, paths[0], options, &likeness, asJSON)
			}
			if !(windowPercent > 0 && windowPercent <= 100) {
				return errors.New("--window must be above 0 and at most 100")
			}
			entries, err := compare.ReadBoxes(paths[0], options)
			if err != nil {
				return fmt.Errorf("%s: %w", paths[0], err)
			}
			report, err := compare.NewWorkload(entries, windowPercent/100).Report(cmd.Context(), splitPolicies)
			if err != nil {
				return err
			}
			if asJSON {
				return printJSON(cmd.OutOrStdout(), report)
			}
			printComparison(cmd.OutOrStdout(), report, windowPercent)
			return nil
		},
	}
	flags := cmd.Flags()
	flags.Float64Var(&windowPercent, "window", 0.01, "the `percentage` of the extent that a window covers")
	flags.BoolVar(&splitPolicies, "split-policies", false, "add Hilbert trees with 1-to-2, 3-to-4 and 4-to-5 splits")
	flags.BoolVar(&asJSON, "json", false, "print the figures as JSON")
	likeness.register(flags)
	flags.StringVar(&options.SourceCRS, "source-crs", "", "the coordinate `system`, overriding the file's")
	flags.StringVar(&options.Layer, "layer", "", "the `name` of the layer to take from an archive or folder")
	flags.BoolVar(&options.SkipInvalid, "skip-invalid", false, "leave out bad features instead of failing")
	parent := &cobra.Command{
		Use:   "index",
		Short: "Find out which index suits your data",
		// Without these, a mistyped subcommand prints the help and succeeds.
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	parent.AddCommand(cmd)
	return parent
}

func printJSON(out io.Writer, document any) error {
	encoder := json.NewEncoder(out)
	encoder.SetIndent("", "  ")
	return encoder.Encode(document)
}
