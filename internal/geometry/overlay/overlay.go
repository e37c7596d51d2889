// Package overlay computes intersections, unions and differences. Polygons are read by the
// even-odd rule, so invalid ones are fine, and results are valid. Heights are dropped.
//
// Rings are laid in one arrangement. Lines stay out of it, so that their own crossings cost and cut nothing:
//
//	areas ─▶ node (split where they meet) ─▶ sweep (what is on each side) ─▶ trace ─┬▶ assemble
//	lines ─▶ strokes (each stretch once) ─▶ cover (the parts in areas) ─▶ join ─────┘
//
// Two areas whose rings meet only by crossing are first offered to weave, which needs no arrangement.
//
// A call fails only with its context's error, soon after that ends, or with [ErrTooIntricate].
package overlay

import (
	"context"
	"math"
	"slices"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
)

// operand is the parts of some shapes, by dimension.
type operand struct {
	points       []geo.Point
	lines, areas []*shape.Shape
}

// add takes in the parts of a shape that may reach the window.
func (o *operand) add(s *shape.Shape, window geo.Box) {
	s.EachPart(func(part *shape.Shape) {
		switch {
		case !part.Box.Intersects(window):
		case part.IsArea():
			o.areas = append(o.areas, part)
		case part.Ends == nil:
			part.AnyStart(window, func(p geo.Point) bool {
				o.points = append(o.points, p)
				return false
			})
		default:
			o.lines = append(o.lines, part)
			for i := range part.Ends {
				// A line that goes nowhere is a point.
				path := part.Path(i)
				if !slices.ContainsFunc(path, func(p geo.Point) bool { return p != path[0] }) {
					o.points = append(o.points, path[0])
				}
			}
		}
	})
}

// Intersection returns what two shapes share: polygons, and lines and points where they only touch.
func Intersection(ctx context.Context, a, b *shape.Shape) (_ geo.Geometry, err error) {
	j := newJob(ctx, a, b)
	defer j.finish(&err)
	j.poll()
	window := a.Box.Clip(b.Box)
	var first, second operand
	if !window.IsEmpty() {
		first.add(a, window)
		second.add(b, window)
	}

	var r result
	if len(first.areas) > 0 && len(second.areas) > 0 {
		if !j.weave(&r, first.areas, second.areas) {
			j.intersectAreas(&r, first.areas, second.areas, window)
		}
	}
	if len(first.lines) > 0 || len(second.lines) > 0 {
		j.intersectLines(&r, &first, &second, window)
	}
	r.points = append(r.points, j.pointsOn(b, first.points)...)
	r.points = append(r.points, j.pointsOn(a, second.points)...)
	return j.assemble(&r), nil
}

func (j *job) intersectAreas(r *result, first, second []*shape.Shape, window geo.Box) {
	g := j.newArrangement()
	defer g.release()
	inBoth := rule{both: true}
	for side, areas := range [...][]*shape.Shape{first, second} {
		if len(areas) == 1 {
			g.add(areas[0], side, window)
			continue
		}
		// A collection's members may overlap, which the even-odd rule would make a hole of.
		inBoth.solid[side] = true
		if len(areas) > fewAreas {
			areas = []*shape.Shape{shape.New(j.unite(areas))}
		}
		g.addSolids(areas, side)
	}
	g.node(endless)
	g.sweep(inBoth)
	r.area = g.polygons()
	r.strokes = append(r.strokes, g.contacts(inBoth))
	r.points = append(r.points, g.touches...)
}

// intersectLines adds what the lines of each operand share with the other, but for what is in the areas of both.
func (j *job) intersectLines(r *result, first, second *operand, window geo.Box) {
	both, alone := j.share(j.strokes(first.lines, window), j.strokes(second.lines, window))
	covers := [...]*cover{j.newCover(first.areas), j.newCover(second.areas)}
	for side := range covers {
		parts, touches := covers[1-side].within(alone[side], covers[side])
		r.strokes = append(r.strokes, parts)
		r.points = append(r.points, touches...)
	}
	onlyInFirst, _ := covers[0].within(both, covers[1])
	r.strokes = append(r.strokes, append(covers[0].outside(both), onlyInFirst...))
	r.points = j.appendMeetings(r.points, alone[0], alone[1])
}

// Stretches reports, exactly, whether two lines run together anywhere, and whether each runs anywhere alone.
func Stretches(ctx context.Context, a, b *shape.Shape) (shared bool, alone [2]bool, err error) {
	j := newJob(ctx, a, b)
	defer j.finish(&err)
	both, rest := j.share(j.strokes([]*shape.Shape{a}, everywhere), j.strokes([]*shape.Shape{b}, everywhere))
	return len(both) > 0, [2]bool{len(rest[0]) > 0, len(rest[1]) > 0}, nil
}

// pointsOn returns those of the points that lie in or on the shape. It spoils the list.
func (j *job) pointsOn(s *shape.Shape, points []geo.Point) []geo.Point {
	return slices.DeleteFunc(points, func(p geo.Point) bool {
		j.poll()
		held := false
		s.EachPart(func(part *shape.Shape) { held = held || part.Holds(p) })
		return !held
	})
}

var everywhere = geo.Box{MinX: math.Inf(-1), MinY: math.Inf(-1), MaxX: math.Inf(1), MaxY: math.Inf(1)}

// Union returns all that the shapes cover, each place once. It is quickest if neighbours come together in the list.
func Union(ctx context.Context, shapes []*shape.Shape) (_ geo.Geometry, err error) {
	j := newJob(ctx, shapes...)
	defer j.finish(&err)
	j.poll()
	var all operand
	for _, s := range shapes {
		j.spend(1)
		all.add(s, everywhere)
	}
	r := result{area: j.unite(all.areas), points: all.points}
	if len(all.lines) > 0 {
		r.strokes = append(r.strokes, j.newCover(all.areas).outside(j.strokes(all.lines, everywhere)))
	}
	return j.assemble(&r), nil
}

// Difference returns the polygons of an area that another does not cover. Neither is a collection.
func Difference(ctx context.Context, area, without *shape.Shape) (_ geo.Geometry, err error) {
	j := newJob(ctx, area, without)
	defer j.finish(&err)
	j.poll()
	g := j.newArrangement()
	defer g.release()
	g.add(area, 0, area.Box)
	g.add(without, 1, area.Box)
	g.node(endless)
	g.sweep(rule{without: true})
	return g.polygons(), nil
}
