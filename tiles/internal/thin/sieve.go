package thin

import (
	"cmp"
	"math"

	"plat/index"
	"plat/internal/hilbert"
	"plat/tiles/internal/mercator"
)

const (
	// pileDepth is how many larger boxes must lie on each pixel of a feature's box for it to count as
	// buried. Among polygons that do not overlap, that befalls only those of about a pixel.
	pileDepth = 2
	// buriedUnder is the size from which a feature is drawn however deep it lies.
	buriedUnder = 4 * mercator.Pixel
)

// sieve thins the features of one view to the pixel.
type sieve struct {
	view
	cells
	// arena is the part of the view that features compete for.
	arena Rect
	// kept are to be drawn as they are. The undecided join them unless they are buried.
	kept      []index.Entry
	undecided []mark
	buried    bool

	order []hilbert.Keyed
	depth []uint8
}

func (s *sieve) reset(v view, arena Rect) {
	s.view, s.arena, s.kept, s.undecided = v, arena, s.kept[:0], s.undecided[:0]
	s.buried = false
	s.cells.reset(mercator.Pixel)
}

// take accounts for a feature, given what place says of it.
func (s *sieve) take(e *index.Entry, reach Rect, size int64) {
	switch {
	case size < mercator.Pixel:
		s.compete(e, reach)
	case size < buriedUnder:
		s.undecided = append(s.undecided, mark{*e, reach})
	default:
		s.kept = append(s.kept, *e)
	}
}

func (s *sieve) takeBox(e *index.Entry, box *worldBox) {
	reach, size, _ := s.place(box)
	s.take(e, reach, size)
}

func (s *sieve) compete(e *index.Entry, reach Rect) {
	if reach = reach.clip(s.arena); !reach.empty() {
		s.offer(e, reach)
	}
}

// settle keeps the undecided features that are not buried, and lets the others
// compete as small ones do.
func (s *sieve) settle() {
	if len(s.undecided) == 0 {
		return
	}
	if s.depth == nil {
		s.depth = make([]uint8, s.side*s.side)
	}
	s.sortUndecided()
	var last *mark
	for _, next := range s.order {
		switch m := &s.undecided[next.Item]; {
		case last != nil && *m == *last: // From two leaves of an R+ tree.
		case s.lay(m.reach):
			s.kept, last = append(s.kept, m.entry), m
		default:
			s.compete(&m.entry, m.reach)
			s.buried = true
		}
	}
	clear(s.depth)
}

// sortUndecided fills order, from the highest rank down.
func (s *sieve) sortUndecided() {
	s.order = s.order[:0]
	for i := range s.undecided {
		r := rankOf(&s.undecided[i].entry)
		s.order = append(s.order, hilbert.Keyed{Value: uint64(math.MaxInt32-r.size)<<32 | r.id>>32, Item: i})
	}
	sortKeyed(s.order, func(a, b int) int { return cmp.Compare(s.undecided[a].entry.ID, s.undecided[b].entry.ID) })
}

// lay adds a box to the pile on each of its pixels, and reports whether any was not yet full.
func (s *sieve) lay(reach Rect) (shows bool) {
	span := s.span(reach)
	for row := span.Top; row <= span.Bottom; row++ {
		piles := s.depth[s.number(span.Left, row) : s.number(span.Right, row)+1]
		for i, depth := range piles {
			if depth < pileDepth {
				piles[i], shows = depth+1, true
			}
		}
	}
	return shows
}
