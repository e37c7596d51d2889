package chunk

import "plat/internal/geometry/geo"

// slabItems is the most elements in a slab that is shared among features.
const slabItems = 2048

// arena copies features into a few large arrays, which spares the allocator and the collector.
type arena struct {
	xy    []geo.Point
	z     []float64
	parts []int32
	text  []byte
}

func (a *arena) geometry(g *geo.Geometry) geo.Geometry {
	kept := geo.Geometry{
		Kind:     g.Kind,
		XY:       keep(&a.xy, g.XY),
		Z:        keep(&a.z, g.Z),
		Ends:     keep(&a.parts, g.Ends),
		Polygons: keep(&a.parts, g.Polygons),
	}
	for i := range g.Members {
		kept.Members = append(kept.Members, a.geometry(&g.Members[i]))
	}
	return kept
}

// keep copies items to the slab, starting a larger one if they do not fit. No items give nil.
func keep[T any](slab *[]T, items []T) []T {
	if len(items) == 0 {
		return nil
	}
	if len(items) > slabItems/8 {
		return append([]T(nil), items...)
	}
	if len(items) > cap(*slab)-len(*slab) {
		*slab = make([]T, 0, max(len(items), min(4*cap(*slab), slabItems)))
	}
	start := len(*slab)
	*slab = append(*slab, items...)
	return (*slab)[start:len(*slab):len(*slab)]
}
