package encode

import (
	"fmt"
	"iter"
	"net/http"

	"plat/api/internal/call"
	"plat/features"
	"plat/internal/geometry/geo"
)

// IndexNodes answers with one level of a tree as GeoJSON. nodes yields each one's box and number of entries.
func IndexNodes(c *call.Call, level int, nodes iter.Seq2[features.Box, int]) error {
	r := c.Reply(http.StatusOK, GeoJSONType)
	r.Text(collectionStart)
	count := 0
	for box, entries := range nodes {
		separate(r, count)
		count++
		r.Out = fmt.Appendf(r.Out, `{"type":"Feature","id":%d,"properties":{"level":%d,"entries":%d},"geometry":`,
			count, level, entries)
		r.Out = appendOutline(r.Out, box)
		r.Text("}")
		if err := r.FlushIfFull(); err != nil {
			return err
		}
	}
	r.Text("]}\n")
	return r.Finish()
}

// appendOutline writes a polygon even for a flat box, so that a client has one kind of thing to draw.
func appendOutline(dst []byte, b features.Box) []byte {
	ring := []geo.Point{
		{X: b.West, Y: b.South},
		{X: b.East, Y: b.South},
		{X: b.East, Y: b.North},
		{X: b.West, Y: b.North},
		{X: b.West, Y: b.South},
	}
	outline := geo.Geometry{Kind: geo.KindPolygon, XY: ring, Ends: []int32{5}, Polygons: []int32{1}}
	return outline.AppendGeoJSON(dst)
}
