package encode

import (
	"fmt"
	"iter"
	"net/http"

	"plat/api/internal/call"
	"plat/features"
	"plat/internal/geometry/geo"
)

// IndexNodes answers with one level of a tree as GeoJSON. nodes yields each one's boxes and number of entries.
func IndexNodes(c *call.Call, level int, nodes iter.Seq2[[]features.Box, int]) error {
	r := c.Reply(http.StatusOK, GeoJSONType)
	r.Text(collectionStart)
	count := 0
	for boxes, entries := range nodes {
		separate(r, count)
		count++
		r.Out = fmt.Appendf(r.Out, `{"type":"Feature","id":%d,"properties":{"level":%d,"entries":%d},"geometry":`,
			count, level, entries)
		r.Out = appendOutline(r.Out, boxes)
		r.Text("}")
		if err := r.FlushIfFull(); err != nil {
			return err
		}
	}
	r.Text("]}\n")
	return r.Finish()
}

// appendOutline writes a polygon even for a flat box, so that a client has one kind of thing to draw.
func appendOutline(dst []byte, boxes []features.Box) []byte {
	outline := geo.Geometry{Kind: geo.KindPolygon}
	if len(boxes) > 1 {
		outline.Kind = geo.KindMultiPolygon
	}
	for _, b := range boxes {
		outline.XY = append(outline.XY,
			geo.Point{X: b.West, Y: b.South},
			geo.Point{X: b.East, Y: b.South},
			geo.Point{X: b.East, Y: b.North},
			geo.Point{X: b.West, Y: b.North},
			geo.Point{X: b.West, Y: b.South},
		)
		outline.Ends = append(outline.Ends, int32(len(outline.XY)))
		outline.Polygons = append(outline.Polygons, int32(len(outline.Ends)))
	}
	return outline.AppendGeoJSON(dst)
}
