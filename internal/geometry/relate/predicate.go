// Package relate decides the named spatial predicates of the OGC's DE-9IM model, exactly.
//
// It computes no new point. Around each vertex that touches the other geometry
// it sorts the edges by direction, and reads off which geometry covers each edge
// and each sector between them. Those, with one vertex of every chain and the
// places where edges cross, show every way in which the two meet.
package relate

import (
	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
)

// Predicate reports whether "a predicate b" holds. It never does for an empty shape.
type Predicate func(a, b *shape.Shape) bool

// Named maps the names that users know to their predicates.
var Named = map[string]Predicate{
	"intersects": shape.Intersects,
	"contains":   contains,
	"within":     func(a, b *shape.Shape) bool { return contains(b, a) },
	"covers":     covers,
	"covered-by": func(a, b *shape.Shape) bool { return covers(b, a) },
	"touches":    touches,
	"crosses":    crosses,
	"overlaps":   overlaps,
	"equals":     equals,
}

// facts is all of the intersection matrix that the predicates need. Each starts
// out false and can only be found true, so a search may stop once it is settled.
type facts struct {
	// meet is set if the two share any point.
	meet bool
	// interiors is one more than the dimension of what their interiors share, or 0.
	interiors int
	// sticksOut is set for a geometry with some part outside the other.
	sticksOut [2]bool
}

func covers(a, b *shape.Shape) bool   { return encloses(a, b, false) }
func contains(a, b *shape.Shape) bool { return encloses(a, b, true) }

func encloses(a, b *shape.Shape, needsInterior bool) bool {
	if b.Box.IsEmpty() || !a.Box.Covers(b.Box) {
		return false
	}
	if b.Kind == geo.KindPoint && a.IsArea() {
		if inside, onEdge := a.Locate(b.XY[0]); !onEdge || !needsInterior {
			return inside || onEdge
		}
	}
	f := examine(a, b, func(f *facts) bool { return f.sticksOut[1] })
	return !f.sticksOut[1] && (f.interiors > 0 || !needsInterior)
}

func touches(a, b *shape.Shape) bool {
	f := examine(a, b, func(f *facts) bool { return f.interiors > 0 })
	return f.meet && f.interiors == 0
}

func equals(a, b *shape.Shape) bool {
	if a.Box != b.Box || a.Box.IsEmpty() {
		return false
	}
	apart := func(f *facts) bool { return f.sticksOut[0] || f.sticksOut[1] }
	found := examine(a, b, apart)
	return !apart(&found)
}

func crosses(a, b *shape.Shape) bool {
	if dimension(a) > dimension(b) {
		a, b = b, a
	}
	if dimension(a) == dimension(b) {
		if dimension(a) != lines {
			return false
		}
		// Two lines cross if their interiors share points, but no stretch.
		found := examine(a, b, func(f *facts) bool { return f.interiors > points+1 })
		return found.interiors == points+1
	}
	holds := func(f *facts) bool { return f.interiors > 0 && f.sticksOut[0] }
	found := examine(a, b, holds)
	return holds(&found)
}

func overlaps(a, b *shape.Shape) bool {
	shared := dimension(a)
	if shared < 0 || shared != dimension(b) {
		return false
	}
	holds := func(f *facts) bool { return f.interiors > shared && f.sticksOut[0] && f.sticksOut[1] }
	found := examine(a, b, holds)
	return holds(&found)
}

func dimension(s *shape.Shape) int {
	highest := s.Kind.Dimension()
	for i := range s.Parts {
		highest = max(highest, s.Parts[i].Kind.Dimension())
	}
	return highest
}
