package relate

import (
	"context"
	"sync"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/overlay"
	"plat/internal/geometry/shape"
	"plat/internal/halt"
)

// The dimensions.
const (
	points = iota
	lines
	area
)

// operand is a geometry by dimension. Only a collection has more than one.
type operand [3]*shape.Shape

func operandOf(ctx context.Context, s *shape.Shape) (o operand) {
	if s.Kind != geo.KindCollection {
		o[s.Kind.Dimension()] = s
		return o
	}
	if kept, ok := s.Merged.Load().(operand); ok {
		return kept
	}
	merged := [...]geo.Geometry{
		points: {Kind: geo.KindMultiPoint},
		lines:  {Kind: geo.KindMultiLineString},
		area:   {Kind: geo.KindMultiPolygon},
	}
	var areas []*shape.Shape
	s.EachPart(func(part *shape.Shape) {
		g := &merged[part.Kind.Dimension()]
		for _, end := range part.Ends {
			g.Ends = append(g.Ends, int32(len(g.XY))+end)
		}
		g.XY = append(g.XY, part.XY...)
		if part.IsArea() {
			areas = append(areas, part)
		}
	})
	// A collection covers the union of its polygons. Should that fail, the even-odd rule remains, for this once.
	var err error
	if len(areas) > 1 {
		var union geo.Geometry
		union, err = overlay.Union(ctx, areas)
		if err == nil {
			merged[area] = union
		}
	}
	if err != nil && ctx.Err() != nil {
		return operand{}
	}
	for dimension, g := range merged {
		if len(g.XY) > 0 {
			o[dimension] = shape.New(g)
		}
	}
	if err == nil {
		s.Merged.Store(o)
	}
	return o
}

func (o *operand) isLines() bool { return o[points] == nil && o[lines] != nil && o[area] == nil }

type examination struct {
	facts
	operands [2]operand
	meter    halt.Meter
	// searchSteps is what it costs to search both operands at one place.
	searchSteps int
	// onlyLines is set if neither operand has anything else.
	onlyLines bool
	spokes    []spoke
	// recent holds the last nodes: up to four pairs of segments lead to each.
	recent [4]geo.Point
	nodes  int
}

var examinations = sync.Pool{New: func() any { return new(examination) }}

// examine gathers facts until settled reports true, there are no more, or the context ends.
func examine(ctx context.Context, a, b *shape.Shape, settled func(*facts) bool) facts {
	if !a.Box.Intersects(b.Box) {
		return facts{sticksOut: [2]bool{true, true}}
	}
	x := examinations.Get().(*examination)
	defer func() {
		*x = examination{spokes: x.spokes}
		examinations.Put(x)
	}()
	x.operands = [2]operand{operandOf(ctx, a), operandOf(ctx, b)}
	x.meter = halt.On(ctx)
	x.onlyLines = x.operands[0].isLines() && x.operands[1].isLines()
	x.sticksOut = [2]bool{!b.Box.Covers(a.Box), !a.Box.Covers(b.Box)}
	for side := range x.operands {
		for _, part := range &x.operands[side] {
			if part != nil {
				x.searchSteps += part.Steps()
			}
		}
	}

	settledAtNode := func(p geo.Point) bool {
		x.node(p)
		return settled(&x.facts) || x.meter.Stops(1)
	}
	for side, otherBox := range [...]geo.Box{b.Box, a.Box} {
		for _, part := range x.operands[side] {
			if part != nil && part.AnyStart(otherBox, settledAtNode) {
				return x.facts
			}
		}
	}
	if x.onlyLines {
		x.twoLines(settled)
	} else {
		x.pairs(settled)
	}
	return x.facts
}

// pairs examines each two segments that come close, until settled reports true.
func (x *examination) pairs(settled func(*facts) bool) {
	settledAtPair := func(a1, a2, b1, b2 geo.Point) bool {
		x.segments(segment{a1, a2}, segment{b1, b2})
		return settled(&x.facts) || x.meter.Stops(1)
	}
	for _, ofA := range x.operands[0][lines:] {
		for _, ofB := range x.operands[1][lines:] {
			if ofA != nil && ofB != nil && shape.AnySegmentPair(&x.meter, ofA, ofB, settledAtPair) {
				return
			}
		}
	}
}

// twoLines is pairs for two lines. Tracks that go to and fro have millions of close pairs, so past a
// point it asks instead which stretches they share. That takes one sort, and leaves little to learn.
func (x *examination) twoLines(settled func(*facts) bool) {
	a, b := x.operands[0][lines], x.operands[1][lines]
	patience := 1024 + (len(a.XY)+len(b.XY))/8
	x.pairs(func(f *facts) bool {
		patience--
		return patience == 0 || settled(f)
	})
	if patience > 0 || settled(&x.facts) {
		return
	}
	shared, alone, err := overlay.Stretches(x.meter.Context(), a, b)
	if err != nil {
		return
	}
	x.sticksOut = [2]bool{x.sticksOut[0] || alone[0], x.sticksOut[1] || alone[1]}
	if shared {
		x.meet = true
		x.interiors = lines + 1
	}
	done := func(f *facts) bool { return f.interiors > 0 || settled(f) }
	if !done(&x.facts) {
		x.pairs(done)
	}
}

type segment [2]geo.Point

func (s segment) side(p geo.Point) int { return geo.Orient(s[0], s[1], p) }

// inLineWith reports whether both of the other's ends lie on the line through s.
func (s segment) inLineWith(o segment) bool { return s.side(o[0]) == 0 && s.side(o[1]) == 0 }

// straddledBy reports whether the other's ends lie strictly on either side.
func (s segment) straddledBy(o segment) bool { return s.side(o[0])*s.side(o[1]) < 0 }

// segments examines where a segment of each geometry meet: at an end of one, or in a crossing.
func (x *examination) segments(a, b segment) {
	crossing := true
	for _, pair := range [...][2]segment{{a, b}, {b, a}} {
		line := pair[0]
		product := 1
		for _, p := range pair[1] {
			side := line.side(p)
			product *= side
			if side == 0 && geo.SegmentBox(line[0], line[1]).Holds(p) {
				x.node(p)
			}
		}
		if product > 0 {
			return
		}
		crossing = crossing && product < 0
	}
	if crossing {
		x.crossing([2]segment{a, b})
	}
}

// crossing handles a segment of each geometry that cross in their middles.
func (x *examination) crossing(own [2]segment) {
	x.meet = true
	if x.onlyLines && x.interiors > 0 {
		return // One more crossing tells nothing new.
	}
	x.meter.Count(x.searchSteps)
	// For each geometry: whether its own segment parts inside from outside, or is
	// a line; and whether it has a line or a border along the other's segment.
	var isBorder, isLine, lineAlongOther, borderAlongOther [2]bool
	box := geo.SegmentBox(own[0][0], own[0][1]).Clip(geo.SegmentBox(own[1][0], own[1][1]))
	for side, mine := range own {
		theirs := own[1-side]
		atCrossing := func(p geo.Point) bool { return mine.side(p) == 0 && theirs.side(p) == 0 }
		for dimension, part := range x.operands[side] {
			if part == nil {
				continue
			}
			atVertex := part.AnySegment(box, func(p, q geo.Point) bool {
				s := segment{p, q}
				switch {
				case atCrossing(p) || atCrossing(q):
					return true
				case mine.inLineWith(s) && theirs.straddledBy(s):
					if dimension == area {
						isBorder[side] = !isBorder[side] // Two rings along one line cancel out.
					}
					isLine[side] = isLine[side] || dimension == lines
				case theirs.inLineWith(s) && mine.straddledBy(s):
					if dimension == area {
						borderAlongOther[side] = !borderAlongOther[side]
					}
					lineAlongOther[side] = lineAlongOther[side] || dimension == lines
				}
				return false
			})
			if atVertex {
				return // Some third segment ends just here, and its node tells the whole story.
			}
		}
	}
	switch {
	case isBorder[0] && isBorder[1] && borderAlongOther[0] && borderAlongOther[1]:
		// Both cross themselves here in the same way. The ends of the borders that they share tell the rest.
	case isBorder[0] && isBorder[1]:
		x.interiors = area + 1
		x.sticksOut = [2]bool{true, true}
	case isLine[0] && isLine[1] && !isBorder[0] && !isBorder[1]:
		x.interiors = max(x.interiors, points+1)
	}
	for side := range own {
		if isLine[side] && !isBorder[side] && isBorder[1-side] {
			x.interiors = max(x.interiors, lines+1)
			x.sticksOut[side] = x.sticksOut[side] || !lineAlongOther[1-side]
		}
	}
}
