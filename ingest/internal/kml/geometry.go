package kml

import (
	"errors"
	"math"
	"slices"

	"plat/ingest/internal/markup"
	"plat/internal/geometry/geo"
)

// readGeometry adds the present element to the feature's geometry, and reports whether it is one.
func readGeometry(f *markup.Feature) bool {
	switch string(f.Key()) {
	case "point":
		readCoordinates(f, &f.Points)
	case "linestring", "linearring":
		readCoordinates(f, &f.Lines)
		f.EndPath(&f.Lines, 2)
	case "polygon":
		readPolygon(f)
	case "track":
		readTrack(f)
	case "model":
		readModel(f)
	case "multigeometry", "multitrack", "geometrycollection", "multipoint", "multilinestring", "multipolygon":
		f.Multi = true
		for range f.Children() {
			readGeometry(f)
		}
	default:
		return false
	}
	return true
}

// readCoordinates adds to g the positions of a point, line or ring.
func readCoordinates(f *markup.Feature, g *geo.Geometry) {
	before := len(g.XY)
	for key := range f.Children() {
		if string(key) == "coordinates" {
			addPositions(f, g, f.Text())
		}
	}
	if len(g.XY) == before {
		f.Missing = true
	}
}

// readPolygon starts a polygon at each outer ring. Holes that come before the first belong to it.
func readPolygon(f *markup.Feature) {
	g := &f.Polygons
	first := len(g.Ends)
	var early geo.Geometry
	for key := range f.Children() {
		switch string(key) {
		case "outerboundaryis", "linearring":
			readRings(f, g, func() {
				// The ring just read is not yet a path.
				if len(g.Ends) > first {
					g.EndPolygon()
				}
				f.EndPath(g, 3)
				moveRings(f, g, &early)
			})
		case "innerboundaryis":
			holes := g
			if len(g.Ends) == first {
				holes = &early
			}
			readRings(f, holes, func() { f.EndPath(holes, 3) })
		}
	}
	switch {
	case len(g.Ends) > first:
		g.EndPolygon()
	case len(early.Ends) > 0:
		f.Fail(errors.New("a polygon has holes but no outer ring"))
	default:
		f.Missing = true
	}
}

// readRings adds to g the positions of each ring of a boundary, and then calls end if there were any.
func readRings(f *markup.Feature, g *geo.Geometry, end func()) {
	before := len(g.XY)
	if string(f.Key()) == "coordinates" {
		addPositions(f, g, f.Text())
		if len(g.XY) > before {
			end()
		}
		return
	}
	for range f.Children() {
		readRings(f, g, end)
	}
}

func moveRings(f *markup.Feature, to, from *geo.Geometry) {
	for ring := range from.Ends {
		start, end := from.PathRange(ring)
		for i := start; i < end; i++ {
			f.AddPosition(to, from.XY[i], from.Height(i))
		}
		to.EndPath()
	}
	from.Reset(geo.KindNone)
}

// readModel takes where a 3-D model stands.
func readModel(f *markup.Feature) {
	place := position{math.NaN(), math.NaN(), math.NaN()}
	for key := range f.Children() {
		if string(key) != "location" {
			continue
		}
		for key := range f.Children() {
			if axis := slices.Index([]string{"longitude", "latitude", "altitude"}, string(key)); axis >= 0 {
				place[axis] = coordinate(f, f.Text())
			}
		}
	}
	place.addTo(f, &f.Points)
}

// position is a longitude, a latitude and an altitude, each NaN if there is none.
type position [3]float64

// addTo reports whether there was a position to add.
func (p position) addTo(f *markup.Feature, g *geo.Geometry) bool {
	if math.IsNaN(p[0]) || math.IsNaN(p[1]) {
		f.Missing = true
		return false
	}
	f.AddPosition(g, geo.Point{X: p[0], Y: p[1]}, p[2])
	return true
}

func coordinate(f *markup.Feature, text []byte) float64 {
	v, ok := markup.Coordinate(text)
	if !ok {
		f.NotANumber(text)
	}
	return v
}
