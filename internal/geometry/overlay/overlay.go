// Package overlay computes intersections and unions. Polygons are read by the
// even-odd rule, so invalid ones are fine, and results are valid. Heights are dropped.
//
// Both operations lay all segments in one arrangement:
//
//	add ─▶ node (split where they meet) ─▶ sweep (what is on each side) ─▶ pick edges ─▶ trace
package overlay

import (
	"context"
	"slices"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
)

// Intersection returns what two shapes share: polygons, and lines and points where they only touch.
func Intersection(ctx context.Context, a, b *shape.Shape) (geo.Geometry, error) {
	var g arrangement
	var points []geo.Point
	window := a.Box.Clip(b.Box)
	operands := [...]*shape.Shape{a, b}
	for side, operand := range operands {
		if operand.Kind == geo.KindCollection {
			// Members may overlap, which the even-odd rule would make a hole of.
			merged, err := Union(ctx, []*shape.Shape{operand})
			if err != nil {
				return geo.Geometry{}, err
			}
			operand = shape.New(merged)
		}
		other := operands[1-side]
		keepShared := func(p geo.Point) {
			if window.Holds(p) && shape.Intersects(shape.New(geo.SegmentBox(p, p).Geometry()), other) {
				points = append(points, p)
			}
		}
		operand.EachPart(func(part *shape.Shape) { g.add(part, side, window, keepShared) })
	}
	if err := g.build(); err != nil {
		return geo.Geometry{}, err
	}
	points = g.appendTouches(points, window)
	inside := func(w winding) bool { return w[0]&w[1]&1 == 1 } // Odd for both.
	return assemble(g.area(inside), g.lines(inside, (*edge).inBoth), points), nil
}

// in reports whether the edge is on an operand's line or has its area on either side.
func (e *edge) in(side int) bool { return e.line[side] || (e.below[side]|e.above()[side])&1 == 1 }

func (e *edge) inBoth() bool { return e.in(0) && e.in(1) }

// appendTouches appends the points at which edges of the two operands meet without being shared.
func (g *arrangement) appendTouches(points []geo.Point, window geo.Box) []geo.Point {
	reached := map[geo.Point][2]bool{}
	for i := range g.edges {
		e := &g.edges[i]
		if e.inBoth() || !window.Touches(e.a, e.b) {
			continue
		}
		for _, p := range [...]geo.Point{e.a, e.b} {
			was := reached[p]
			now := [2]bool{was[0] || e.in(0), was[1] || e.in(1)}
			reached[p] = now
			if now[0] && now[1] {
				points = append(points, p)
			}
		}
	}
	return points
}

// Union returns all that the shapes cover, each place once.
func Union(ctx context.Context, shapes []*shape.Shape) (_ geo.Geometry, err error) {
	if err := ctx.Err(); err != nil {
		return geo.Geometry{}, err
	}
	var all, one arrangement
	var points []geo.Point
	for _, s := range shapes {
		s.EachPart(func(part *shape.Shape) {
			if !part.IsArea() {
				all.add(part, 0, part.Box, func(p geo.Point) { points = append(points, p) })
			} else if err == nil {
				err = all.addSolid(part, &one)
			}
		})
	}
	if err == nil {
		err = all.build()
	}
	if err != nil {
		return geo.Geometry{}, err
	}
	inside := func(w winding) bool { return w[0] > 0 }
	isLine := func(e *edge) bool { return e.line[0] }
	return assemble(all.area(inside), all.lines(inside, isLine), points), nil
}

// addSolid adds an area's true boundary, wound so that it counts once wherever it is inside.
func (g *arrangement) addSolid(area *shape.Shape, scratch *arrangement) error {
	scratch.edges = scratch.edges[:0]
	scratch.add(area, 0, area.Box, nil)
	if err := scratch.build(); err != nil {
		return err
	}
	for _, e := range scratch.edges {
		if step := e.above()[0]&1 - e.below[0]&1; step != 0 {
			g.edges = append(g.edges, edge{a: e.a, b: e.b, step: winding{step}})
		}
	}
	return nil
}

// assemble makes one geometry of the simplest kind, without the points that lie on the rest.
func assemble(area, lines geo.Geometry, points []geo.Point) geo.Geometry {
	if len(points) > 0 {
		onArea, onLines := shape.New(area), shape.New(lines)
		slices.SortFunc(points, compare)
		points = slices.Compact(points)
		points = slices.DeleteFunc(points, func(p geo.Point) bool { return onArea.Holds(p) || onLines.Holds(p) })
	}
	dots := geo.Geometry{Kind: geo.KindMultiPoint, XY: points}
	if len(points) == 1 {
		dots.Kind = geo.KindPoint
	}
	members := []geo.Geometry{area, lines, dots}
	members = slices.DeleteFunc(members, func(g geo.Geometry) bool { return len(g.XY) == 0 })
	if len(members) == 1 {
		return members[0]
	}
	return geo.Geometry{Kind: geo.KindCollection, Members: members}
}
