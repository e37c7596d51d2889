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
}

// From prepares to measure from a shape.
func From(s *shape.Shape) *Origin {
	o := &Origin{shape: s}
	if s.Runs == nil {
		o.outline = []outlineBox{{Box: s.Box, cos: leastCos(&s.Box)}}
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
		o.outline = append(o.outline, outlineBox{Box: runs[i].Box, cos: leastCos(&runs[i].Box)})
	}
	return o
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
