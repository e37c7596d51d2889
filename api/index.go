package api

import (
	"fmt"
	"net/http"

	"plat/features"
	"plat/index"
	"plat/internal/fault"
	"plat/internal/geometry/geo"
)

func (s *Server) describeIndex(c *call) error {
	collection, err := c.collection()
	if err != nil {
		return err
	}
	tree, level, window := collection.Index(), c.query.integer("level", 0, -1), c.query.bbox()
	stats := tree.Stats()
	switch {
	case c.query.err != nil:
		return c.query.err
	case window != nil && level < 0:
		return fault.Invalid("bbox selects the nodes of one level, so it needs level")
	case window != nil && window.South > window.North:
		return fault.Invalid("bbox is west,south,east,north, with south at most north")
	case level >= stats.Height:
		return fault.Invalid("level is %d, but the levels run from 0, the root, to %d, the leaves", level, stats.Height-1)
	case level >= 0:
		return c.sendLevel(tree, level, window)
	}
	return c.sendJSON(http.StatusOK, jsonType, object{
		"kind": tree.Kind(), "entries": tree.Len(), "height": stats.Height, "nodes": stats.Nodes, "leaves": stats.Leaves,
		"fill": stats.Fill, "overlap": stats.Overlap, "duplication": stats.Duplication, "bytes": stats.Bytes,
	})
}

func (c *call) sendLevel(tree *index.Tree, level int, window *features.Box) error {
	r, n := c.reply(http.StatusOK, geoJSONType), 0
	r.text(`{"type":"FeatureCollection","features":[`)
	for b, entries := range tree.Level(level) {
		west, south, east, north := float64(b.MinX), float64(b.MinY), float64(b.MaxX), float64(b.MaxY)
		if window != nil && apart(window, west, south, east, north) {
			continue
		}
		// A polygon even when it is flat, so that a client has one kind of thing to draw.
		ring := []geo.Point{{X: west, Y: south}, {X: east, Y: south}, {X: east, Y: north}, {X: west, Y: north}, {X: west, Y: south}}
		outline := geo.Geometry{Kind: geo.KindPolygon, XY: ring, Ends: []int32{5}, Polygons: []int32{1}}
		r.comma(n)
		n++
		r.out = fmt.Appendf(r.out, `{"type":"Feature","id":%d,"properties":{"level":%d,"entries":%d},"geometry":`, n, level, entries)
		r.out = append(outline.AppendGeoJSON(r.out), '}')
		if err := r.flushIfFull(); err != nil {
			return err
		}
	}
	r.text("]}\n")
	return r.finish()
}

// apart reports whether a box misses a window, which may cross the antimeridian.
func apart(window *features.Box, west, south, east, north float64) bool {
	tooWest, tooEast := east < window.West, west > window.East
	if north < window.South || south > window.North {
		return true
	} else if window.West > window.East {
		return tooWest && tooEast
	}
	return tooWest || tooEast
}
