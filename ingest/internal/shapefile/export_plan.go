package shapefile

import (
	"fmt"
	"math"
	"slices"

	"plat/internal/geometry/geo"
	"plat/internal/store/page"
)

// layerTypes lists the shape types that are written, with what each adds to a layer's name.
var layerTypes = [...]struct {
	base   uint32
	suffix string
}{{polygon, "_polygons"}, {polyline, "_lines"}, {point, "_points"}, {multiPoint, "_multipoints"}}

// outputLayer is one shapefile of an export.
type outputLayer struct {
	name string
	base uint32
	hasZ bool
	// Its features are among those whose places among the records are from first up to end.
	first, end int

	count int
	// bytes is the size of the .shp.
	bytes     int64
	box       geo.Box
	low, high float64
}

// plan settles the fields and the layers, and notes all that they cannot hold.
func (e *exporter) plan(name string, limit int64) ([]*outputLayer, error) {
	var found shapeCensus
	err := e.visit(0, math.MaxInt, func(_ int, item *page.Item) error {
		found.add(&item.Geometry)
		e.columns.survey(item)
		return nil
	})
	if err != nil {
		return nil, err
	}
	e.columns.settle()
	e.losses.add(splitCollections, found.collections, "")

	types := found.layers(name)
	e.spare = types[0].base
	var layers []*outputLayer
	for _, whole := range types {
		whole.end = math.MaxInt
		pieces, err := e.measure(whole, limit)
		if err != nil {
			return nil, err
		}
		if len(types) > 1 {
			e.losses.add(mixedGeometry, 1, whole.name)
		}
		if len(pieces) > 1 {
			e.losses.add(splitLayer, 1, fmt.Sprintf("%s is in %d files", whole.name, len(pieces)))
		}
		layers = append(layers, pieces...)
	}
	return layers, nil
}

// shapeCensus is what is known of the features' geometry, by shape type.
type shapeCensus struct {
	used, hasZ  [multiPoint + 1]bool
	collections int
}

func (c *shapeCensus) add(g *geo.Geometry) {
	if g.Kind == geo.KindCollection {
		c.collections++
	}
	g.Each(func(member *geo.Geometry) {
		if len(member.XY) > 0 {
			base := typeWithin(g, member)
			c.used[base] = true
			c.hasZ[base] = c.hasZ[base] || member.Z != nil
		}
	})
}

// layers returns one for each shape type in use, and at least one.
func (c *shapeCensus) layers(name string) []outputLayer {
	var list []outputLayer
	for _, t := range layerTypes {
		if c.used[t.base] {
			list = append(list, outputLayer{name: name + t.suffix, base: t.base, hasZ: c.hasZ[t.base]})
		}
	}
	if len(list) == 0 {
		return []outputLayer{{name: name, base: point}}
	}
	if len(list) == 1 {
		list[0].name = name
	}
	return list
}

// measure finds what the headers must say, and cuts the layer wherever a file would pass the limit.
func (e *exporter) measure(whole outputLayer, limit int64) ([]*outputLayer, error) {
	last := whole.emptyFrom(0)
	pieces := []*outputLayer{last}
	flattened := 0
	err := e.visitLayer(&whole, func(place int, _ *page.Item, part *geo.Geometry) error {
		size := recordHeader + whole.contentSize(part)
		isFull := last.bytes+size > limit || e.columns.fileSize(last.count+1) > limit
		if isFull && last.count > 0 {
			last.end = place
			last = whole.emptyFrom(place)
			pieces = append(pieces, last)
			last.name = fmt.Sprintf("%s_%d", whole.name, len(pieces))
		}
		last.count++
		last.bytes += size
		last.box = last.box.Union(geo.BoxOf(part.XY))
		if whole.hasZ && len(part.XY) > 0 {
			low, high := heightRange(part)
			last.low = min(last.low, low)
			last.high = max(last.high, high)
			if part.Z == nil || slices.ContainsFunc(part.Z, math.IsNaN) {
				flattened++
			}
		}
		return nil
	})
	e.losses.add(missingHeights, flattened, whole.name)
	return pieces, err
}

// emptyFrom returns a layer like l, with nothing in it yet, that starts at a place among the records.
func (l outputLayer) emptyFrom(first int) *outputLayer {
	l.first = first
	l.bytes = fileHeader
	l.box = geo.EmptyBox()
	l.low = math.Inf(1)
	l.high = math.Inf(-1)
	return &l
}
