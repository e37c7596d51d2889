package markup

import (
	"fmt"
	"slices"

	"plat/features"
	"plat/ingest/internal/chunk"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/mend"
)

// Feature is one that is being read from an element. To fail its scanner rejects it.
type Feature struct {
	*Scanner
	Batch      *chunk.Batch
	ID         features.ID
	Properties Properties
	// Track has what is known of each position, such as its time.
	Track Track
	// Points, Lines and Polygons gather the geometry.
	Points, Lines, Polygons geo.Geometry
	// Multi makes even one point, line or polygon a geometry of a Multi kind.
	Multi bool
	// Missing is set if coordinates were due and there were none.
	Missing bool
}

func newFeature(batch *chunk.Batch) *Feature {
	return &Feature{
		Scanner:    newScanner(batch.Context, nil),
		Batch:      batch,
		Properties: Properties{batch: batch, names: map[string]*propertyName{}},
	}
}

func (f *Feature) start(text []byte) {
	f.reset(text)
	f.ID = features.ID{}
	f.Properties.reset()
	f.Track = Track{}
	f.Points.Reset(geo.KindPoint)
	f.Lines.Reset(geo.KindLineString)
	f.Polygons.Reset(geo.KindPolygon)
	f.Multi = false
	f.Missing = false
}

// AddPosition adds to one of the feature's geometries, unless that would make too many. z is NaN for no height.
func (f *Feature) AddPosition(g *geo.Geometry, p geo.Point, z float64) {
	if len(g.XY) >= geo.MaxVertices {
		f.Fail(mend.TooManyVertices())
		return
	}
	g.Add(p, z)
}

// EndPath makes a path of g's positions since the last, if there are any. It pads one that has fewer than least,
// as a receiver leaves behind when it has had just one fix.
func (f *Feature) EndPath(g *geo.Geometry, least int) (added int) {
	start := 0
	if len(g.Ends) > 0 {
		start = int(g.Ends[len(g.Ends)-1])
	}
	if len(g.XY) == start {
		return 0
	}
	for ; len(g.XY)-start < least; added++ {
		last := len(g.XY) - 1
		g.Add(g.XY[last], g.Height(last))
	}
	if added > 0 {
		f.Batch.Warn(chunk.Padded)
	}
	g.EndPath()
	return added
}

func (f *Feature) finish() {
	f.addTrack()
	if err := f.Err(); err != nil {
		f.Batch.Reject(err)
		return
	}
	g := f.geometry()
	if g.Kind == geo.KindNone && f.Missing {
		f.Batch.AddMissing(f.ID, f.Properties.object())
		return
	}
	if f.Missing {
		f.Batch.Warn(missingPositions)
	}
	// A receiver's track and a globe's line take the short way round. A polygon may come from a flat map.
	f.Batch.Spherical = len(f.Polygons.XY) == 0
	f.Batch.Add(f.ID, &g, f.Properties.object())
}

var missingPositions = chunk.Kind{
	Name:    "missing-position",
	Message: "Positions or parts that have no coordinates were left out of their features.",
}

// geometry returns a collection only for parts of several dimensions.
func (f *Feature) geometry() geo.Geometry {
	parts := [...]geo.Geometry{f.Points, f.Lines, f.Polygons}
	counts := [...]int{len(f.Points.XY), len(f.Lines.Ends), len(f.Polygons.Polygons)}
	multiKinds := [...]geo.Kind{geo.KindMultiPoint, geo.KindMultiLineString, geo.KindMultiPolygon}
	total := counts[0] + counts[1] + counts[2]
	used := parts[:0]
	for i, count := range counts {
		if count > 1 || (f.Multi && count == total) {
			parts[i].Kind = multiKinds[i]
		}
		if count > 0 {
			used = append(used, parts[i])
		}
	}
	switch len(used) {
	case 0:
		return geo.Geometry{}
	case 1:
		return used[0]
	}
	return geo.Geometry{Kind: geo.KindCollection, Members: slices.Clone(used)}
}

// NotANumber fails the feature for a coordinate.
func (f *Feature) NotANumber(text []byte) {
	f.Fail(fmt.Errorf("the coordinate %.40q is not a number", text))
}
