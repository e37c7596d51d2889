package chunk

import (
	"unsafe"

	"plat/internal/geometry/geo"
)

// slabBytes is the most in a slab that is shared among features.
const slabBytes = 32 << 10

// arena copies features into a few large arrays, which spares the allocator and the collector.
type arena struct {
	xy    []geo.Point
	z     []float64
	parts []int32
	text  []byte
}

// copyGeometry fills in a zero geometry.
func (a *arena) copyGeometry(to, from *geo.Geometry) {
	to.Kind = from.Kind
	to.XY = keep(&a.xy, from.XY)
	if len(from.Z)+len(from.Ends)+len(from.Polygons)+len(from.Members) == 0 {
		return
	}
	to.Z = keep(&a.z, from.Z)
	to.Ends = keep(&a.parts, from.Ends)
	to.Polygons = keep(&a.parts, from.Polygons)
	if len(from.Members) == 0 {
		return
	}
	to.Members = make([]geo.Geometry, len(from.Members))
	for i := range from.Members {
		a.copyGeometry(&to.Members[i], &from.Members[i])
	}
}

// keep copies items to the slab, starting a larger one if they do not fit. No items give nil.
func keep[T any](slab *[]T, items []T) []T {
	if len(items) == 0 {
		return nil
	}
	slabItems := slabBytes / int(unsafe.Sizeof(items[0]))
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
