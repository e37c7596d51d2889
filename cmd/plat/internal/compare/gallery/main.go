// Command gallery draws the leaves of every kind of index over one file, as SVG.
//
//	go run ./cmd/plat/internal/compare/gallery examples/places.geojson > docs/indexes.svg
package main

import (
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"strings"

	"plat/cmd/plat/internal/compare"
	"plat/index"
	"plat/ingest"
)

// A panel is the world, at a pixel to a degree.
const (
	width, height = 360, 150
	// top is the latitude of a panel's upper edge.
	top     = 85
	caption = 24
	gap     = 12
	columns = 3
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: gallery FILE")
	}
	entries, err := compare.ReadBoxes(os.Args[1], ingest.Options{})
	if err != nil {
		log.Fatal(err)
	}
	swap := func(i, k int) { entries[i], entries[k] = entries[k], entries[i] }
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(entries), swap)
	kinds := index.Kinds()
	rows := (len(kinds) + columns - 1) / columns
	fmt.Printf(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %d %d" font-family="sans-serif" font-size="14">`+"\n",
		columns*(width+gap)+gap, rows*(height+caption)+gap)
	fmt.Println(`<rect width="100%" height="100%" fill="#fff"/>`)
	fmt.Printf(`<defs><path id="data" d="%s" stroke="#555" stroke-linecap="round" stroke-width="1.2"/></defs>`+"\n",
		dots(entries))
	for i, kind := range kinds {
		tree, err := build(kind, entries)
		if err != nil {
			log.Fatal(err)
		}
		drawPanel(tree, gap+i%columns*(width+gap), caption+i/columns*(height+caption))
	}
	fmt.Println("</svg>")
}

// build does as the server does.
func build(kind index.Kind, entries []index.Entry) (*index.Tree, error) {
	options := index.Options{Kind: kind, Domain: index.Box{MinX: -180, MinY: -180, MaxX: 180, MaxY: 180}}
	if kind.HasOwnPacking() {
		return index.Load(entries, options)
	}
	tree, err := index.New(options)
	if err != nil {
		return nil, err
	}
	for _, e := range entries {
		tree.Insert(e)
	}
	return tree, nil
}

func dots(entries []index.Entry) string {
	var path strings.Builder
	for _, e := range entries {
		fmt.Fprintf(&path, "M%.1f %.1fh0", (e.Box.MinX+e.Box.MaxX)/2+180, top-(e.Box.MinY+e.Box.MaxY)/2)
	}
	return path.String()
}

func rectangles(boxes []index.Box) string {
	var path strings.Builder
	for _, b := range boxes {
		fmt.Fprintf(&path, "M%.1f %.1fH%.1fV%.1fH%.1fz", b.MinX+180, top-b.MinY, b.MaxX+180, top-b.MaxY, b.MinX+180)
	}
	return path.String()
}

func drawPanel(tree *index.Tree, x, y int) {
	fmt.Printf(`<text x="%d" y="%d">%s</text>`+"\n", x, y-6, tree.Kind())
	fmt.Printf(`<svg x="%d" y="%d" width="%d" height="%d" stroke-width="0.6">`+"\n", x, y, width, height)
	fmt.Println(`<use href="#data"/>`)
	if tree.Kind() == index.Grid {
		for strip := range tree.Cells(0) {
			fmt.Printf(`<path d="%s" fill="none" stroke="#e8a33d" stroke-width="0.3"/>`+"\n", rectangles(strip.Boxes))
		}
	}
	hue := 0
	for cell := range tree.Cells(tree.Stats().Height - 1) {
		style := `fill="#6b46c1" fill-opacity="0.06" stroke="#6b46c1"`
		if tree.Kind() == index.UB {
			// Outlines would part the rectangles of one leaf.
			style = fmt.Sprintf(`fill="hsl(%d 70%% 50%%)" fill-opacity="0.35"`, hue%360)
			hue += 137
		}
		fmt.Printf(`<path d="%s" %s/>`+"\n", rectangles(cell.Boxes), style)
	}
	fmt.Println(`<rect width="100%" height="100%" fill="none" stroke="#bbb"/></svg>`)
}
