// Thesis repeats the experiments of the XO-tree's thesis, in page accesses. It prints Markdown tables and draws a
// chart. docs/xo-tree.md discusses the results.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// settings are the command's flags.
type settings struct {
	data, chart           string
	points, queries, runs int
}

func main() {
	var s settings
	flag.StringVar(&s.data, "data", "../shared/data", "the `directory` with letters and landsat, as .geojson[.xz]")
	flag.StringVar(&s.chart, "chart", "", "the SVG `file` to write, if any")
	flag.IntVar(&s.points, "points", 10_000, "the points in a uniform set")
	flag.IntVar(&s.queries, "queries", 1000, "the queries of each kind in a run")
	flag.IntVar(&s.runs, "runs", 5, "how often to draw each set, or its order, afresh")
	flag.Parse()
	if err := run(s, os.Stdout, os.Stderr); err != nil {
		fmt.Fprintln(os.Stderr, "thesis:", err)
		os.Exit(1)
	}
}

func run(s settings, tables, progress io.Writer) error {
	if s.points < 1 || s.queries < 1 || s.runs < 1 {
		return errors.New("-points, -queries and -runs must be at least 1")
	}
	var sources []source
	for _, dimensions := range uniformDimensions {
		sources = append(sources, uniform(dimensions, s.points, s.queries))
	}
	for _, name := range []string{"letters", "landsat"} {
		rows, err := readRows(s.data, name)
		if errors.Is(err, fs.ErrNotExist) {
			_, _ = fmt.Fprintf(progress, "Skipping %s, which is not in %s.\n", name, s.data)
			continue
		}
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		sources = append(sources, shuffled(name, rows, s.queries))
	}
	var results []result
	for _, source := range sources {
		_, _ = fmt.Fprintf(progress, "Measuring %s.\n", source.name)
		r, err := measure(source, s.runs)
		if err != nil {
			return fmt.Errorf("%s: %w", source.name, err)
		}
		results = append(results, r)
	}
	if _, err := io.WriteString(tables, report(results)); err != nil {
		return err
	}
	if s.chart == "" {
		return nil
	}
	return os.WriteFile(s.chart, []byte(chart(results[:len(uniformDimensions)])), 0o644)
}
