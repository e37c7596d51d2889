package api

import (
	"math"
	"slices"

	"plat/api/internal/call"
	"plat/api/internal/encode"
	"plat/features"
	"plat/index"
	"plat/internal/fault"
)

func (s *Server) describeIndex(c *call.Call) error {
	collection, err := c.Collection()
	if err != nil {
		return err
	}
	const noLevel = -1
	level := c.Query.Integer("level", 0, noLevel)
	window := c.Query.BBox()
	if err := c.Query.Err(); err != nil {
		return err
	}
	tree := collection.Index()
	switch {
	case window != nil && level == noLevel:
		return fault.Invalid("bbox selects the nodes of one level, so it needs level")
	case window != nil && window.South > window.North:
		return fault.Invalid("bbox is west,south,east,north, with south at most north")
	case level != noLevel:
		return sendLevel(c, tree, level, window)
	case c.IsHead():
		return c.SendHead(call.JSONType)
	}
	stats := tree.Stats()
	document := object{
		"kind":        tree.Kind(),
		"entries":     tree.Len(),
		"height":      stats.Height,
		"nodes":       stats.Nodes,
		"leaves":      stats.Leaves,
		"fill":        stats.Fill,
		"overlap":     stats.Overlap,
		"duplication": stats.Duplication,
		"bytes":       stats.Bytes,
	}
	for name, figure := range tree.Figures() {
		document[name] = figure
	}
	return c.SendJSON(document)
}

// sendLevel answers with the nodes that meet the window, or with all if it is nil.
func sendLevel(c *call.Call, tree *index.Tree, level int, window *features.Box) error {
	if err := checkLevel(tree, level); err != nil {
		return err
	}
	if c.IsHead() {
		return c.SendHead(encode.GeoJSONType)
	}
	nodes := func(yield func([]features.Box, int) bool) {
		for cell := range tree.Cells(level) {
			boxes := onTheGlobe(cell.Boxes)
			inView := func(box features.Box) bool { return window == nil || !misses(box, *window) }
			if slices.ContainsFunc(boxes, inView) && !yield(boxes, cell.Entries) {
				return
			}
		}
	}
	return encode.IndexNodes(c, level, nodes)
}

// onTheGlobe cuts off what no stored position can be in, since a quadtree's squares reach past the poles.
func onTheGlobe(boxes []index.Box) []features.Box {
	const margin = 0.002 // A position may be half that far past an edge.
	limit := func(v, edge float32) float64 {
		if math.Abs(float64(v)) <= float64(edge)+margin {
			return float64(v)
		}
		return math.Copysign(float64(edge), float64(v))
	}
	var kept []features.Box
	for _, b := range boxes {
		if b.Intersects(index.Box{MinX: -180 - margin, MinY: -90 - margin, MaxX: 180 + margin, MaxY: 90 + margin}) {
			kept = append(kept, features.Box{
				West: limit(b.MinX, 180), South: limit(b.MinY, 90),
				East: limit(b.MaxX, 180), North: limit(b.MaxY, 90),
			})
		}
	}
	return kept
}

// checkLevel refuses a level below the leaves. It measures the whole tree only if the level has no node.
func checkLevel(tree *index.Tree, level int) error {
	for range tree.Cells(level) {
		return nil
	}
	if height := tree.Stats().Height; level >= height {
		return fault.Invalid("level is %d, but the levels run from 0, the root, to %d, the leaves", level, height-1)
	}
	return nil
}

// misses reports whether a box lies apart from a window, which may cross the antimeridian.
func misses(box, window features.Box) bool {
	if box.North < window.South || box.South > window.North {
		return true
	}
	tooWest := box.East < window.West
	tooEast := box.West > window.East
	if window.West > window.East {
		return tooWest && tooEast
	}
	return tooWest || tooEast
}
