package geojson

import (
	"plat/ingest/internal/chunk"
	"plat/internal/geometry/crs"
	"plat/internal/geometry/geo"
)

// Cell is what a table's cell of GeoJSON holds.
type Cell struct {
	// Geometry is as written: pass it to [chunk.Batch.Add]. It has no kind if it is null or its coordinates are missing.
	Geometry geo.Geometry
	// CRS is what a crs member names, or nil.
	CRS *crs.System
	// Measures is set if M values were left out, and BoxCrosses if a bbox crosses the antimeridian.
	Measures, BoxCrosses bool
}

// ParseGeometry reads a text that is exactly one geometry or Feature. Of a Feature, it keeps only the geometry.
// An error's place counts from the start of the text.
func ParseGeometry(settings *chunk.Settings, text []byte) (Cell, error) {
	p := newParser(&Options{Context: settings.Context, IgnoreCRS: settings.SourceCRS != nil})
	p.Reset(text)
	var o object
	p.read(&o)
	if p.Err == nil && o.isCollection() {
		p.At = 0
		p.Fail("a FeatureCollection cannot be one row's geometry")
	}
	p.End()
	if p.Err != nil {
		return Cell{}, p.Failure(0)
	}
	if p.missing {
		return Cell{}, nil
	}
	within := p.own.within(o.frame)
	return Cell{Geometry: p.geometry, CRS: within.crs, Measures: p.Measures, BoxCrosses: within.box == crossingBox}, nil
}
