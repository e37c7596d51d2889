package main

import (
	"errors"
	"fmt"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"plat/cmd/plat/internal/compare"
	"plat/index"
	"plat/ingest"
)

func indexCommand() *cobra.Command {
	var options ingest.Options
	var windowPercent float64
	var splitPolicies bool
	var likeness likenessFlags
	cmd := &cobra.Command{
		Use:   "compare FILE",
		Short: "Build every kind of index on a file's boxes, values, shapes or routes, and measure each",
		Args:  cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, paths []string) error {
			if likeness.given() {
				return compareSimilarity(cmd, paths[0], options, &likeness)
			}
			if !(windowPercent > 0 && windowPercent <= 100) {
				return errors.New("--window must be above 0 and at most 100")
			}
			entries, err := readBoxes(paths[0], options)
			if err != nil {
				return fmt.Errorf("%s: %w", paths[0], err)
			}
			out := cmd.OutOrStdout()
			say(out, "%d boxes, shuffled. Each query shows the nodes visited and the time, on average.", len(entries))
			say(out, "Windows cover %v%% of the extent, nearest finds %d, and the join is of the tree with itself.\n",
				windowPercent, compare.Neighbours)
			workload := compare.NewWorkload(entries, windowPercent/100)
			return printComparison(cmd, workload, compare.Contenders(splitPolicies))
		},
	}
	flags := cmd.Flags()
	flags.Float64Var(&windowPercent, "window", 0.01, "the `percentage` of the extent that a window covers")
	flags.BoolVar(&splitPolicies, "split-policies", false, "add Hilbert trees with 1-to-2, 3-to-4 and 4-to-5 splits")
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

func readBoxes(path string, options ingest.Options) (entries []index.Entry, err error) {
	reader := ingest.Open(path, options)
	defer reader.Close()
	for batch, err := range reader.Features() {
		if err != nil {
			return nil, err
		}
		for _, f := range batch {
			if b := f.Geometry.Bounds(); b != nil {
				box := index.Enclose(b.West, b.South, b.East, b.North)
				entries = append(entries, index.Entry{ID: uint64(len(entries)), Box: box})
			}
		}
	}
	if len(entries) == 0 {
		return nil, errors.New("no feature has a position")
	}
	return entries, nil
}

func printComparison(cmd *cobra.Command, workload *compare.Workload, contenders []index.Options) error {
	table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', tabwriter.AlignRight)
	say(table, "kind\tbuilt by\tbuild ms\tfill\tcopies\tmemory MB\t"+
		"point\tµs\twindow\tµs\tnearest\tµs\tdepth-first\tµs\tjoin\tms\t")
	found := -1
	for _, method := range []string{"insertion", "bulk"} {
		for _, options := range contenders {
			name := string(options.Kind)
			if options.Siblings > 0 && method == "bulk" {
				continue
			}
			if options.Siblings > 0 {
				name = fmt.Sprintf("%s %d-to-%d", name, options.Siblings, options.Siblings+1)
			}
			r, err := workload.Run(options, method == "bulk")
			err = errors.Join(err, cmd.Context().Err())
			if err != nil {
				return err
			}
			if found >= 0 && r.Found != found {
				return fmt.Errorf("%s found %d results and the others %d; please report this", name, r.Found, found)
			}
			found = r.Found
			row := fmt.Sprintf("%s\t%s\t%.1f\t%.0f%%\t%.2f\t%.1f\t", name, method,
				r.Build.Seconds()*1e3, 100*r.Stats.Fill, r.Stats.Duplication, float64(r.Stats.Bytes)/(1<<20))
			for _, cost := range []compare.Cost{r.Point, r.Window, r.Nearest, r.DepthFirst} {
				row += fmt.Sprintf("%.1f\t%.1f\t", cost.Visits, cost.Time.Seconds()*1e6)
			}
			say(table, "%s%.0f\t%.1f\t", row, r.Join.Visits, r.Join.Time.Seconds()*1e3)
		}
	}
	return table.Flush()
}
