package api

import (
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
	return c.SendJSON(object{
		"kind":        tree.Kind(),
		"entries":     tree.Len(),
		"height":      stats.Height,
		"nodes":       stats.Nodes,
		"leaves":      stats.Leaves,
		"fill":        stats.Fill,
		"overlap":     stats.Overlap,
		"duplication": stats.Duplication,
		"bytes":       stats.Bytes,
	})
}

// sendLevel answers with the nodes that meet the window, or with all if it is nil.
func sendLevel(c *call.Call, tree *index.Tree, level int, window *features.Box) error {
	if err := checkLevel(tree, level); err != nil {
		return err
	}
	if c.IsHead() {
		return c.SendHead(encode.GeoJSONType)
	}
	nodes := func(yield func(features.Box, int) bool) {
		for b, entries := range tree.Level(level) {
			box := features.Box{
				West: float64(b.MinX), South: float64(b.MinY),
				East: float64(b.MaxX), North: float64(b.MaxY),
			}
			if window != nil && misses(box, *window) {
				continue
			}
			if !yield(box, entries) {
				return
			}
		}
	}
	return encode.IndexNodes(c, level, nodes)
}

// checkLevel refuses a level below the leaves. It measures the whole tree only if the level has no node.
func checkLevel(tree *index.Tree, level int) error {
	for range tree.Level(level) {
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
