package tiles

import (
	"math"
	"slices"

	"plat/features"
	"plat/internal/geometry/derive"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
	"plat/tiles/internal/mercator"
	"plat/tiles/internal/thin"
)

// evict removes exactly the tiles whose buffers a change's geometry reaches or, for a form that goes by box,
// that its box does. A change of settings may be one of priority, and so removes all.
func (c *cache) evict(change features.Event) {
	c.mu.Lock()
	defer c.mu.Unlock()
	cached := c.byPlace[change.Collection]
	if cached == nil {
		return
	}
	var stale []*entry
	if change.Whole || change.Configured {
		for _, zoom := range cached {
			for _, entries := range zoom {
				stale = append(stale, entries...)
			}
		}
	}
	for i := range change.Touched {
		touched := shape.New(*geo.Unseal((*geo.Sealed)(&change.Touched[i])))
		stale = cached.appendReached(stale, touched)
	}
	for _, e := range stale {
		c.remove(e)
	}
}

func (p *places) appendReached(list []*entry, touched *shape.Shape) []*entry {
	if touched.Box.IsEmpty() {
		return list
	}
	farthest := thin.Reach(derive.AsCentroid, touched.Box)
	for z, zoom := range p {
		eachNear(zoom, z, farthest, func(at position) {
			windows := mercator.Windows(z, at.x, at.y)
			byGeometry := slices.ContainsFunc(windows, touched.IntersectsBox)
			for _, e := range zoom[at] {
				byBox := thin.ByBox(e.form) && slices.ContainsFunc(windows, thin.Reach(e.form, touched.Box).Intersects)
				if byGeometry || byBox {
					list = append(list, e)
				}
			}
		})
	}
	return list
}

// eachNear calls visit for the cached positions near a box. It goes
// through the positions there or the cached ones, whichever are fewer.
func eachNear(cached map[position][]*entry, z int, box geo.Box, visit func(position)) {
	if len(cached) == 0 {
		return
	}
	const margin = 2.0 * mercator.Buffer / mercator.Extent
	const nearPole = 89.9 // A pole itself has no position.
	west, north := mercator.Position(geo.Point{X: box.MinX, Y: min(max(box.MaxY, -nearPole), nearPole)}, z)
	east, south := mercator.Position(geo.Point{X: box.MaxX, Y: min(max(box.MinY, -nearPole), nearPole)}, z)
	tiles := 1 << z
	// Columns may run past either edge, and wrap around.
	left, right := int(math.Floor(west-margin)), int(math.Floor(east+margin))
	top, bottom := max(int(north-margin), 0), min(int(south+margin), tiles-1)
	if (right-left+1)*(bottom-top+1) > len(cached) {
		for at := range cached {
			if at.y >= top && at.y <= bottom {
				visit(at)
			}
		}
		return
	}
	for y := top; y <= bottom; y++ {
		for x := left; x <= right; x++ {
			at := position{x & (tiles - 1), y}
			if cached[at] != nil {
				visit(at)
			}
		}
	}
}
