package xtree

import (
	"plat/index/similar/internal/paged"
	"plat/index/similar/internal/search"
)

// ovaloidBox is the part of a box that is within the radius of an inner box. That is the box shrunk on every side
// until it is flat on its shortest axis, which is the region's tag.
type ovaloidBox struct{}

func (ovaloidBox) extraBytes() int { return 8 }

func (ovaloidBox) Describe(n *paged.Node, region *paged.Region) {
	axis := shortestAxis(region)
	shrunkBy := halfSide(region, axis)
	radius := 0.0
	for i := range n.Len() {
		entry := n.Region(i)
		radius = max(radius, toInnerBox(region, shrunkBy, entry.Low, entry.High))
	}
	region.Radius = paged.RoundUp(radius)
	region.Tag = int32(axis)
}

func (ovaloidBox) Holds(region paged.Region, v search.Vector) bool {
	return encloses(region, v, v) && toOvaloid(&region, halfSide(&region, int(region.Tag)), v) <= 0
}

func (ovaloidBox) Bound(q *paged.Query, n *paged.Node) {
	box{}.Bound(q, n)
	for i, bound := range q.Bounds {
		if bound <= q.Radius && n.Radii[i] > 0 {
			region := n.Region(i)
			q.Bounds[i] = max(bound, toOvaloid(&region, halfSide(&region, int(region.Tag)), q.Like))
		}
	}
}
