package overlay

import (
	"plat/index"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
)

// fewAreas is the count up to which taking areas one by one beats indexing or uniting them.
const fewAreas = 8

// cover tells which parts of a segment lie in or on any of some areas. It judges each
// segment alone and exactly, and only then rounds the crossings, so it has nothing to settle.
type cover struct {
	*job
	areas []*shape.Shape
	// tree is nil for few areas.
	tree   *index.Tree
	events []event
}

// event is a place on a segment where a ring meets it.
type event struct {
	at geo.Point
	// flips tells whether inside and outside change there, just above the segment and just below it.
	flips sides
}

type sides struct {
	above, below bool
}

func (s *sides) flip(by sides) {
	s.above = s.above != by.above
	s.below = s.below != by.below
}

func (s sides) either() bool { return s.above || s.below }

// span is a part of a segment, which may be a single point.
type span struct {
	from, to geo.Point
}

func (j *job) newCover(areas []*shape.Shape) *cover {
	c := &cover{job: j, areas: areas}
	if len(areas) > fewAreas {
		entries := make([]index.Entry, len(areas))
		for i, area := range areas {
			entries[i] = index.Entry{ID: uint64(i), Box: indexBox(area.Box)}
		}
		c.tree, _ = index.Load(entries, index.Options{}) // The default options are valid.
	}
	return c
}

func indexBox(b geo.Box) index.Box { return index.Enclose(b.MinX, b.MinY, b.MaxX, b.MaxY) }

// spans returns the covered parts of a segment, in order and apart. It reuses the list's array.
func (c *cover) spans(s *segment, list []span) []span {
	list = list[:0]
	box := s.box()
	if c.tree == nil {
		for _, area := range c.areas {
			if area.Box.Intersects(box) {
				list = c.appendSpans(list, s, area)
			}
		}
	} else {
		for entry := range c.tree.Search(indexBox(box)) {
			list = c.appendSpans(list, s, c.areas[entry.ID])
		}
	}
	if len(list) <= 1 {
		return list
	}
	sortFunc(c.job, list, func(a, b span) int { return s.along(a.from, b.from) })
	joined := list[:1]
	for _, next := range list[1:] {
		last := &joined[len(joined)-1]
		if s.along(next.from, last.to) > 0 {
			joined = append(joined, next)
		} else if s.along(next.to, last.to) > 0 {
			last.to = next.to
		}
	}
	return joined
}

// appendSpans appends the parts of a segment that one area covers. They may abut.
func (c *cover) appendSpans(list []span, s *segment, area *shape.Shape) []span {
	c.poll()
	east, onEdge := area.Locate(s.a)
	inside := sides{above: east, below: east}
	c.events = c.events[:0]
	area.AnySegment(s.box(), func(p, q geo.Point) bool {
		c.spend(1)
		if p == q {
			return false
		}
		border := segment{p, q}
		if onEdge && border.box().Holds(s.a) && border.side(s.a) == 0 {
			inside.flip(s.turnPast(p))
			inside.flip(s.turnPast(q))
		}
		if at, found := meeting(s, &border); found {
			c.events = append(c.events, event{at: at, flips: s.flipsAt(&border)})
		}
		return false
	})
	sortFunc(c.job, c.events, func(e, o event) int { return s.along(e.at, o.at) })

	from := s.a
	for _, e := range c.events {
		if !inside.either() {
			from = e.at
		}
		list = append(list, span{from: from, to: e.at})
		from = e.at
		inside.flip(e.flips)
	}
	if inside.either() {
		list = append(list, span{from: from, to: s.b})
	}
	return list
}

// flipsAt returns the sides on which a border that meets the segment passes it. One through its start is left out.
func (s *segment) flipsAt(border *segment) sides {
	if border.side(s.a) == 0 {
		return sides{}
	}
	sideA, sideB := s.side(border.a), s.side(border.b)
	return sides{above: (sideA > 0) != (sideB > 0), below: (sideA < 0) != (sideB < 0)}
}

// turnPast tells whether a border from s.a to the end lies between each side of the
// segment and the place just north of east from s.a, which is where Locate looks.
func (s *segment) turnPast(end geo.Point) sides {
	if compare(end, s.a) <= 0 {
		return sides{}
	}
	side := s.side(end)
	underEast := end.Y <= s.a.Y
	return sides{above: (side <= 0) != underEast, below: (side < 0) != underEast}
}

// appendWithout appends the parts of a stroke that are in the spans, but not in the gaps. Both lists are in order.
func appendWithout(list []stroke, s *stroke, spans, gaps []span) []stroke {
	for _, each := range spans {
		from := each.from
		for len(gaps) > 0 && s.along(gaps[0].from, each.to) < 0 {
			gap := gaps[0]
			if gap.from != gap.to && s.along(from, gap.to) < 0 {
				if s.along(from, gap.from) < 0 {
					list = append(list, s.part(from, gap.from))
				}
				from = gap.to
			}
			if s.along(gap.to, each.to) > 0 {
				break
			}
			gaps = gaps[1:]
		}
		if s.along(from, each.to) < 0 {
			list = append(list, s.part(from, each.to))
		}
	}
	return list
}

// within returns the parts of the strokes that c covers and the other does not, and the points where they only touch c.
func (c *cover) within(list []stroke, other *cover) (parts []stroke, touches []geo.Point) {
	if len(c.areas) == 0 {
		return nil, nil
	}
	parts = make([]stroke, 0, len(list))
	var spans, gaps []span
	for i := range list {
		s := &list[i]
		c.spend(8)
		spans = c.spans(&s.segment, spans)
		gaps = other.spans(&s.segment, gaps)
		parts = appendWithout(parts, s, spans, gaps)
		for _, each := range spans {
			if each.from == each.to {
				touches = append(touches, each.from)
			}
		}
		c.hold(len(parts) + len(touches) - i)
	}
	return parts, touches
}

// outside returns the parts of the strokes that c does not cover.
func (c *cover) outside(list []stroke) []stroke {
	if len(c.areas) == 0 {
		return list
	}
	var parts []stroke
	var gaps []span
	for i := range list {
		s := &list[i]
		c.spend(8)
		gaps = c.spans(&s.segment, gaps)
		parts = appendWithout(parts, s, []span{{from: s.a, to: s.b}}, gaps)
		c.hold(len(parts) - i)
	}
	return parts
}
