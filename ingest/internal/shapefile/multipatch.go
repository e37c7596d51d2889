package shapefile

import (
	"fmt"

	"plat/internal/geometry/geo"
)

// The types of a multipatch's parts.
const (
	triangleStrip = iota
	triangleFan
	outerRing
	innerRing
	firstRing
	ring
	triangles
)

// assemblePatches makes a polygon of each triangle and of each outer ring with
// its holes. The surface may be vertical, so the parts' types decide, not containment.
func (p *shapeParser) assemblePatches(partTypes []byte, g *geo.Geometry) error {
	g.Kind = geo.KindMultiPolygon
	takesHoles := false
	for i := range len(partTypes) / 4 {
		start, end := p.flat.PathRange(i)
		kind := le.Uint32(partTypes[4*i:]) & 0xF
		switch kind {
		case triangleStrip, triangleFan, triangles:
			p.addTriangles(g, kind, start, end)
			takesHoles = false
		case outerRing, firstRing, innerRing, ring:
			if start == end {
				continue
			}
			if takesHoles && (kind == innerRing || kind == ring) {
				g.Polygons = g.Polygons[:len(g.Polygons)-1]
			} else {
				takesHoles = kind != ring
			}
			p.copyPart(g, i, 3)
			g.EndPolygon()
		default:
			return fmt.Errorf("part %d of the multipatch has the unknown type %d", i+1, kind)
		}
	}
	return nil
}

func (p *shapeParser) addTriangles(g *geo.Geometry, kind uint32, start, end int) {
	for last := start + 2; last < end; last++ {
		first := last - 2
		if kind == triangleFan {
			first = start
		} else if kind == triangles && (first-start)%3 != 0 {
			continue
		}
		for _, k := range [...]int{first, last - 1, last, first} {
			g.Add(p.flat.XY[k], p.flat.Height(k))
		}
		g.EndPath()
		g.EndPolygon()
	}
}
