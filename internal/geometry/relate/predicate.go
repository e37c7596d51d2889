// Package relate decides the named spatial predicates of the OGC's DE-9IM model, exactly.
//
// It computes no new point. Around each vertex that touches the other geometry
// it sorts the edges by direction, and reads off which geometry covers each edge
// and each sector between them. Those, with one vertex of every chain and the
// places where edges cross, show every way in which the two meet.
package relate

import (
	"context"
	"slices"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
	"plat/internal/halt"
)

// Predicate reports whether "a predicate b" holds. It never does for an empty shape.
// It gives up soon after ctx ends, and its answer then means nothing: check ctx.Err before relying on it.
type Predicate func(ctx context.Context, a, b *shape.Shape) bool

// Named maps the names that users know to their predicates.
var Named = map[string]Predicate{
	"intersects": intersects,
	"contains":   contains,
	"within":     func(ctx context.Context, a, b *shape.Shape) bool { return contains(ctx, b, a) },
	"covers":     covers,
	"covered-by": func(ctx context.Context, a, b *shape.Shape) bool { return covers(ctx, b, a) },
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

func intersects(ctx context.Context, a, b *shape.Shape) bool {
	meter := halt.On(ctx)
	return shape.IntersectsUntil(&meter, a, b)
}

func covers(ctx context.Context, a, b *shape.Shape) bool   { return encloses(ctx, a, b, false) }
func contains(ctx context.Context, a, b *shape.Shape) bool { return encloses(ctx, a, b, true) }

func encloses(ctx context.Context, a, b *shape.Shape, needsInterior bool) bool {
	if b.Box.IsEmpty() || !a.Box.Covers(b.Box) {
		return false
	}
	if b.Kind == geo.KindPoint && a.IsArea() {
		if inside, onEdge := a.Locate(b.XY[0]); !onEdge || !needsInterior {
			return inside || onEdge
		}
	}
	// A copy has nothing outside, so only its interior is in question.
	same := isCopy(a, b)
	f := examine(ctx, a, b, func(f *facts) bool { return f.sticksOut[1] || (same && f.interiors > 0) })
	return !f.sticksOut[1] && (f.interiors > 0 || !needsInterior)
}

func touches(ctx context.Context, a, b *shape.Shape) bool {
	f := examine(ctx, a, b, func(f *facts) bool { return f.interiors > 0 })
	return f.meet && f.interiors == 0
}

func equals(ctx context.Context, a, b *shape.Shape) bool {
	if a.Box != b.Box || a.Box.IsEmpty() {
		return false
	}
	if isCopy(a, b) {
		return true
	}
	apart := func(f *facts) bool { return f.sticksOut[0] || f.sticksOut[1] }
	found := examine(ctx, a, b, apart)
	return !apart(&found)
}

// isCopy reports whether two shapes, not collections, are written alike.
func isCopy(a, b *shape.Shape) bool {
	if a.Box != b.Box || a.Kind != b.Kind || a.Kind == geo.KindCollection {
		return false
	}
	return slices.Equal(a.Ends, b.Ends) && slices.Equal(a.XY, b.XY)
}

func crosses(ctx context.Context, a, b *shape.Shape) bool {
	if dimension(a) > dimension(b) {
		a, b = b, a
	}
	if dimension(a) == dimension(b) {
		if dimension(a) != lines {
			return false
		}
		// Two lines cross if their interiors share points, but no stretch.
		found := examine(ctx, a, b, func(f *facts) bool { return f.interiors > points+1 })
		return found.interiors == points+1
	}
	holds := func(f *facts) bool { return f.interiors > 0 && f.sticksOut[0] }
	found := examine(ctx, a, b, holds)
	return holds(&found)
}

func overlaps(ctx context.Context, a, b *shape.Shape) bool {
	shared := dimension(a)
	if shared < 0 || shared != dimension(b) || isCopy(a, b) {
		return false
	}
	holds := func(f *facts) bool { return f.interiors > shared && f.sticksOut[0] && f.sticksOut[1] }
	found := examine(ctx, a, b, holds)
	return holds(&found)
}

func dimension(s *shape.Shape) int {
	highest := s.Kind.Dimension()
	for i := range s.Parts {
		highest = max(highest, s.Parts[i].Kind.Dimension())
	}
	return highest
}
