package main

import (
	"fmt"
	"math"
	"strings"
)

// The chart has its own background, so it can be read on a page whose colours are not the system's.
const chartHead = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 900 480" width="900" height="480" role="img">
<title>Page accesses of the X-tree and the XO-trees on uniform points, and the speed-ups that the thesis found</title>
<style>
svg { --paper: #fff; --ink: #1f2328; --rule: #d8dee4; --band: #c4cad1; font: 13px sans-serif }
@media (prefers-color-scheme: dark) { svg { --paper: #0d1117; --ink: #e6edf3; --rule: #30363d; --band: #59626d } }
rect { fill: var(--paper) }
text { fill: var(--ink); text-anchor: middle; stroke: var(--paper); stroke-width: 3; paint-order: stroke }
path { fill: none; stroke-linejoin: round }
.start { text-anchor: start } .end { text-anchor: end } .title { font-weight: bold }
.rule { stroke: var(--rule) } .claim { stroke: var(--ink); stroke-dasharray: 2 3 }
</style>
<rect width="900" height="480" rx="6"/>
`

// lines are drawn from the widest to the thinnest, since they often coincide.
var lines = []struct {
	tree  int
	style string
}{
	{xTree, "stroke: var(--band); stroke-width: 11"},
	{control, "stroke: #56b4e9; stroke-width: 6"},
	{cornerCut, "stroke: #d55e00; stroke-width: 3"},
	{ovaloid, "stroke: #f0c020; stroke-width: 3; stroke-dasharray: 4 8"},
	{ovaloidBox, "stroke: var(--ink); stroke-width: 1"},
}

// claims are the greatest speed-ups that the thesis gives for uniform points.
var claims = []struct {
	query   int
	speedUp float64
}{{pointStored, 5.7}, {nearestStored, 3.5}, {rangeWhole, 2.5}, {nearestAbsent, 1.3}}

const (
	panelWidth, panelHeight = 170.0, 160.0
	firstLeft, columnStep   = 66.0, 214.0
	upperTop, lowerTop      = 68.0, 270.0
	mostSpeedUp             = 6
)

// chart has a column for each claim, with the accesses above and the speed-up below. Results are by rising dimensions.
func chart(results []result) string {
	var out strings.Builder
	out.WriteString(chartHead)
	for i, line := range lines {
		left := 130 + 130*float64(i)
		fmt.Fprintf(&out, "<path d=\"M%.0f 20h28\" style=\"%s\"/>\n", left, line.style)
		label(&out, left+35, 24, "start", trees[line.tree].name)
	}
	for i, claim := range claims {
		left := firstLeft + columnStep*float64(i)
		label(&out, left+panelWidth/2, upperTop-14, "title", queries[claim.query].name)
		upper := panel{out: &out, results: results, left: left, top: upperTop}
		upper.draw(roundAbove(mostAccesses(results, claim.query)), 5, func(r *result, tree int) float64 {
			return r.accesses(tree, claim.query)
		})
		lower := panel{out: &out, results: results, left: left, top: lowerTop}
		lower.draw(mostSpeedUp, mostSpeedUp, func(r *result, tree int) float64 {
			return r.accesses(xTree, claim.query) / r.accesses(tree, claim.query)
		})
		y := lower.y(claim.speedUp / mostSpeedUp)
		lower.rule(y, "claim")
		label(&out, left+panelWidth, y-5, "end", fmt.Sprintf("thesis: up to %.1f×", claim.speedUp))
	}
	sideLabel(&out, upperTop, "Page accesses")
	sideLabel(&out, lowerTop, "Speed-up over xtree")
	label(&out, 470, 470, "", "Dimensions")
	return out.String() + "</svg>\n"
}

func mostAccesses(results []result, query int) float64 {
	most := 0.0
	for _, r := range results {
		for _, line := range lines {
			most = max(most, r.accesses(line.tree, query))
		}
	}
	return most
}

// roundAbove returns a number, not below x, whose fifths are round.
func roundAbove(x float64) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(x/5)))
	return 5 * unit * math.Ceil(x/5/unit)
}

type panel struct {
	out       *strings.Builder
	results   []result
	left, top float64
}

func (p panel) x(dimensions int) float64 {
	return p.left + panelWidth*float64(dimensions)/float64(p.results[len(p.results)-1].dimensions)
}

// y is given a share of the height.
func (p panel) y(share float64) float64 { return p.top + panelHeight*(1-share) }

func (p panel) rule(y float64, class string) {
	fmt.Fprintf(p.out, "<path class=\"%s\" d=\"M%.0f %.1fh%.0f\"/>\n", class, p.left, y, panelWidth)
}

// draw plots a value of each tree, on a scale from 0 that has so many steps.
func (p panel) draw(most float64, steps int, value func(r *result, tree int) float64) {
	for step := range steps + 1 {
		share := float64(step) / float64(steps)
		p.rule(p.y(share), "rule")
		label(p.out, p.left-6, p.y(share)+4, "end", fmt.Sprintf("%.4g", most*share))
	}
	for i, r := range p.results {
		if i == 0 || r.dimensions%10 == 0 {
			label(p.out, p.x(r.dimensions), p.y(0)+17, "", fmt.Sprint(r.dimensions))
		}
	}
	for _, line := range lines {
		var points []string
		for _, r := range p.results {
			points = append(points, fmt.Sprintf("%.1f %.1f", p.x(r.dimensions), p.y(value(&r, line.tree)/most)))
		}
		fmt.Fprintf(p.out, "<path d=\"M%s\" style=\"%s\"/>\n", strings.Join(points, "L"), line.style)
	}
}

func label(out *strings.Builder, x, y float64, class, text string) {
	fmt.Fprintf(out, "<text x=\"%.0f\" y=\"%.0f\" class=\"%s\">%s</text>\n", x, y, class, text)
}

func sideLabel(out *strings.Builder, top float64, text string) {
	fmt.Fprintf(out, "<text transform=\"translate(22 %.0f) rotate(-90)\">%s</text>\n", top+panelHeight/2, text)
}
