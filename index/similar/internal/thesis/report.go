package main

import (
	"fmt"
	"slices"
	"strings"
)

// report is the Markdown tables: the accesses of each query, and then what explains them.
func report(results []result) string {
	var out strings.Builder
	for query := range queries {
		writeAccesses(&out, results, query)
	}
	for _, f := range figures {
		writeHead(&out, f.title, treeNames())
		for _, r := range results {
			writeRow(&out, r.name, r.cells(f.of))
		}
	}
	writeSavings(&out, results)
	return strings.TrimPrefix(out.String(), "\n")
}

var figures = []struct {
	title string
	of    func(*trial) float64
}{
	{"Height", func(t *trial) float64 { return float64(t.height) }},
	{"Blocks", func(t *trial) float64 { return float64(t.blocks) }},
	{"Supernodes", func(t *trial) float64 { return float64(t.supernodes) }},
	{"Directory blocks whose box holds a stored point", func(t *trial) float64 {
		return t.costs[pointStored].directory
	}},
	{"Regions with a radius above 0, %", func(t *trial) float64 {
		return 100 * float64(t.withRadius) / float64(max(t.regions, 1))
	}},
}

func writeAccesses(out *strings.Builder, results []result, query int) {
	writeHead(out, queries[query].name+": page accesses", append(treeNames(), "xtree ÷ xo", "in single runs"))
	for _, r := range results {
		var ratios []float64
		for _, run := range r.runs {
			ratios = append(ratios, run[xTree].costs[query].accesses/run[cornerCut].costs[query].accesses)
		}
		writeRow(out, r.name, append(
			r.cells(func(t *trial) float64 { return t.costs[query].accesses }),
			fmt.Sprintf("%.2f", r.accesses(xTree, query)/r.accesses(cornerCut, query)),
			fmt.Sprintf("%.2f–%.2f", slices.Min(ratios), slices.Max(ratios)),
		))
	}
}

// writeSavings shows what a region gains by its shape alone. The control cannot quite, as its entries are smaller.
func writeSavings(out *strings.Builder, results []result) {
	writeHead(out, "Accesses that a region saves over the same tree's boxes, %: point, stored / absent / 5 nearest",
		treeNames()[cornerCut:])
	for _, r := range results {
		var cells []string
		for tree := cornerCut; tree < treeCount; tree++ {
			cells = append(cells, fmt.Sprintf("%.1f / %.1f / %.1f",
				r.saving(tree, pointStored), r.saving(tree, pointAbsent), r.saving(tree, fiveNearest)))
		}
		writeRow(out, r.name, cells)
	}
}

func (r *result) saving(tree, query int) float64 {
	byBoxes := r.mean(tree, func(t *trial) float64 { return t.costs[query].byBoxes })
	// A search rounds its bounds down, so it may read a hair more than exact boxes would.
	return max(100*(1-r.accesses(tree, query)/byBoxes), 0)
}

func (r *result) cells(figure func(*trial) float64) []string {
	var cells []string
	for tree := range trees {
		cells = append(cells, fmt.Sprintf("%.1f", r.mean(tree, figure)))
	}
	return cells
}

func treeNames() []string {
	var names []string
	for _, tree := range trees {
		names = append(names, tree.name)
	}
	return names
}

func writeHead(out *strings.Builder, title string, columns []string) {
	fmt.Fprintf(out, "\n### %s\n\n", title)
	writeRow(out, "Data", columns)
	writeRow(out, "---", slices.Repeat([]string{"--:"}, len(columns)))
}

func writeRow(out *strings.Builder, name string, cells []string) {
	fmt.Fprintf(out, "| %s | %s |\n", name, strings.Join(cells, " | "))
}
