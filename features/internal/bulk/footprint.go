package bulk

import (
	"slices"

	"plat/internal/geometry/geo"
)

// maxTouched is the most features for which an append announces each geometry.
const maxTouched = 1024

// footprint is what an append changes on the map: geometries while they are few, and always the bounds of pages.
type footprint struct {
	exact  []geo.Geometry
	coarse []geo.Box
}

// isCoarse reports whether there are too many geometries to list.
func (f *footprint) isCoarse() bool { return len(f.exact) > maxTouched }

func (f *footprint) addGeometry(g geo.Geometry) {
	if !f.isCoarse() && g.Vertices() > 0 {
		f.exact = append(f.exact, g)
	}
}

func (f *footprint) addPages(bounds ...geo.Box) { f.coarse = append(f.coarse, bounds...) }

// geometries returns at most maxTouched geometries that cover the footprint.
func (f *footprint) geometries() []geo.Geometry {
	if !f.isCoarse() {
		return f.exact
	}
	var boxes []geo.Geometry
	for neighbours := range slices.Chunk(f.coarse, len(f.coarse)/maxTouched+1) {
		box := geo.EmptyBox()
		for _, bounds := range neighbours {
			box = box.Union(bounds)
		}
		if !box.IsEmpty() {
			boxes = append(boxes, box.Geometry())
		}
	}
	return boxes
}
