package sphere

import (
	"slices"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
)

// outlineBoxes is about how many boxes stand for a large origin in Bound.
const outlineBoxes = 12

// Origin is a shape, not empty, that distances are measured from. It is safe for concurrent use.
type Origin struct {
	shape   *shape.Shape
	outline []outlineBox
}

type outlineBox struct {
	geo.Box
	cos float64
	// vertex is one of the shape's own, within the box.
	vertex geo.Point
}

// From prepares to measure from a shape.
func From(s *shape.Shape) *Origin {
	o := &Origin{shape: s}
	if s.Runs == nil {
		first := s
		if len(s.Parts) > 0 {
			first = &s.Parts[0]
		}
		o.outline = []outlineBox{{Box: s.Box, cos: leastCos(&s.Box), vertex: first.XY[0]}}
		return o
	}
	runs := []shape.Run{s.Runs[0]}
	for next := 0; next < len(runs) && len(runs) < outlineBoxes; {
		if runs[next].IsLeaf() {
			next++
			continue
		}
		children := s.Children(&runs[next])
		runs = slices.Delete(runs, next, next+1)
		runs = append(runs, children...)
	}
	for i := range runs {
		run, first := &runs[i], &runs[i]
		for first.IsGroup() {
			first = &s.Children(first)[0]
		}
		o.outline = append(o.outline, outlineBox{Box: run.Box, cos: leastCos(&run.Box), vertex: s.XY[first.From]})
	}
	return o
}

// Ceiling returns at least the haversine to anything within the box.
func (o *Origin) Ceiling(box geo.Box) float64 {
	least := boxCeiling(o.outline[0].vertex, &box)
	for i := 1; i < len(o.outline); i++ {
		least = min(least, boxCeiling(o.outline[i].vertex, &box))
	}
	return least
}

// Bound returns at most the haversine to anything within the box.
func (o *Origin) Bound(box geo.Box) float64 {
	least := boxBound(&o.outline[0].Box, o.outline[0].cos, &box)
	for i := 1; i < len(o.outline); i++ {
		least = min(least, boxBound(&o.outline[i].Box, o.outline[i].cos, &box))
	}
	if least > 0 && o.shape.IsArea() && o.shape.Holds(box.Centre()) {
		return 0
	}
	return least
}
