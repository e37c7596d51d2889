package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"plat/cmd/plat/internal/compare/similarity"
	"plat/cmd/plat/internal/terminal"
	"plat/index/similar"
	"plat/ingest"
)

// likenessFlags turn `index compare` from the boxes to the similarity indexes. They mean what the parameters
// of /collections/{c}/similar do.
type likenessFlags struct {
	by, scale, orientation string
	values                 []string
}

func (l *likenessFlags) register(flags *pflag.FlagSet) {
	flags.StringVar(&l.by, "by", "", "compare similarity indexes, by this `likeness`: values, shape or route")
	flags.StringSliceVar(&l.values, "values", nil, "the `names` of numeric properties, or of one that holds arrays")
	flags.StringVar(&l.scale, "scale", "", "the `scale` of --values: z, rank or none (default z, or none for arrays)")
	flags.StringVar(&l.orientation, "orientation", "", "the `turn` of shapes: any or fixed (default any)")
}

func (l *likenessFlags) given() bool {
	return l.by != "" || l.values != nil || l.scale != "" || l.orientation != ""
}

// settle fills in --by, and refuses flags that contradict each other.
func (l *likenessFlags) settle(flags *pflag.FlagSet) error {
	if l.by == "" && l.values != nil {
		l.by = "values"
	}
	switch {
	case !slices.Contains([]string{"", "values", "shape", "route"}, l.by):
		return fmt.Errorf("--by is %q; it must be values, shape or route", l.by)
	case !slices.Contains([]string{"", "z", "rank", "none"}, l.scale):
		return fmt.Errorf("--scale is %q; it must be z, rank or none", l.scale)
	case !slices.Contains([]string{"", "any", "fixed"}, l.orientation):
		return fmt.Errorf("--orientation is %q; it must be any or fixed", l.orientation)
	case l.by == "values" && (len(l.values) == 0 || slices.Contains(l.values, "")):
		return errors.New("--values must name numeric properties, as in --values price,rooms, or one that holds arrays")
	case l.by != "values" && l.values != nil:
		return fmt.Errorf("--values does not go with --by %s", l.by)
	case l.by != "values" && l.scale != "":
		return errors.New("--scale needs --values")
	case l.by != "shape" && l.orientation != "":
		return errors.New("--orientation needs --by shape")
	case flags.Changed("window") || flags.Changed("split-policies"):
		return errors.New("--window and --split-policies are for boxes, and do not go with --by or --values")
	}
	return nil
}

func (l *likenessFlags) read(ctx context.Context, path string, options ingest.Options) (*similarity.Workload, error) {
	options.Context = ctx
	reader := ingest.Open(path, options)
	defer reader.Close()
	switch l.by {
	case "shape":
		return similarity.Shapes(ctx, reader.Features(), l.orientation == "fixed")
	case "route":
		return similarity.Routes(ctx, reader.Features())
	}
	return similarity.Values(ctx, reader.Features(), l.values, similarity.Scale(l.scale))
}

func compareSimilarity(cmd *cobra.Command, path string, options ingest.Options, l *likenessFlags, asJSON bool) error {
	if err := l.settle(cmd.Flags()); err != nil {
		return err
	}
	workload, err := l.read(cmd.Context(), path, options)
	if err != nil {
		return unreadable(path, err)
	}
	out := cmd.OutOrStdout()
	if asJSON {
		return printSimilarityJSON(cmd.Context(), out, l.by, workload)
	}
	printWorkload(out, l.by, workload)
	// The columns have fixed widths, so that each row can be shown as soon as it is measured.
	terminal.Say(out, "%-16s %10s %10s %12s %12s %12s", "kind", "build ms", "memory MB", "nodes read", "distances",
		"query µs")
	var quickest, auto similarity.Result
	for r, err := range workload.Results(cmd.Context()) {
		if err != nil {
			return err
		}
		terminal.Say(out, "%-16s %10.1f %10.2f %12.1f %12.1f %12.1f", r.Kind, r.Build.Seconds()*1e3,
			float64(r.Bytes)/(1<<20), r.NodesRead, r.DistancesComputed, r.Query.Seconds()*1e6)
		if r.Kind == similar.Auto {
			auto = r
		} else if quickest.Kind == "" || r.Query < quickest.Query {
			quickest = r
		}
	}
	terminal.Say(out, "\nEvery kind gave the scan's answers.")
	terminal.Say(out, "The quickest here was %s, and auto picks %s.", quickest.Kind, auto.Built)
	return nil
}

func printSimilarityJSON(ctx context.Context, out io.Writer, by string, w *similarity.Workload) error {
	var results []map[string]any
	for r, err := range w.Results(ctx) {
		if err != nil {
			return err
		}
		results = append(results, map[string]any{
			"kind":              r.Kind,
			"built":             r.Built,
			"buildMilliseconds": r.Build.Seconds() * 1e3,
			"bytes":             r.Bytes,
			"nodesRead":         r.NodesRead,
			"distancesComputed": r.DistancesComputed,
			"microseconds":      r.Query.Seconds() * 1e6,
		})
	}
	return printJSON(out, map[string]any{"by": by, "features": w.Count, "skipped": w.Skipped, "results": results})
}

func printWorkload(out io.Writer, by string, w *similarity.Workload) {
	facts := []string{"By " + by, fmt.Sprintf("features: %d", w.Count), fmt.Sprintf("skipped: %d", w.Skipped)}
	if w.Dimensions > 0 {
		facts = append(facts, fmt.Sprintf("dimensions: %d", w.Dimensions))
	}
	if w.Scale != "" {
		facts = append(facts, fmt.Sprintf("scale: %s", w.Scale))
	}
	terminal.Say(out, "%s.", strings.Join(facts, "; "))
	terminal.Say(out, "Each query finds the %d most like a feature. The figures are means of %d.",
		similarity.Neighbours, w.Queries)
	terminal.Say(out, "The data is %.2f MB, which counts in a kind's memory if it keeps a copy.\n",
		float64(w.Bytes)/(1<<20))
}
